"""The tables of `osa solve` and `osa show`, and what a campaign says beside its own."""

import shutil
import warnings

from typer.testing import CliRunner

from osa_runner.catalog.resolve import find_files, resolve_one
from osa_runner.cli.main import app

RUN = ("small", "-a", "iia-rnd-rnd", "--iterations", "50000", "--in-process")


def fields(*words):
    lines = CliRunner().invoke(app, words, catch_exceptions=False).stdout.splitlines()[2:]
    return dict(line.split(maxsplit=1) for line in lines if not line.startswith(" "))


def test_solve_gives_the_result_and_a_few_fields_and_show_gives_all():
    result, everything = fields("solve", *RUN), fields("show", "1")
    assert list(result)[:2] == list(everything)[:2] == ["penalty", "feasible"]
    assert result.items() < everything.items()
    assert {"params", "versions"} <= everything.keys() - result.keys()
    assert "superseded" not in everything


def test_the_gap_to_the_best_known_is_given_only_where_it_means_something(monkeypatch):
    search = ("solve", "medium", "--iterations", "50000", "--in-process")
    known = float(fields(*search)["penalty"]) / 2
    monkeypatch.setattr(
        "osa_runner.catalog.best_known.best_known",
        lambda: {resolve_one("medium").digest: {"penalty": known}},
    )
    assert fields(*search)["best_known"] == f"{known:g} (this run is 100.00% above it)"
    assert "best_known" not in fields(*search, "-w", "nearby=3")
    infeasible = fields("solve", "medium", "-a", "allocate-rnd-rnd", "--in-process")
    assert (infeasible["feasible"], infeasible["best_known"]) == ("no", f"{known:g}")


def test_that_two_instances_are_alike_is_a_note_and_no_warning():
    shutil.copy(*find_files(["small"]), "twin.txt")
    with warnings.catch_warnings(action="error"):
        done = CliRunner().invoke(
            app, ["run", "-i", "small", "-i", "twin.txt", "-a", "tabu", "--dry-run"]
        )
    assert "twin has the same content as small" in done.stderr
