"""Users' text stays text."""

import csv
import io

import pytest

from osa_runner.analysis.tables.writers import WRITERS


def written(format, *values):
    out = io.StringIO()
    WRITERS[format]([{"a": value} for value in values], ["a"], out)
    return out.getvalue()


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1"])
def test_a_formula_is_neutralised_in_csv(text):
    assert list(csv.reader(io.StringIO(written("csv", text))))[1] == [f"'{text}"]


def test_numbers_and_plain_names_are_left_alone_in_csv():
    assert written("csv", -1, 0.5, "a-b", True) == "a\n-1\n0.5\na-b\ntrue\n"


def test_markdown_and_latex_escape_markup():
    assert r"| p0_n1 \| \*x\* \<b\> \_y\_ |" in written("markdown", "p0_n1 | *x* <b> _y_")
    assert r"{[}5\% \& a\_b \textbackslash{}x-{}-y \\" in written("latex", r"[5% & a_b \x--y")
