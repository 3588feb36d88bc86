"""What each column of a written workbook tells the planner, and what it offers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from osa_runner.formats.sentences import WISH_WORDS
from osa_runner.formats.workbook.writing.tables import PEOPLE, ROOMS, WISHES
from osa_runner.problem.constraints import ROOM_TARGET, Kind
from osa_runner.problem.limits import MAX_ENTITIES, MAX_ROOMS


@dataclass(frozen=True)
class Column:
    """A column's help. Excel allows 255 characters in a hint or a complaint."""

    hint: str = ""
    """It is shown while a cell of the column is selected."""
    width: int = 10
    """The least width, in characters."""
    is_text: bool = True
    """Whether what is typed stays as typed, so that 007 does not become 7."""
    check: Mapping[str, object] = field(default_factory=lambda: {"validate": "any"})
    """The drop-down list or other rule, as options of XlsxWriter's `data_validation`."""


def _names_on(sheet: str, most: int) -> str:
    """The formula for a sheet's first column, from row 2 to the last row that is filled.

    It counts from the heading, since a reference to row 2 breaks when the example is deleted.
    """
    column = f"{sheet}!$A$1:$A${most + 1}"
    last_row = f'SUMPRODUCT(MAX(({column}<>"")*ROW({column})))'
    return f"=OFFSET({sheet}!$A$1,1,0,MAX({last_row}-1,1),1)"


NAMED_RANGES = {
    "people_names": _names_on(PEOPLE, MAX_ENTITIES),
    "room_names": _names_on(ROOMS, MAX_ROOMS),
}
"""What feeds the drop-down lists of names. Each grows as the planner types."""


def _one_of(*words: str) -> dict[str, object]:
    return {"validate": "list", "source": list(words), "error_message": "Choose from the list."}


def _offering(formula: str, doubt: str) -> dict[str, object]:
    """A list that only warns of another entry, which may be a group or may be listed later."""
    return {"validate": "list", "source": formula, "error_type": "warning", "error_message": doubt}


def _rooms_or_people(*kinds_with_a_room: Kind) -> dict[str, object]:
    """The list follows the wish in the same row.

    A plain `$B2` would break in LibreOffice when the example's rows are deleted.
    """
    tests = ",".join(f'INDEX($B:$B,ROW())="{WISH_WORDS[kind]}"' for kind in kinds_with_a_room)
    return _offering(
        f"=IF(OR({tests}),room_names,people_names)",
        "This name is not in the list. Keep it if it is a group, or a room that the wish is about.",
    )


_NUMBER = {
    "validate": "decimal",
    "criteria": ">=",
    "value": 0,
    "error_message": "This should be a number, 0 or more.",
}
_AREA = {**_NUMBER, "error_type": "warning"}
"""It only warns, since the reader also takes a text such as `12,5 m²`."""

COLUMNS = {
    (PEOPLE, "name"): Column("One row for each person. No two may have the same name.", 26),
    (PEOPLE, "area"): Column("The square metres that this person needs.", 10, False, _AREA),
    (PEOPLE, "seats"): Column("How many seats this person takes.", 10, False, _NUMBER),
    (PEOPLE, "group"): Column("Optional. A wish can name a whole group.", 20),
    (PEOPLE, "room"): Column(
        "Optional: today's room, from the sheet Rooms. Leave it empty for a newcomer.",
        18,
        check=_offering("=room_names", "This room is not on the sheet Rooms yet. Add it there."),
    ),
    (ROOMS, "name"): Column("The room's number or name. No two may have the same one.", 18),
    (ROOMS, "floor"): Column("Such as G, 1 or Level 2. Write each floor in one way.", 12),
    (ROOMS, "area"): Column("The room's area in square metres.", 10, False, _AREA),
    (ROOMS, "seats"): Column("How many people the room can hold.", 10, False, _NUMBER),
    (ROOMS, "neighbours"): Column(
        "Optional: the rooms next door. Put ; between them. The wish 'next to' needs these.", 26
    ),
    (ROOMS, "use"): Column(
        "Choose no to keep the room empty. An empty cell means yes.", check=_one_of("yes", "no")
    ),
    (WISHES, "who"): Column(
        "Choose a person, or type a group. For 'not overfull', give a room.",
        26,
        check=_rooms_or_people(Kind.CAPACITY),
    ),
    (WISHES, "wish"): Column(
        "Choose from the list. The sheet Help explains each wish.",
        18,
        check=_one_of(*WISH_WORDS.values()),
    ),
    (WISHES, "with"): Column(
        "The room, or the other person or group. Leave it empty for 'alone' and 'not overfull'. "
        "Leave it empty for a wish within one group.",
        26,
        check=_rooms_or_people(*ROOM_TARGET),
    ),
    (WISHES, "must"): Column(
        "Choose yes if no plan may break this wish. An empty cell means no.",
        check=_one_of("yes", "no"),
    ),
    (WISHES, "weight"): Column(
        "Optional: what breaking this wish costs. The sheet Help has the usual weights.",
        10,
        False,
        _NUMBER,
    ),
}
"""The columns that are read, by sheet and heading."""
