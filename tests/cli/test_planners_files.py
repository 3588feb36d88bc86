"""A planner's files are not overwritten, and a plan is scored as its writer meant it."""

import warnings
from pathlib import Path

import pytest

import osa_runner
from osa_runner.errors import OsaError
from sheets import book, csv_folder
from support import osa

TABLES = {
    "People": [["name", "area", "room"], ["Head", 10, "A"], ["Clerk", 10, "B"]],
    "Rooms": [["name", "floor", "area"], ["A", "G", 10], ["B", "G", 10]],
}
GENERATE = "instances generate --entities 6 --rooms 4 --floors 1"


@pytest.fixture
def site():
    return str(csv_folder(Path("site"), TABLES))


@pytest.mark.parametrize("target", ["dept.xlsx", "other/people.csv"])
@pytest.mark.parametrize(
    ("command", "link"),
    [
        ("bound site --certificate", None),
        ("tune site -a anneal -o", None),
        (f"{GENERATE} -o", None),
        (f"{GENERATE} --planted", "link.csv"),
        ("report -o", "link.html"),
        ("plot distribution -o", "link.png"),
        ("bundle -o", "link.zip"),
    ],
)
def test_no_output_replaces_a_planners_tables(site, command, link, target):
    book()
    csv_folder(Path("other"), TABLES)
    before = Path(target).read_bytes()
    if link:
        Path(link).symlink_to(target)
    assert "will not" in osa(*command.split(), link or target, status=2).stderr
    assert Path(target).read_bytes() == before


def test_only_a_generated_instance_replaces_a_numbered_one():
    for flag, status in (("-o", 0), ("-o", 0), ("--planted", 2)):
        osa(*GENERATE.split(), flag, "made.txt", status=status)


def test_an_import_keeps_to_the_limit_that_it_states(site):
    Path("plan.csv").write_text("name,room\nHead,B\nClerk,A\n")
    with pytest.raises(OsaError, match=r"plan\.csv has 2 moves, but max_moves is 1"):
        osa_runner.import_runs(site, ["plan.csv"], algorithm="mine", params={"max_moves": 1})
    assert not Path("runs.db").exists()
    osa_runner.import_runs(site, ["plan.csv"], algorithm="mine", params={"max_moves": 2})
    assert len(osa_runner.runs()) == 1


@pytest.mark.parametrize(
    ("header", "doubts"),
    [("Room (today),New room", 0), ("Room,New room", 1), ("Office,Room (planned)", 1)],
)
def test_a_plan_is_scored_on_its_new_rooms(site, header, doubts):
    Path("plan.csv").write_text(f"Name,{header}\nHead,A,B\nClerk,B,A\n")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert osa_runner.evaluate(site, "plan.csv")["penalty"] == 8
    assert len(caught) == doubts
