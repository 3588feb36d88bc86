"""What became of a list's rows: the sheets that hold them, and the same in sentences."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from osa_runner.errors import Caution, plural
from osa_runner.formats.room_list.choosing import Choice
from osa_runner.formats.room_list.listed import NO_CATEGORY, ListedRow
from osa_runner.formats.workbook.writing.tables import Table, tables_of
from osa_runner.problem.building import Building, Room
from osa_runner.problem.units import AREA_SCALE
from osa_runner.text import first_few

_MOST_PLACES = 3
"""How many rows a sentence names. The sheet of rows that are left out has them all."""


def tables(choice: Choice, *, by_seats: bool = False) -> list[Table]:
    """The rooms, each with its place in the list; no people or wishes; and the rows left out.

    A list gives no seats, so those are left empty, and each room's area joins its notes.
    """
    taken = tuple(Room(row.name, row.floor, row.area) for row in choice.taken)
    people, rooms, wishes = tables_of(Building((), taken, by_seats=by_seats))
    origins = [f"row {row.number}" for row in choice.taken]
    remarks = list(map(_described, choice.taken))
    if by_seats:
        rooms = rooms.emptied("seats")
        remarks = [
            f"{row.area / AREA_SCALE:.1f} m²; {remark}".removesuffix("; ")
            for row, remark in zip(choice.taken, remarks, strict=True)
        ]
    sheets = [people, rooms.with_column("notes", remarks).with_column("source", origins), wishes]
    if choice.left_out:
        rows = [
            (f"row {row.number}", row.name, _described(row), row.fault) for row in choice.left_out
        ]
        sheets.append(Table("Left out", ("source", "entry", "notes", "reason"), rows))
    return sheets


def reasons(choice: Choice) -> list[str]:
    """A line for each reason to leave rows out, with their count and places."""
    groups = _grouped(choice.left_out, lambda row: [row.fault])
    return [
        f"- {len(rows):,}: {reason} ({_places(rows)})"
        for reason, rows in sorted(groups.items(), key=lambda pair: -len(pair[1]))
    ]


def notes(choice: Choice, source: Path) -> Iterator[str]:
    """What was assumed or changed in the rooms that were taken."""
    for guess, rows in _grouped(choice.taken, lambda row: row.guesses).items():
        yield Caution(f"{source}, {_places(rows)}: {guess}")
    if choice.renamed:
        yield Caution(
            f"{source} repeats names, so the row is added to the name of "
            f"{plural(len(choice.renamed), 'room')}, as in '{choice.renamed[0].name}'"
        )


def _described(row: ListedRow) -> str:
    parts = dict.fromkeys([row.description, *row.categories.values()])
    return "; ".join(part for part in parts if part not in ("", NO_CATEGORY))


def _grouped(
    rows: Iterable[ListedRow], keys: Callable[[ListedRow], Iterable[str]]
) -> dict[str, list[ListedRow]]:
    groups: dict[str, list[ListedRow]] = {}
    for row in rows:
        for key in keys(row):
            groups.setdefault(key, []).append(row)
    return groups


def _places(rows: Sequence[ListedRow]) -> str:
    numbers = first_few([row.number for row in rows], _MOST_PLACES)
    return f"row{'s' * (len(rows) > 1)} {numbers}"
