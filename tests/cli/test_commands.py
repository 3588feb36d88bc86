"""The commands, each in a real process."""

import csv
import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from osa_runner.catalog.resolve import available
from osa_runner.cli.main import app
from support import ROOT, osa, osa_json

RUN_KEYS = {
    *("id", "instance", "algorithm", "params", "seed", "status", "feasible", "penalty"),
    *("space_penalty", "underuse", "overuse", "soft_penalty", "hard_violations"),
    *("first_feasible_iteration", "best_feasible_iteration", "iterations", "seconds"),
}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    db = tmp_path_factory.mktemp("demo") / "runs.db"
    osa("run", ROOT / "campaigns/demo.toml", "--db", db)
    return "--db", db


def test_json_and_csv_have_the_same_rows_and_columns(demo):
    rows = osa_json("runs", *demo)
    table = list(csv.DictReader(io.StringIO(osa("runs", *demo, "--format", "csv").stdout)))
    assert len(rows) == 80
    assert set(rows[0]) >= RUN_KEYS
    assert list(table[0]) == list(rows[0])
    assert [float(row["penalty"]) for row in table] == [row["penalty"] for row in rows]


@pytest.mark.slow
def test_export_writes_what_the_queries_print(demo):
    osa("export", "summary.csv", *demo, "-i", "small")
    osa("export", "all.csv", "--per-run", *demo)
    compared = osa("compare", *demo, "-i", "small", "--format", "csv").stdout
    assert Path("summary.csv").read_text() == compared
    assert Path("all.csv").read_text() == osa("runs", *demo, "--format", "csv").stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    "command", ["runs", "compare", "campaigns", "show 1", "algorithms", "instances list"]
)
def test_tables_fit_80_columns(demo, command):
    db = () if command in ("algorithms", "instances list") else demo
    lines = osa(*command.split(), *db, env=os.environ | {"COLUMNS": "80"}).stdout.splitlines()
    assert len(lines) >= 3
    assert max(map(len, lines)) <= 80


@pytest.mark.slow
@pytest.mark.parametrize("file", ["best.csv", "best.out", "best.txt"])
def test_what_solve_writes_scores_as_it_said(file):
    run = osa_json("solve", "small", "-a", "iia-rnd-bestrnd", "--seed", 4, "-o", file)
    assert osa_json("evaluate", "small", file).items() <= run.items()
    report = osa("show", run["id"], "--format", "report").stdout
    assert f"Iteration: {run['best_feasible_iteration']}\n" in report


@pytest.mark.slow
@pytest.mark.parametrize(
    ("instance", "allocation", "score"),
    [
        ("benchmarks/PNe150/p000_n025.txt", "p000_n025.output.txt", (1401.3, 701.3, 700)),
        ("benchmarks/nott_data/nott1d.txt", "nott1d.out", (355.7, 185.7, 170)),
        ("samples/game.txt", "game.out", (47.5, 17.5, 30)),
    ],
)
def test_other_solvers_files_get_their_right_scores(shared, instance, allocation, score):
    found = osa_json("evaluate", shared / instance, shared / "samples" / allocation)
    assert (found["penalty"], found["space_penalty"], found["soft_penalty"]) == score
    assert found["feasible"]


@pytest.mark.slow
def test_a_shortened_list_keeps_the_labels_of_the_whole():
    osa("run", "-i", "small", "-a", "iia-rnd-rnd", "-p", "hard_penalty=50,500", "--seeds", 1)
    assert "hard_penalty=" in osa("runs", "--limit", 1).stdout


@pytest.mark.slow
def test_an_exported_latex_table_is_the_one_that_compare_prints(demo):
    osa("export", "wide.tex", "--wide", *demo)
    assert (
        Path("wide.tex").read_text() == osa("compare", "--wide", *demo, "--format", "latex").stdout
    )


@pytest.mark.slow
def test_a_dry_run_counts_and_writes_nothing(demo):
    flags = ("run", ROOT / "campaigns/demo.toml", "--seeds", 12, "--dry-run")
    assert {row["pending"] for row in osa_json(*flags)} == {12}
    assert {row["pending"] for row in osa_json(*flags, *demo)} == {2}
    assert not list(Path().iterdir())


@pytest.mark.slow
def test_names_print_as_typed():
    name = "[bold]x'; DROP TABLE runs--"
    shutil.copy(available()["small"], f"{name}.txt")
    flags = ("-i", f"{name}.txt", "-a", "allocate-rnd-rnd", "--seeds", 1, "--name", "[/red]")
    assert name in osa("run", *flags).stdout
    assert "[/red]" in osa("campaigns").stdout
    assert osa_json("runs", "-i", name, "-c", "[/red]")[0]["instance"] == name


def test_bad_input_is_one_line_and_status_2():
    message = osa("run", "-i", "small", "-a", "ia-rnd-rnd", status=2).stderr
    assert message == "Error: unknown algorithm 'ia-rnd-rnd': did you mean 'iia-rnd-rnd'?\n"


@pytest.mark.slow
@pytest.mark.parametrize(("command", "unwanted"), [("--help", "numpy"), ("compare", "numba")])
def test_a_command_loads_no_library_that_it_does_not_need(demo, command, unwanted):
    arguments = [sys.executable, "-X", "importtime", "-m", "osa_runner", command]
    done = subprocess.run(arguments, cwd=demo[1].parent, capture_output=True, text=True, check=True)
    assert f" {unwanted}\n" not in done.stderr


def commands(command=None, path=("osa",)):
    command = command or typer.main.get_command(app)
    yield path, command
    for name, child in getattr(command, "commands", {}).items():
        yield from commands(child, (*path, name))


def test_every_command_and_option_has_help():
    for path, command in commands():
        assert command.help, path
        for parameter in command.params:
            assert parameter.help, (path, parameter.name)


@pytest.mark.slow
def test_a_count_of_iterations_may_have_an_exponent():
    flags = ("run", "-i", "small", "-a", "tabu", "--dry-run", "--iterations")
    assert osa_json(*flags, "2e5")[0]["iteration_limit"] == 200_000
    assert "not a whole number" in osa(*flags, "2.5", status=2).stderr


@pytest.mark.slow
def test_a_filter_before_import_is_not_ignored():
    message = osa("runs", "-a", "mine", "import", "small", "plan.csv", status=2).stderr
    assert "--algorithm does not go before 'import'" in message


@pytest.mark.parametrize(
    ("command", "status", "needed"),
    [("--help", 0, []), ("run -i small -a tabu --seeds 0", 2, []), ("runs", 2, ["sqlalchemy"])],
)
def test_a_command_loads_only_the_heavy_libraries_that_it_needs(command, status, needed):
    env = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    loaded = osa(*command.split(), status=status, env=env).stderr.split()
    heavy = ("sqlalchemy", "alembic", "pandas", "scipy", "numba", "matplotlib")
    assert [name for name in heavy if name in loaded] == needed
