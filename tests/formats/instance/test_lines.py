"""No line of an instance file is skipped in silence, and an error names the first bad one."""

import pytest

from format_samples import CLEAN, SMALL, edited
from osa_runner.errors import InputError, OsaWarning
from osa_runner.formats.instance.reader import parse_instance
from osa_runner.formats.left_out import MAX_WARNINGS

pytestmark = pytest.mark.filterwarnings("error")

NO_HEADER = CLEAN[CLEAN.index("ENTITIES") :]


def parse(text):
    return parse_instance(text, "site", "site.txt")


def refusal(text):
    with pytest.raises(InputError) as caught:
        parse(text)
    return caught.value


def under(section, line, text=CLEAN):
    return edited(f"{section}\n", f"{section}\n{line}\n", text)


def with_edits(*pairs):
    text = CLEAN
    for old, new in pairs:
        text = edited(old, new, text)
    return text


def test_rows_that_begin_with_two_words_are_no_titles():
    text = "ENTITIES\nOffice one,0,20\n1,0,10\nROOMS\n0,0,20,0\nCONSTRAINTS\nHead alone,6,1,1,-1\n"
    assert refusal(text).line == 2
    assert refusal(edited("Office one", "0", text)).line == 7


@pytest.mark.parametrize(
    ("section", "row", "line"),
    [
        ("ENTITIES", "Head of school;0;20,5", 2),
        ("ENTITIES", "Ada staff 20m2", 2),
        ("ENTITIES", "Ada|0|20", 2),
        ("ROOMS", "Room one,0,20,0", 8),
        ("ROOMS", "#\xa1REF! #\xa1REF! #\xa1REF!", 8),
        ("CONSTRAINTS", '"Head alone",6,1,1,-1', 13),
    ],
)
def test_a_first_row_with_a_number_in_it_is_refused(section, row, line):
    assert refusal(under(section, row, NO_HEADER)).line == line


@pytest.mark.parametrize("row", ["Office one,0,20", "Ada 0 12,5", "9 0 large", "Ada\t0\t20"])
def test_a_row_above_the_first_section_is_refused(row):
    error = refusal(edited("ENTITIES", f"{row}\nENTITIES"))
    assert (error.line, "above the first section" in error.cause) == (8, True)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Main site, 2024\n" + CLEAN, "line 1: 'Main site, 2024' is left out as a title"),
        ("Plan of March 12, 2024\n" + CLEAN, "line 1: .* is left out as a title"),
        (under("ENTITIES", "Nummer Gruppe Fl\xe4che"), "line 9: .* read as 'id group area'"),
        (under("ROOMS", "Room A floor two large"), "line 15: .* is left out as a title"),
        (under("ROOMS", "1st floor"), "line 15: .* is left out as a title"),
        (under("ENTITIES", "# id area group"), "line 9: .* read as 'id group area'"),
        (edited("2 0 8", "-,-,-\n2 0 8"), "line 10: .* only punctuation"),
        (CLEAN + "...", "line 25: .* only punctuation"),
        (edited("2 0 8", "### 0 9\n2 0 8"), "line 10: .* may be a row"),
        (edited("NoOfEntities", "NoOfEntitys"), "line 1: .* is read as NoOfEntities"),
        (edited("NoOfRooms", "Number of rooms"), "line 2: .* is read as NoOfRooms"),
        (edited("HardConstraints: 2", "HardConstraints: 1"), "line 5: .*says 1 hard .* has 2"),
        (edited("SoftConstraints: 3", "SoftConstraints: 9"), "line 6: .*NoOfSoft.* is ignored"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_what_is_left_out_or_guessed_gets_one_warning_with_its_line(text, warning):
    with pytest.warns(OsaWarning, match=f"site.txt, {warning}") as seen:
        assert parse(text).digest == SMALL.digest
    assert len(seen) == 1


def test_many_lines_that_are_left_out_are_counted():
    with pytest.warns(OsaWarning) as seen:
        parse("Some words\n" * 50 + CLEAN)
    assert len(seen) == MAX_WARNINGS + 1
    assert str(seen[-1].message).endswith(f": {50 - len(seen)})")


BAD_CODE = ("6 9 0", "6 99 0")
BAD_AREA = ("12.5", "-12.5")
CONSTRAINTS_FIRST = CLEAN[CLEAN.index("CONSTRAINTS") :] + NO_HEADER[: NO_HEADER.index("CONSTR")]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (with_edits(BAD_AREA, BAD_CODE), 9, "negative"),
        (with_edits(BAD_AREA, ("7 1 6", "7 1")), 9, "negative"),
        (with_edits(("21 1 20", "21 1 40"), ("19.5", "x"), BAD_CODE), 15, "unknown room 40"),
        (with_edits(("21 1 20", "21 1 40"), ("7 1 20", "7 2 20")), 15, "unknown room 40"),
        (with_edits(BAD_CODE) + "ROOMS\n", 24, "unknown code"),
        (with_edits(("Entities: 4", "Entities: 5"), BAD_AREA, BAD_CODE), 1, "says 5 entities"),
        (edited("30 1 7", "3O 1 7"), 17, "'3O' is not a number"),
        (edited("2 0 8", "2 0 8\n3 0 x"), 11, "'x' is not a number"),
        (edited("2 0 8\n", "2 0 8 "), 10, "expected 'id group area'"),
        (edited("2 0 8", "2 0 8#5"), 10, "'8#5' is not a number"),
        (edited("1 0 12.5", "one none twelve"), 9, "expected 'id group area'"),
        (edited("ENTITIES", "ENTITES"), 8, "did you mean ENTITIES"),
        (edited("CONSTRAINTS", "CONSTRAINS"), 19, "did you mean CONSTRAINTS"),
        (edited("ROOMS\n10 0 21 1 20", "10 0 21 1 20\nROOMS"), 14, "expected 'id group area'"),
        (edited("NoOfEntities: 4", "NoOfEntites: 5"), 1, "says 5 entities"),
        (edited("30 1 7 1 20\n", ""), 2, "says 3 rooms"),
        (edited("6 9 0", "6 99 0", edited("2 0 8", "2 0", CONSTRAINTS_FIRST)), 6, "unknown code"),
        (edited("5 1 20.25", "five 1 20.25", CONSTRAINTS_FIRST), 10, "'five' is not a number"),
    ],
    ids=lambda value: "" if "\n" in str(value) else None,
)
def test_an_error_names_the_first_bad_line(text, line, cause):
    error = refusal(text)
    assert error.line == line
    assert cause in error.cause


@pytest.mark.parametrize(
    ("text", "is_likely"),
    [
        (edited("6 9 0 2 7\n", ""), True),
        (CLEAN[: CLEAN.index("CONSTRAINTS")], True),
        (CLEAN[: CLEAN.index("5 1 20.25")], True),
        (edited("3 6 1 7 -1\n", ""), False),
        (edited("7 1 6\n", ""), False),
        (CLEAN[: CLEAN.index("ROOMS")] + CLEAN[CLEAN.index("CONSTRAINTS") :], False),
        (CLEAN + "7 6 0 1\n", False),
    ],
    ids=range(7),
)
def test_a_cut_is_suggested_only_where_rows_lack_at_the_end(text, is_likely):
    cause = refusal(text).cause
    assert "the header says" in cause
    assert ("cut off" in cause) == is_likely
