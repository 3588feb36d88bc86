"""Workbooks and CSV folders are instances wherever a numbered file is one."""

import json
from pathlib import Path

import pytest

from named import DEPARTMENT
from osa_runner.campaign.recipe.places import AsLaunched
from osa_runner.catalog.resolve import bundled, find_files, resolve, resolve_one
from osa_runner.errors import OsaError, OsaWarning
from osa_runner.files import check_writable
from osa_runner.problem.numbering import instance_of
from osa_runner.store.view import open_view
from sheets import PEOPLE, ROOMS, TABLES, WISHES, book, csv_folder, ods, xlsx
from support import osa, osa_json

pytestmark = pytest.mark.filterwarnings("error::osa_runner.errors.OsaWarning")


def test_each_form_gives_the_same_instance_under_its_own_name(monkeypatch):
    paths = (
        xlsx(Path("a.XLSX")),
        ods(Path("b.ods")),
        csv_folder(Path("c.2026")),
        xlsx(Path("d.txt")),
    )
    found = resolve(paths)
    assert [instance.name for instance in found] == ["a", "b", "c.2026", "d"]
    assert {instance.digest for instance in found} == {instance_of(DEPARTMENT, "x").digest}
    monkeypatch.chdir("c.2026")
    assert resolve_one(".").name == "c.2026"


def test_a_folder_gives_its_buildings_and_not_its_results_plans_or_locks():
    wanted = [Path("d/a.xlsx"), csv_folder(Path("d/b")), Path("d/c.txt")]
    xlsx(wanted[0])
    wanted[2].write_text(bundled()["small"].read_text())
    xlsx(Path("d/results.xlsx"), {"results": [["id"]]})
    xlsx(Path("d/plan.xlsx"), {"Plan": PEOPLE, "Rooms": ROOMS})
    Path("d/~$a.xlsx").write_text("locked")
    Path("d/b/notes.txt").write_text("Ask the porter.")
    assert find_files(["d"]) == find_files(["d/*"]) == wanted
    assert find_files(["d/a.xlsx", "d/~$a.xlsx"]) == wanted[:1]
    with pytest.warns(OsaWarning, match="as it is a plan|no sheet People") as caught:
        assert find_files(["d/*.xlsx"]) == wanted[:1]
    assert len(caught) == 2


def test_a_workbook_that_may_be_a_building_is_not_left_out_in_silence():
    whole = xlsx(Path("a.xlsx"))
    Path("cut.xlsx").write_bytes(whole.read_bytes()[:999])
    xlsx(Path("half.xlsx"), {"People": PEOPLE})
    with pytest.warns(OsaWarning, match="damaged or cut off|no sheet Rooms") as caught:
        assert find_files(["."]) == [whole]
    assert len(caught) == 2


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("half", "the folder has no rooms.csv"),
        ("whole/people.csv", "name its folder, whole"),
        ("dpet.xlsx", "did you mean 'dept.xlsx'"),
        ("~$dept.xlsx", "Excel's lock"),
    ],
)
def test_a_near_miss_gets_advice(pattern, message):
    csv_folder(Path("half"), {"People": PEOPLE}), csv_folder(Path("whole")), book()
    Path("~$dept.xlsx").write_text("locked")
    with pytest.raises(OsaError, match=message):
        resolve_one(pattern)


def test_no_output_may_take_the_place_of_a_table():
    inputs = find_files([csv_folder(Path("d"), {"People": PEOPLE, "Rooms": ROOMS})])
    Path("link.csv").symlink_to("d/rooms.csv")
    for name in ("d/people.csv", "d/Wishes.csv", "link.csv"):
        with pytest.raises(OsaError, match="this command reads it"):
            check_writable(Path(name), *inputs)
    check_writable(Path("d/plan.csv"), *inputs)


def test_a_campaign_takes_workbooks_and_folders_without_a_flag():
    xlsx(Path("a.xlsx")), csv_folder(Path("b"), TABLES | {"Wishes": WISHES[:2]})
    Path("more").mkdir()
    ods(Path("more/c.ods"), TABLES | {"Wishes": WISHES[:3]})
    osa("run", "a.xlsx", "b", "-i", "more", "-a", "iia-rnd-rnd", "--iterations", 9, "--seeds", 1)
    assert sorted(run["instance"] for run in osa_json("runs")) == ["a", "b", "c"]
    with open_view("runs.db") as view:
        places = AsLaunched(view, list(view.campaigns))
        assert sorted(map(places.instance, view.instances)) == ["a.xlsx", "b", "more/c.ods"]


def test_check_lists_each_fault():
    path = book(People=[["name", "area"], ["Head", "?"], ["Clerk", -1]])
    listed = [
        "dept.xlsx: People, row 2, column B: the area '?' is not a number",
        "dept.xlsx: People, row 3, column B: the area '-1' is negative",
    ]
    assert osa("instances", "check", path, status=1).stdout.splitlines() == listed
    (row,) = json.loads(osa("instances", "check", path, "--format", "json", status=1).stdout)
    assert (row["status"], row["faults"]) == ("unreadable", listed)
