"""Plans and names in the commands and the Python functions."""

import shlex
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

import osa_runner
from named import DEPARTMENT, wish, written
from osa_runner.errors import OsaError
from osa_runner.problem.constraints import Kind
from support import osa, osa_json

QUICK = ("-a", "iia-rnd-rnd", "--iterations", 2000)
EDITED = (
    "name,room\nHead,1.10\nClerk 10,007\nClerk 2,007\nBursar,007\nLecturer,02.03.015B\n"
    "Visitor,008\n"
)


@pytest.fixture(autouse=True)
def _department(_empty_working_folder):
    written(DEPARTMENT, Path("dept.txt"))
    Path("edited.csv").write_text(EDITED, encoding="utf-8")


def stored_run(file="edited.csv"):
    """It needs no search."""
    return int(osa_runner.import_runs("dept.txt", file)["id"].iloc[0])


def words(text):
    return " ".join(text.split())


def workbook_with(name, *sheets):
    with xlsxwriter.Workbook(name) as book:
        for sheet in sheets:
            book.add_worksheet(sheet)
    return Path(name).read_bytes()


def test_a_solved_plan_is_shown_written_and_scored_again():
    printed = osa("solve", "dept.txt", *QUICK, "-o", "plan.xlsx").stdout
    run = osa_json("show", 1)
    assert printed.startswith("Plan for dept\n\nThis plan gives everyone a room")
    assert "Clerk 2 Finance -1147 008 room out of use" in words(printed)
    assert printed.endswith("This is run 1, by iia-rnd-rnd with seed 0. Each move costs 4.\n")
    assert osa("show", 1).stdout == printed
    rows = CalamineWorkbook.from_path("plan.xlsx").get_sheet_by_name("Plan").to_python()[1:]
    assert run["assignments"] == [{"entity": row[0], "room": row[2]} for row in rows]
    again = osa_json("evaluate", "dept.txt", "plan.xlsx")
    assert again == {key: run[key] for key in again}
    assert again["penalty"] == 14


def command_in(plan):
    cells = [row[0] for row in CalamineWorkbook.from_path(plan).get_sheet_by_index(0).to_python()]
    assert any("Only the sheet Plan is read" in cell for cell in cells)
    return next(cell for cell in cells if cell.startswith("osa "))


def test_a_plan_gives_the_command_that_scores_it_on_the_same_terms():
    terms = "--weight overuse=2.5 --start edited.csv --max-moves 3 -p move_penalty=0.5"
    run = osa_json("solve", "dept.txt", *QUICK, *terms.split(), "-o", "my plan.xlsx")
    command = command_in("my plan.xlsx")
    assert command == f'osa evaluate dept.txt "my plan.xlsx" {terms} -o edited.xlsx'
    assert osa_json(*shlex.split(command)[1:])["penalty"] == run["penalty"]
    assert command_in("edited.xlsx").endswith(f"edited.xlsx {terms} -o new-edited.xlsx")
    osa_runner.show(stored_run(), file="old.xlsx")
    assert command_in("old.xlsx").startswith("osa evaluate INSTANCE old.xlsx ")


def test_an_infeasible_solve_names_what_is_broken():
    musts = [wish("Head", Kind.ALLOCATION, room, must=True) for room in ("007", "1.10")]
    written(replace(DEPARTMENT, wishes=tuple(musts)), Path("my dept.txt"))
    table = osa("solve", "my dept.txt", *QUICK, "--max-moves", 1)
    assert "NOT FEASIBLE: this plan breaks 1 must" in table.stdout
    assert "run: osa explain 'my dept.txt' --max-moves 1" in table.stderr
    broken = "- Head must be in room 007. Head is in room 1.10."
    assert broken in table.stdout
    told = osa("solve", "my dept.txt", *QUICK, "--format", "json").stderr
    assert broken in told and "No allocation can be feasible: a wish puts Head in" in told
    text = Path("my dept.txt").read_text(encoding="utf-8")
    Path("ids.txt").write_text(text.partition("NAMES")[0], encoding="utf-8")
    numbered = osa("solve", "ids.txt", *QUICK, "--format", "json")
    assert "- Entity 3 must be in room" in numbered.stderr
    assert "osa explain ids.txt" in numbered.stderr and "assignments" not in numbered.stdout


def test_todays_seating_is_scored_without_those_who_have_no_room():
    found = osa_json("evaluate", "dept.txt")
    assert found == osa_runner.evaluate("dept.txt")
    assert found["unplaced"] == ["Clerk 2", "Visitor"]
    assert (found["penalty"], found["moved"], found["move_penalty"]) == (24, 0, 0)
    printed = words(osa("evaluate", "dept.txt", "-o", "today.html").stdout)
    assert "2 people are not placed, and left out of the score: Clerk 2 and Visitor." in printed
    assert "Today&#39;s seating in dept" in Path("today.html").read_text(encoding="utf-8")
    with pytest.raises(OsaError, match="leaves someone without a room"):
        osa_runner.evaluate("dept.txt", file="today.csv")


def test_without_todays_rooms_an_allocation_is_needed():
    people = tuple(replace(one, room="") for one in DEPARTMENT.people)
    written(replace(DEPARTMENT, people=people), Path("new.txt"))
    assert "does not say where anyone sits today" in osa("evaluate", "new.txt", status=2).stderr
    assert osa_runner.evaluate("new.txt", start="edited.csv")["unplaced"] == []


def test_a_numbered_instances_plan_reads_back():
    text = Path("dept.txt").read_text(encoding="utf-8")
    Path("ids.txt").write_text(text.partition("NAMES")[0], encoding="utf-8")
    found = osa_runner.evaluate("ids.txt", [0, 1, 2, 3, 0, 1], file="plan.xlsx")
    assert osa_runner.evaluate("ids.txt", "plan.xlsx") == found


def test_the_report_has_names():
    report = osa("evaluate", "dept.txt", "edited.csv", "--format", "report").stdout
    for line in ("Clerk 10\t007", "008\t6\t6", "Clerk 2\t-1147\t007", "Visitor\tnew\t008"):
        assert f"\n{line}\n" in report
    assert "\tsatisfied\tHead must have a room alone.\n" in report


def test_no_instance_or_other_workbook_is_replaced():
    run = stored_run()
    Path("site").mkdir()
    for name in ("people.csv", "rooms.csv"):
        Path("site", name).write_text("name\n", encoding="utf-8")
    workbook_with("dept.xlsx", "Staff", "Rooms", "Plan")
    workbook_with("notes.xlsx", "Summary", "Plan", "My notes")
    for name in ("dept.xlsx", "notes.xlsx", "dept.txt", "site/people.csv", "runs.db"):
        before = Path(name).read_bytes()
        with pytest.raises(OsaError, match="will not"):
            osa_runner.show(run, file=name)
        assert Path(name).read_bytes() == before
    for refused in (
        lambda: osa_runner.show(run, file="site/wishes.csv"),
        lambda: osa_runner.export("dept.xlsx"),
        lambda: osa_runner.solve("dept.txt", file="dept.xlsx"),
        lambda: osa_runner.solve("dept.txt", start="edited.csv", file="edited.csv"),
        lambda: osa_runner.evaluate("dept.txt", "edited.csv", file="edited.csv"),
    ):
        with pytest.raises(OsaError, match="will not"):
            refused()
    old = workbook_with("plan.xlsx", "Summary", "Plan")
    osa_runner.show(run, file="plan.xlsx")
    assert Path("plan.xlsx").read_bytes() != old


@pytest.mark.parametrize("mark", ["~$plan.xlsx", ".~lock.plan.xlsx#"])
def test_an_open_workbook_is_refused_before_the_run(mark):
    workbook_with("plan.xlsx", "Plan")
    Path(mark).touch()
    with pytest.raises(OsaError, match=r"cannot write plan\.xlsx: it is open in"):
        osa_runner.solve("dept.txt", file="plan.xlsx")
    assert not Path("runs.db").exists()


def test_a_file_that_is_opened_during_the_run_costs_no_run(monkeypatch):
    def refuse(self, target):
        raise PermissionError(13, "Permission denied")

    with monkeypatch.context() as patch, pytest.raises(OsaError, match=r"open in.*run 1 is stored"):
        patch.setattr(Path, "replace", refuse)
        osa_runner.solve("dept.txt", "iia-rnd-rnd", iterations=10, file="plan.html")
    assert len(osa_runner.show(1, file="plan.html")["assignments"]) == 6


def test_the_allocation_plot_has_names_and_takes_a_floors_name():
    figure = osa_runner.plot("allocation", run_id=stored_run(), floors=["g"])
    texts = words(" ".join(text.get_text() for text in figure.axes[0].texts))
    for text in ("Floor G", "room 007: 28/28", "Clerk 2 (from room -1147)", "Visitor (new)"):
        assert text in texts
    assert "Level 2" not in texts
    refusal = osa("plot", "allocation", "--floor", "0", "-o", "a.png", status=2).stderr
    assert "there is no floor '0'; choose from G, Level 2" in refusal


@pytest.mark.slow
def test_a_bundle_makes_the_same_runs_from_its_own_start_and_from_another():
    Path("other.csv").write_text("name,room\nHead,-1147\nBursar,008\n", encoding="utf-8")
    for start in ((), ("--start", "other.csv")):
        osa("run", "-i", "dept.txt", *QUICK, "--seeds", 2, "--max-moves", 2, *start)
    osa("bundle", "-o", "bundle.zip")
    with zipfile.ZipFile("bundle.zip") as archive:
        archive.extractall("unpacked")
    files = sorted(Path("unpacked").rglob("campaign*.toml"))
    assert sorted("start =" in file.read_text(encoding="utf-8") for file in files) == [False, True]
    for file in files:
        osa("run", file, "--db", "again.db")
    osa("db", "merge", "again.db")
    keys = ["instance_digest", "start", "params", "seed", "penalty", "moved"]
    first, again = (
        osa_runner.runs(db=db)[keys].to_dict("records") for db in ("runs.db", "again.db")
    )
    assert len(first) == 4 and sorted(map(str, first)) == sorted(map(str, again))
    osa("verify", "--replay")


def test_a_reports_recipe_finds_workbooks_in_a_folder_and_needs_no_start():
    Path("sites").mkdir()
    osa("instances", "convert", "dept.txt", "sites/north.xlsx")
    osa_runner.run(instances="sites", algorithms="iia-rnd-rnd", iterations=10, seeds=1)
    osa_runner.report("report.html")
    recipe = Path("report.html").read_text(encoding="utf-8").partition('id="reproduce"')[2]
    assert "sites/north.xlsx" in recipe and "start =" not in recipe
