"""No line of an allocation file is skipped in silence, and a start must place somebody."""

from pathlib import Path

import pytest

from format_samples import BARE, COURSE, CSV, REPORT, ROOMS, SMALL, edited
from osa_runner.errors import InputError, OsaWarning
from osa_runner.formats.allocation.reader import read_allocation

pytestmark = pytest.mark.filterwarnings("error")

NAMED = "name,entity,room\nA,1,10\nB,2,10\nC,5,20\nD,7,30\n"


def read(text, partial=False):
    Path("plan.csv").write_text(text, encoding="utf-8")
    return read_allocation(Path("plan.csv"), SMALL, partial=partial).tolist()


def refusal(text, partial=False):
    with pytest.raises(InputError) as caught:
        read(text, partial)
    assert caught.value.path == "plan.csv"
    return caught.value


def without_files(value):
    return "" if "\n" in str(value) else None


@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (edited("1,10", "Office one,10", BARE), 1, "expected 'entity,room'"),
        (edited("1,10", "Head of school,10", BARE) + "9,x\n", 1, "expected 'entity,room'"),
        (edited("1,10", "Lab: optics,10", BARE), 1, "expected 'entity,room'"),
        (edited("1,10", "Ada Byron 10", BARE).replace(",", " "), 1, "may be a row"),
        (edited("1,10", "Ada: 10", BARE), 1, "may be a row"),
        ("Ada,10\n" + edited("1,10\n", "", CSV), 1, "may be a row"),
        ("E,1,20\n" + NAMED, 1, "above the column titles"),
        ("entity,room\nAda,attic\n" + CSV, 2, "not a number"),
        (edited("2,10", "2,#10", CSV), 3, "'#10' is not a number"),
        (edited("2,10", "2,###", CSV), 3, "'###' is not a number"),
        ("30 1 0 1 7\n" + edited("30 1 0 1 7\n", "", COURSE)[2:], 1, "above the totals"),
        ("Room A 1 0 1 7\n" + COURSE, 1, "above the totals"),
        (REPORT + "7\t20\n", 24, "below its end"),
        (edited("30\t6\t1", "30\t6\t1\n7\t20", REPORT), 17, "below its end"),
        (REPORT + REPORT, 24, "second allocation"),
    ],
    ids=without_files,
)
def test_a_line_that_could_be_a_row_is_refused(text, line, cause, partial):
    error = refusal(text, partial)
    assert error.line == line
    assert cause in error.cause


@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Allocation of entities to rooms\n" + CSV, "line 1: .* left out as a title"),
        ("Plan for the spring\n" + BARE, "line 1: .* left out as a title"),
        ("Entity room list\n" + BARE, "line 1: .* taken for column titles: entity, then room"),
        ("Run 10\n" + REPORT, "line 1: 'Run 10' is left out as a title"),
        ("My best run\n" + COURSE, "line 1: .* left out as a title"),
        ("3 4 6" + COURSE[1:], "line 1: .* count of broken soft constraints"),
        (edited("5,20", "-,-\n5,20", CSV), "line 4: .* only punctuation"),
        (edited("2,10", "2,10,20 from May", BARE), "line 2: .* as far as its second cell"),
        (NAMED + "#2 lab,9,30\n", "line 6: .* as a comment, but may be a row"),
        (edited("7,30", '7,30,"a\n9,30,b"', "entity,room,note\n" + BARE), "line 6: .* quoted cell"),
        (REPORT + "iteration penalty\n1 10\n2 9\n", "line 24: .* with any rows under it"),
        (REPORT + "9 99\n", "line 24: .* fits no part of a report"),
    ],
    ids=without_files,
)
def test_a_line_that_is_left_out_gets_one_warning(text, warning, partial):
    with pytest.warns(OsaWarning, match=f"plan.csv, {warning}") as seen:
        assert read(text, partial) == ROOMS
    assert len(seen) == 1


@pytest.mark.parametrize(
    ("text", "is_likely"),
    [
        (edited("7,30\n", "", CSV), True),
        (edited("30 1 0 1 7\n", "", COURSE), True),
        (edited("2,10\n", "", CSV), False),
        (edited("7\t30\n", "", REPORT), False),
        (edited("20 0 0.75 1 5\n", "", COURSE), False),
        (edited("30 1 0 1 7", "30 1 0 0", COURSE), False),
    ],
    ids=range(6),
)
def test_a_cut_is_suggested_only_where_rows_lack_at_the_end(text, is_likely):
    cause = refusal(text).cause
    assert "no room for entity" in cause
    assert ("cut off" in cause) == is_likely


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("entity,room\n", None, "it lists no entities"),
        ("0\n0 0 0\n10 0 0 0\n", None, "it lists no entities"),
        ("entity,room\n101,10\n102,20\n", 2, "unknown entity 101, 102"),
        ("entity,room\n1,11\n2,12\n9,10\n", 2, "unknown room 11, 12"),
        ("entity,room\n1,\n2,-1\n", None, "all empty or -1"),
    ],
    ids=without_files,
)
def test_a_start_that_places_nobody_is_refused(text, line, cause):
    error = refusal(text, partial=True)
    assert error.line == line
    assert error.cause.startswith("no entity of small gets a room from this file: ")
    assert cause in error.cause
