"""Reading and writing instance files."""

import re
import time
import tracemalloc
from pathlib import Path

import pytest

from format_samples import CLEAN, SMALL, edited
from osa_runner.errors import InputError, OsaWarning
from osa_runner.formats.instance.reader import parse_instance, read_instance
from osa_runner.formats.instance.writer import instance_text
from osa_runner.problem import limits

pytestmark = pytest.mark.filterwarnings("error")

COMMAS = CLEAN.replace(".", ",")


def parse(text):
    return parse_instance(text, "site", "site.txt")


def test_all_public_instances_load_without_warnings_and_round_trip(shared):
    paths = sorted((shared / "benchmarks").rglob("*.txt"))
    assert len(paths) == 77
    for path in paths:
        instance = read_instance(path)
        assert instance.name == path.stem
        assert parse(instance_text(instance)).digest == instance.digest


def test_ids_are_kept_and_references_become_indices():
    assert SMALL.entity_ids.tolist() == [1, 2, 5, 7]
    assert SMALL.area.tolist() == [125_000, 80_000, 202_500, 60_000]
    assert SMALL.capacity.tolist() == [210_000, 195_000, 70_000]
    assert SMALL.adjacent_pairs.tolist() == [[0, 1], [1, 2]]
    assert SMALL.hard.tolist() == [False, True, True, False, False]
    assert SMALL.subject.tolist() == [2, 0, 3, 0, 1]
    assert SMALL.target.tolist() == [1, -1, -1, 2, 3]
    assert instance_text(SMALL) == CLEAN


def test_row_order_changes_the_file_order_but_not_the_digest():
    text = edited("1 0 12.5\n2 0 8\n5 1 20.25", "5 1 20.25\n1 0 12.5\n2 0 8")
    text = edited("10 0 21 1 20\n20 0 19.5 2 10 30", "20 0 19.5 2 30 10\n10 0 21 1 20", text)
    text = edited("1 0 0 5 20\n", "", text) + "1 0 0 5 20\n"
    for instance in (parse(text), parse(instance_text(parse(text)))):
        assert instance.digest == SMALL.digest
        assert instance.file_order.tolist() == [2, 0, 1, 3]


SAME = {
    "crlf": CLEAN.replace("\n", "\r\n"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(" ", "\t"),
    "aligning tabs": CLEAN.replace(" ", "\t\t"),
    "no-break spaces": CLEAN.replace(" ", "\xa0"),
    "lower case": CLEAN.lower(),
    "blank rows and rules": CLEAN.replace("\n", "\n \n;;;\n-----\n"),
    "comments": CLEAN.replace("\n", " # 1, 2\n// 3 4 5\n% 6\n"),
    "other headers": "sep=;\nUpperBound: 251.94\nNoOfGroups: 2\nWeights: 20 10 10\n" + CLEAN,
    "code fence and underlines": "```text\n" + edited("ROOMS", "ROOMS\n--- --- ___") + "```\n",
    "titles of every section": edited(
        "ROOMS\n",
        "ROOMS\nRoomId FloorNo Capacity NoOfAdjRooms AdjacentRooms...\n",
        edited("CONSTRAINTS\n", "CONSTRAINTS\nid, type, hard (1 or 0), subject, target\n"),
    ),
    "commented row": edited("2 0 8", "#3 0 8\n2 0 8"),
    "column titles": edited("ENTITIES\n", "ENTITIES\nEntity id, group id, area (m2)\n"),
    "decimal commas": COMMAS,
    "comma rows": CLEAN.replace(" ", ",").replace("\n", ",,\n"),
    "semicolon rows": COMMAS.replace(" ", ";").replace("\n", ";;\n"),
    "quoted cells": re.sub(r"\S+", r'"\g<0>"', COMMAS).replace(" ", ","),
    "quoted rows": re.sub(r".+", r'"\g<0>"', COMMAS),
    "neighbours in one cell": edited("20 0 19.5 2 10 30", "20;0;19.5;2;10, 30"),
    "whole numbers as floats": edited("1 0 0 5 20", "1.0 0,0 0.00 5.000000e+00 20.0"),
    "exponent": edited("12.5", "1.25E+01"),
    "typographic minus": CLEAN.replace("-1", "\u22121"),
    "flags in words": edited("3 6 1", "3 6 TRUE"),
    "absent target": CLEAN.replace(" -1", ""),
    "uncounted unused row": CLEAN + "9 -1 0 -1 -1\n",
    "counted unused row": edited("NoOfConstraints: 5", "NoOfConstraints: 6") + "9 -1 0 -1 -1\n",
    "neighbour twice and itself": edited("21 1 20", "21 3 20 10 20"),
    "fewer floors": edited("Floors: 2", "Floors: 3"),
}


@pytest.mark.parametrize("name", SAME)
def test_a_file_saved_another_way_is_the_same_instance(name):
    assert parse(SAME[name]).digest == SMALL.digest


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (edited("2 10 30", "0"), r"line 15: room 10 lists room 20.*file: 2"),
        (CLEAN[CLEAN.index("ENTITIES") :], "cut-off file cannot be noticed"),
        (edited("12.5", "12.500000000000002"), "line 9: .*noise"),
    ],
)
def test_a_mended_file_is_the_same_instance_with_one_warning(text, warning):
    with pytest.warns(OsaWarning, match=warning) as seen:
        assert parse(text).digest == SMALL.digest
    assert len(seen) == 1


def test_a_constraint_between_an_entity_and_itself_is_kept_with_a_warning():
    with pytest.warns(OsaWarning, match="line 23: .*itself"):
        assert parse(edited("7 0 1 5", "7 0 5 5")).constraints == 5


def test_an_aligned_file_cut_inside_its_last_number_gets_a_warning():
    text = CLEAN[: CLEAN.index("1 0 0 5 20")].replace(": 5", ": 6").replace("ts: 3", "ts: 4")
    rows = "".join(f"{n}   4   {int(n < 2)}   1   50\n" for n in range(6))
    text = edited("7 1 6", "50 1 6", text) + rows
    parse(text.rstrip())
    with pytest.warns(OsaWarning, match="stops short"):
        parse(text[:-2])


def test_the_other_areas_settle_what_a_mark_before_three_digits_means():
    assert parse(edited("12,5", "1,234", COMMAS)).area[0] == 12_340
    assert parse(edited("12.5", "1.234")).area[0] == 12_340
    assert parse(edited("12,5", "1.234,5", COMMAS)).area[0] == 12_345_000
    with pytest.warns(OsaWarning, match="read as 1234"):
        assert parse(edited("12.5", "1,234")).area[0] == 12_340_000


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", None, "empty"),
        ("entity,room\n1,10\n", None, "no ENTITIES section"),
        ("ENTITIES\nROOMS\n0 0 1 0\n", None, "no entities"),
        ("ENTITIES\n0 0 1\n", None, "no rooms"),
        (edited("6 9 0 2 7\n", ""), 4, "says 5 constraints, but the file has 4"),
        (edited("7 1 6\n", ""), 1, "says 4 entities"),
        (edited("Rooms: 3", "Rooms: 2"), 2, "says 2 rooms"),
        (edited("Rooms: 3", "Rooms: three"), 2, "not a number"),
        (edited("Floors: 2", "Floors: 1"), 3, "says 1 floors"),
        (edited("3 6 1", "3 6 0", edited("NoOfConstraints: 5", "")), 5, "says 2 hard"),
        ("NoOfRooms: 4\n" + CLEAN, 3, "4 on line 1"),
        (CLEAN + "ROOMS\n", 25, "second ROOMS"),
        (edited("ENTITIES\n", ""), 8, "above the first section"),
        (edited("ENTITIES\n", "ENTITIES\nid area group\n"), 9, "order"),
        (edited("2 0 8", "1 0 8"), 10, "entity 1 is repeated from line 9"),
        (edited("30 1 7", "10 1 7"), 17, "room 10 is repeated"),
        (edited("6 9 0", "4 9 0"), 24, "constraint 4 is repeated"),
        (edited("1 0 12.5", "l 0 12.5"), 9, "'l' is not a number"),
        (edited("1 0 12.5", "#REF! #REF! #REF!"), 9, "not a number"),
        (edited("2 0 8", "two none eight"), 10, "not a number"),
        (edited("2 0 8", "2 8"), 10, "expected 'id group area'"),
        (edited("2 0 8", "2,0,8,5"), 10, "expected 'id group area'"),
        (edited("2 0 8", "2;;8"), 10, "group is missing"),
        (edited("2 0 8", "2.5 0 8"), 10, "not a whole number"),
        (edited("2 0 8", "2.000 0 8"), 10, "decimal or thousands"),
        (edited("2 0 8", "1.23E+11 0 8"), 10, "lost digits"),
        (edited("2 0 8", "9007199254740993 0 8"), 10, "limit"),
        (edited("12.5", "-12.5"), 9, "negative"),
        (edited("12.5", "nan"), 9, "finite"),
        (edited("12.5", "1e999999999"), 9, "out of range"),
        (edited("12.5", "9" * 5000), 9, "too long"),
        (edited("12.5", "1000001"), 9, "limit"),
        (edited("12.5", "1_2"), 9, "not a number"),
        (edited("12.5", "12.50001"), 9, "more than 4 decimals"),
        (edited("12.5", "1e-30"), 9, "more than 4 decimals"),
        (edited("12,5", "1.234", COMMAS), 9, "decimal or thousands"),
        (edited("2 0 8", "2 0 1,234", re.sub(r"\.\d+", "", CLEAN)), 10, "decimal or thousands"),
        (edited("2 10 30", "2 10"), 16, "is 2, but the row lists 1"),
        (edited("2 10 30", "2 10 40"), 16, "unknown room 40"),
        (edited("10 0 21 1 20", "10\t0\t\t2\t1\t20"), 15, "missing"),
        (edited("10 0 21 1 20", "10 0 1 002 1 20"), 15, "one number or two"),
        (edited("4 7 0", "4 2 0"), 23, "one-of"),
        (edited("4 7 0", "4 10 0"), 23, "unknown code 10"),
        (edited("4 7 0", "4 7 2"), 23, "1 or 0"),
        (edited("7 0 1 5", "7 0 1"), 23, "expected"),
        (edited("7 0 1 5", "7 0 1 10"), 23, "unknown entity 10"),
        (edited("0 5 20", "0 5 2"), 20, "unknown room 2"),
        (edited("7 -1", "7 1"), 22, "must be -1"),
    ],
    ids=lambda value: value[-24:] if isinstance(value, str) else None,
)
def test_a_refusal_names_the_file_the_line_and_the_cause(text, line, cause):
    Path("site.txt").write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as refusal:
        read_instance(Path("site.txt"))
    assert (refusal.value.path, refusal.value.line) == ("site.txt", line)
    assert cause in refusal.value.cause
    assert len(refusal.value.cause) < 130


PAST_LIMITS = {
    "header": lambda: edited("Entities: 4", f"Entities: {limits.MAX_ENTITIES + 1}"),
    "entities": lambda: "ENTITIES\n" + "1 0 1\n" * (limits.MAX_ENTITIES + 1),
    "rooms": lambda: "ROOMS\n" + "1 0 1 0\n" * (limits.MAX_ROOMS + 1),
    "constraints": lambda: CLEAN + "1 6 0 1\n" * limits.MAX_CONSTRAINTS,
    "line length": lambda: "ENTITIES\n" + "1," * 6_000_000,
    "lines": lambda: "\n" * 10_000_000,
    "neighbours": lambda: "ROOMS\n" + ("1 0 1 5000" + " 1" * 5000 + "\n") * 401,
    "total area": lambda: (
        "ROOMS\n0 0 1 0\nENTITIES\n" + "".join(f"{n} 0 1000000\n" for n in range(101))
    ),
}


@pytest.mark.parametrize("name", PAST_LIMITS)
def test_a_file_past_a_limit_is_refused_quickly(name):
    text = PAST_LIMITS[name]()
    start = time.process_time()
    with pytest.raises(InputError, match="limit"):
        parse(text)
    assert time.process_time() - start < 1


def test_too_many_rows_are_refused_without_being_stored():
    text = PAST_LIMITS["entities"]()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="limit"):
            parse(text)
        assert tracemalloc.get_traced_memory()[1] < 2 * len(text)
    finally:
        tracemalloc.stop()
