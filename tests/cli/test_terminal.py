"""A narrow terminal splits no word, date or number, and loses none."""

import contextlib
import io
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len
from typer.testing import CliRunner

from made_up import store
from osa_runner.analysis.tables.formatted import FormattedNumber
from osa_runner.analysis.tables.rounding import Heading, Table
from osa_runner.cli.main import app
from osa_runner.cli.output import paragraph
from osa_runner.cli.terminal import print_table

WORDS = st.sampled_from(
    [
        *("a", "Büro", "iia-rnd-bestrnd", "init=allocate-csrt-bestrnd", "2026-03-01T12:00:00Z"),
        *("事務所の割り当て", "long-" * 9, "/folder" * 11),
    ]
)
TEXTS = st.lists(WORDS, min_size=1, max_size=4).map(" ".join)
NUMBERS = st.builds(FormattedNumber, st.integers(0, 10**12).map(str), st.booleans())


@st.composite
def tables(draw):
    kinds = draw(st.lists(st.sampled_from([TEXTS, NUMBERS]), min_size=1, max_size=10))
    columns = {"instance": TEXTS} | {f"{draw(WORDS)} c{n}": kind for n, kind in enumerate(kinds)}
    rows = draw(st.lists(st.fixed_dictionaries(columns), min_size=1, max_size=3))
    closing, headings = draw(st.integers(0, 1)), {}
    if closing and draw(st.booleans()):
        groups = [f"{draw(TEXTS)} g{number}" for number in range(5)]
        headings = {name: Heading("mean", groups[n // 2]) for n, name in enumerate([*columns][1:])}
    remarks = {rows[0]["instance"]: "best known 304.9, gap 213.65, proven optimum 304.9"}
    return Table("", list(columns), rows, remarks=remarks, closing=closing, headings=headings)


@pytest.fixture(autouse=True)
def _eighty_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


def printed(function, *args, **options):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        function(*args, **options)
    return out.getvalue()


@given(tables(), st.booleans())
def test_any_table_fits_with_every_word_whole(table, by_instance):
    text = printed(print_table, table, by_instance=by_instance)
    assert max(map(cell_len, text.splitlines())) <= 80
    shown = Counter(text.replace("*", "").split())
    cells = (row[name] for row in table.rows for name in table.columns[1:])
    assert Counter(" ".join(cells).split()) <= shown
    assert {word for row in table.rows for word in row["instance"].split()} <= shown.keys()
    headings = (" ".join(table.heading(name)) for name in table.columns[1:])
    assert set(" ".join(headings).split()) <= shown.keys()


@given(st.lists(WORDS, max_size=20))
def test_a_paragraph_breaks_only_at_spaces(words):
    text = printed(paragraph, " ".join(words))
    assert text.split() == words
    assert all(cell_len(line) <= 80 for line in text.splitlines())


@pytest.mark.parametrize(
    "command",
    [
        *("runs", "runs --sort finished_at", "campaigns", "show 1", "algorithms", "instances list"),
        *("compare", "compare --ci --sd", "compare --wide --ci", "compare --baseline b"),
        *("compare --wide --columns best,mean,params", "compare --columns params,mean,origin"),
        "run -i small -a allocate-csrt-bestrnd -a tabu -p hard_penalty=5,50 --dry-run",
    ],
)
def test_a_command_prints_at_80_columns_only_words_that_it_prints_on_a_wide_screen(
    command, monkeypatch
):
    for instance in ("faculty-of-engineering-north-wing", "Büro"):
        for init in ("allocate-csrt-bestrnd", "allocate-wgt-bestrnd"):
            named = {"params": {"init": init}, "campaign": "second-attempt-with-longer-budgets"}
            store("late-acceptance-hill-climbing", [12345.67, 23456.78], instance, **named)
        store("b", [1, -2], instance)

    def output():
        return CliRunner().invoke(app, command.split(), catch_exceptions=False).stdout

    narrow = output()
    monkeypatch.setenv("COLUMNS", "1000")
    assert 0 < max(map(cell_len, narrow.splitlines())) <= 80
    unknown = set(narrow.split()) - set(output().split()) - set("ABC=")
    assert not {word for word in unknown if word.strip("-")}
