"""Reading and writing the three allocation layouts."""

from pathlib import Path

import numpy as np
import pytest

from format_samples import BARE, COURSE, CSV, REPORT, ROOMS, SMALL, edited
from osa_runner.errors import InputError, OsaError, OsaWarning
from osa_runner.formats.allocation.reader import read_allocation
from osa_runner.formats.allocation.writer import course_text, csv_text, report_text
from osa_runner.formats.instance.reader import parse_instance, read_instance
from osa_runner.problem.constraints import Weights
from osa_runner.problem.evaluate import score

pytestmark = pytest.mark.filterwarnings("error")

SWAPPED = "room,entity\n10,1\n10,2\n20,5\n30,7\n"
WRITERS = [csv_text, course_text, lambda *given: report_text(*given, Weights(), None)]


def read(text, instance=SMALL, **options):
    Path("plan.csv").write_text(text, encoding="utf-8")
    return read_allocation(Path("plan.csv"), instance, **options).tolist()


@pytest.mark.parametrize(
    ("instance_name", "sample", "expected"),
    [
        ("p000_n025.txt", "p000_n025.output.txt", (1401.3, 701.3, 700)),
        ("nott1d.txt", "nott1d.out", (355.7, 185.7, 170)),
        ("game.txt", "game.out", (47.5, 17.5, 30)),
    ],
)
def test_other_solvers_files_get_their_right_scores(shared, instance_name, sample, expected):
    (path,) = [p for d in ("benchmarks", "samples") for p in (shared / d).rglob(instance_name)]
    instance = read_instance(path)
    allocation = read_allocation(shared / "samples" / sample, instance)
    found = score(instance, allocation, Weights()).as_dict()
    assert (found["penalty"], found["space_penalty"], found["soft_penalty"]) == expected
    assert found["feasible"]
    for write in WRITERS:
        assert read(write(instance, allocation), instance) == allocation.tolist()


def test_the_writers_use_the_files_ids_and_exact_decimals():
    assert [write(SMALL, np.array(ROOMS)) for write in WRITERS] == [CSV, COURSE, REPORT]


def test_the_course_format_lists_broken_soft_constraints_only():
    assert course_text(SMALL, np.zeros(4, np.int64)).startswith("2 1 6\n")


@pytest.mark.parametrize("write", WRITERS)
def test_an_incomplete_allocation_is_never_written(write):
    with pytest.raises(OsaError):
        write(SMALL, np.array([0, 0, 1, -1]))


@pytest.mark.parametrize("write", WRITERS)
def test_one_entity_in_one_room_reads_back(write):
    text = "NoOfEntities: 1\nNoOfRooms: 1\nNoOfConstraints: 0\nENTITIES\n0 0 1\nROOMS\n0 0 1 0\n"
    tiny = parse_instance(text, "tiny")
    assert read(write(tiny, np.array([0])), tiny) == [0]


SAME = {
    "no titles": BARE,
    "no titles, spaces": BARE.replace(",", " "),
    "no titles, names": BARE.replace("\n", ",Ada Byron\n"),
    "room first": SWAPPED,
    "room first, titles in a comment": "# " + SWAPPED.replace(",", " "),
    "room first, titles of two words": SWAPPED.replace(",", " ").replace(
        "room entity", "Room ID  Entity ID"
    ),
    "semicolons": SWAPPED.upper().replace(",", ";").replace("\n", ";;\n"),
    "aligning tabs": SWAPPED.replace(",", "\t\t", 1).replace(",", "\t"),
    "headers and comments": "sep=,\nExported:,2024\n" + CSV.replace("\n", " # 3,4\n\n"),
    "repeated titles": edited("5,20", "entity,room\n5,20", CSV),
    "floats": CSV.replace("0\n", "0.0\n"),
    "index column": ",entity,room\n0,1,10\n1,2,10\n2,5,20\n3,7,30\n",
    "extra columns": 'name,room,note,entity\n"B, A",10,,1\nC #2,10,4,2\n"D\n9,9",20,,5\n,30,x,7\n',
    "quoted cell ending in a line end": 'entity,room,note\n1,10,"A\n"\n2,10\n5,20,"B"\n7,30\n',
    "code fence and rule": "```csv\n" + edited("1,10", "------,----\n1,10", CSV) + "```\n",
    "extra columns, tabs": "name\tentity\troom\nA B\t1\t10\n\t2\t10\nC\t5\t20\nD\t7\t30\n",
    "course": COURSE,
    "course, blank first line": COURSE[1:],
    "course, one broken": "1 4" + COURSE[1:],
    "course, two broken": "2 4 6" + COURSE[1:],
    "course, wrong totals": edited("2.25 1.5 0.75", "9 9 1e-15", COURSE),
    "course, explained": "# room, underuse, overuse, count, entities\n" + COURSE,
    "course, titled": "room underuse overuse count entities\n" + COURSE,
    "report, statuses as flags": REPORT.replace("satisfied", "1"),
    "course, decimal commas": COURSE.replace(".", ","),
    "report": REPORT,
    "report, from a terminal": edited("roomid", "\x1b[1;32mroomid\x1b[0m", REPORT),
    "report, further parts": edited("\nroomid", "Moves: 2\n\nroomid", REPORT)
    + "\nentity from to\n1\t20\t10\n",
    "report, mapping and totals": REPORT[: REPORT.index("roomid")],
}


@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize("name", SAME)
def test_a_file_saved_another_way_is_the_same_allocation(name, partial):
    assert read(SAME[name], partial=partial) == ROOMS


def test_words_that_may_be_column_titles_get_a_warning():
    with pytest.warns(OsaWarning, match="entity, then room"):
        assert read("who where\n" + BARE.replace(",", " ")) == ROOMS


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (edited("7,30\n", "", CSV), None, "no room for entity 7"),
        (edited("7,30", "8,30", CSV), 5, "unknown entity 8"),
        (edited("7,30", "7,3", CSV), 5, "unknown room 3"),
        (edited("7,30", "7,", CSV), 5, "room is missing"),
        (edited("30 1 0 1 7\n", "", COURSE), None, "no room for entity 7"),
    ],
)
def test_a_complete_allocation_must_fit_the_instance(text, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(text)
    assert (refusal.value.path, refusal.value.line) == ("plan.csv", line)


@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", None, "empty"),
        (CSV + "2,20\n", 6, "entity 2 is repeated from line 3"),
        (edited("1,10", "l,10", BARE), 1, "expected 'entity,room'"),
        (edited("1,10", "l,10", CSV), 2, "not a number"),
        (edited("2,10", "#N/A,10", CSV), 3, "not a number"),
        (edited("2,10", "2,10,20", CSV), 3, "3 cells under 2"),
        (edited("7,30\n", "7", CSV), 5, "room is missing"),
        ("entity\n1\n2\n", 2, "room is missing"),
        ("Raum,Wer\n" + BARE, 1, "titles must include"),
        ("entity,room,room\n1,10,20\n", 1, "more than one column"),
        ('entity,room,note\n1,10,"open\n2,10,\n', 2, "never closed"),
        ("0,1,10\n1,2,10\n2,5,20\n3,7,30\n", 1, "fits no layout"),
        (COURSE.split("\n", 2)[2], 1, "fits no layout"),
        (edited("2 1 2", "2 1", COURSE), 3, "is 2, but the row lists 1"),
        (edited("20 0", "10 0", COURSE), 4, "room 10 is repeated"),
        (edited("1 7", "1 5", COURSE), 5, "entity 5 is repeated"),
        (edited("5,20", "Total Penalty: 3\n5,20", CSV), 4, "more rows"),
    ],
)
def test_a_malformed_file_is_refused_with_line_and_cause(text, line, cause, partial):
    with pytest.raises(InputError, match=cause) as refusal:
        read(text, partial=partial)
    assert (refusal.value.path, refusal.value.line) == ("plan.csv", line)


def test_a_partial_allocation_leaves_entities_without_a_room():
    assert read("entity,room\n2,10\n5,\n7,-1\n", partial=True) == [-1, 0, -1, -1]


@pytest.mark.parametrize(
    "text", ["1,10\n3,10\n5,40\n", "0\n0 0 0\n10 0 0 2 1 3\n40 0 0 1 5\n"], ids=["csv", "course"]
)
def test_a_partial_allocation_warns_of_what_the_instance_has_lost(text):
    with pytest.warns(OsaWarning) as seen:
        assert read(text, partial=True) == [0, -1, -1, -1]
    entity, room = (str(warning.message) for warning in seen)
    assert "no entity 3" in entity
    assert "no room 40" in room
