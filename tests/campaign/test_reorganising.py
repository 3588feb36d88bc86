"""Starting from today's allocation, and paying for moves."""

from pathlib import Path

import pytest

import osa_runner as api
from osa_runner.solvers import registry
from support import osa, osa_json

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")

# Entities 10 and 20 are in each other's best room, which costs 2 + 2 * 2 = 6. Entity 30 is new.
SITE = """
NoOfEntities: 3
NoOfRooms: 3
NoOfConstraints: 0
ENTITIES
10 0 10
20 0 12
30 0 30
ROOMS
1 0 10 0
2 0 12 0
3 0 30 0
CONSTRAINTS
"""


@pytest.fixture(autouse=True)
def _files(_empty_working_folder):
    Path("site.txt").write_text(SITE)
    Path("today.csv").write_text("entity,room\n10,2\n20,1\n")


@pytest.mark.slow
def test_people_move_only_while_it_pays():
    runs = api.run(
        instances="site.txt",
        algorithms=["anneal", "exact", "saa-rnd-rnd"],
        start="today.csv",
        params={"move_penalty": [2.5, 3.5]},
        seeds=1,
        time_limit=0.3,
    )
    found = runs[["space_penalty", "move_penalty", "moved", "penalty"]].to_numpy().tolist()
    assert found == [[0, 5, 2, 5], [6, 0, 0, 6]] * 3
    assert runs.lower_bound.dropna().tolist() == [5, 6]
    assert api.verify(replay=True).empty
    assert api.compare().is_best.all()


@pytest.mark.slow
def test_every_algorithm_begins_from_today():
    names = [name for name in registry.BUILT_IN if name not in ("exact", "allocate-rnd-rnd")]
    runs = api.run(
        instances="site.txt",
        algorithms=names,
        start="today.csv",
        params={"subset": 3},
        iterations=0,
        seeds=1,
    )
    assert runs.moved.tolist() == [0] * len(names)


@pytest.mark.slow
def test_the_report_lists_the_moves_and_reads_back():
    flags = ("--start", "today.csv", "-p", "move_penalty=1")
    run = osa_json("solve", "site.txt", *flags, "--iterations", 9999, "-o", "report.txt")
    assert run["moves"][0] == {"entity": 10, "from": 2, "to": 1}
    report = Path("report.txt").read_text()
    assert "Move Penalty: 2\n" in report
    assert report.endswith("to room\n10\t2\t1\n20\t1\t2\n30\tnew\t3\n")
    assert osa_json("evaluate", "site.txt", "report.txt", *flags).items() <= run.items()


@pytest.mark.slow
def test_the_start_is_part_of_a_runs_identity():
    Path("c.toml").write_text(
        'instances = "site.txt"\nstart = "today.csv"\nalgorithms = "iia-rnd-rnd"'
    )
    api.run("c.toml", seeds=1)
    Path("today.csv").write_text("entity,room\n10,1\n")
    api.run("c.toml", seeds=1)
    assert api.compare().configuration.nunique() == 2


def test_a_move_penalty_without_a_start_is_refused():
    assert "--start" in osa("solve", "site.txt", "-p", "move_penalty=1", status=2).stderr


@pytest.mark.slow
@pytest.mark.parametrize("file", ["site.txt", "./today.csv"])
def test_the_output_may_not_replace_an_input(file):
    before = Path(file).read_text()
    osa("solve", "site.txt", "--start", "today.csv", "-o", file, status=2)
    assert Path(file).read_text() == before


def test_an_imported_reorganisation_is_charged_for_its_moves():
    Path("plan.csv").write_text("10,1\n20,2\n30,3\n")
    arguments = {"algorithm": "theirs", "params": {"move_penalty": 4}}
    with pytest.raises(api.OsaError, match="`start`"):
        api.import_runs("site.txt", "plan.csv", **arguments)
    assert api.import_runs("site.txt", "plan.csv", start="today.csv", **arguments).penalty[0] == 8
    assert api.verify().empty
