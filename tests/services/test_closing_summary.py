"""A campaign closes with one screen."""

import shlex

import pytest
from typer.testing import CliRunner

from made_up import store
from osa_runner.cli.compare import print_closing_summary
from osa_runner.cli.main import app
from osa_runner.cli.options import Format
from osa_runner.services.compare import ClosingSummary, CompareRequest, closing_summary, compare

REQUEST = CompareRequest(for_reading=True)


@pytest.fixture
def screen(capsys, monkeypatch):
    """Gives the lines of the closing summary, with single spaces."""
    monkeypatch.setenv("COLUMNS", "80")

    def lines():
        print_closing_summary(REQUEST, Format.TABLE)
        return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]

    return lines


def test_a_small_campaign_closes_with_the_usual_table():
    for instance in "xyz":
        store("a", [1, 2], instance)
        store("b", [3, 4], instance)
    assert closing_summary(REQUEST) == ClosingSummary(compare(REQUEST), None)


def test_many_instances_get_a_row_for_each_configuration(screen, monkeypatch):
    class Known(dict):
        def get(self, key):
            return {"penalty": "100"}

    monkeypatch.setattr("osa_runner.catalog.best_known.best_known", Known)
    for number in range(10):
        store("a", [150, None], f"site{number}")
        store("b", [90, 130], f"site{number}")
    lines = screen()
    assert lines[3:5] == ["b 20/20 10.00 1.00* 10 0.500", "a 10/20 50.00 2.00 0 0.500"]
    assert lines[-3:] == [
        "Failed runs, which count as not feasible: 10.",
        "New best on site0 and 9 more.",
        "The full table: osa compare",
    ]


def test_very_many_configurations_are_cut_to_the_best(screen):
    for size in range(1, 41):
        store("a", [100 - size], params={"size": size})
    lines = screen()
    assert len(lines) == 24
    assert lines[0].endswith("the first 19 of 40 configurations")
    assert lines[3].startswith("a size=40 ")


@pytest.mark.slow
def test_the_command_that_it_names_gives_the_full_table():
    def output(*words):
        return CliRunner().invoke(app, words, catch_exceptions=False).stdout

    grid = "hard_penalty=" + ",".join(map(str, range(1, 31)))
    run = ("run", "-i", "small", "-a", "iia-rnd-rnd", "--seeds", "1", "-j", "1", "--name", "my 1st")
    store("other", [1])
    output(*run, "-p", "hard_penalty=99")
    command = output(*run, "-p", grid).splitlines()[-1].removeprefix("The full table: osa ")
    full = output(*shlex.split(command), "--format", "csv")
    assert full == output(*run, "-p", grid, "--format", "csv")
    assert len(full.splitlines()) == 31
