"""`osa instances template`: a workbook to fill in, with an example or with a list's rooms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, TypedDict

from osa_runner.errors import InputError, OsaError, encodable, plural
from osa_runner.formats.room_list import account
from osa_runner.formats.room_list.choosing import categories_of, choose
from osa_runner.formats.room_list.reader import read_room_list
from osa_runner.formats.workbook.writing.example import example
from osa_runner.formats.workbook.writing.help_sheet import solve_command
from osa_runner.formats.workbook.writing.tables import tables_of
from osa_runner.formats.workbook.writing.writer import check_new, write_tables
from osa_runner.paths import PathLike, user_path

DEFAULT_FILE = "building.xlsx"
NOTHING_CHOSEN = 'nothing is written yet: choose the rooms with `categories`, where "*" takes all'


@dataclass(frozen=True, kw_only=True)
class TemplateRequest:
    """Where to write, and what to start from."""

    file: PathLike | None = None
    seats: bool = False
    rooms: PathLike | None = None
    """A list of rooms, which replaces the example."""
    categories: Sequence[str] = ()


class CategoryRow(TypedDict):
    """One category in a list of rooms."""

    column: str
    category: str
    rows: int
    usable: int


class LeftOutRow(TypedDict):
    """A row of a list of rooms that is not in the workbook."""

    row: int
    name: str
    reason: str


class TemplateRow(TypedDict):
    """A workbook that was written to be filled in."""

    file: Annotated[str | None, "Its path. It is empty while categories are still to be chosen."]
    people: Annotated[int, "How many people it has."]
    rooms: Annotated[int, "How many rooms it has."]
    wishes: Annotated[int, "How many wishes it has."]
    categories: Annotated[
        list[CategoryRow],
        "Each `category` in the list of rooms, with its `column`, its number of `rows`, and how "
        "many of those are `usable`.",
    ]
    left_out: Annotated[
        list[LeftOutRow], "Each `row` of the list that was not taken, with its `name` and `reason`."
    ]


@dataclass(frozen=True)
class TemplateResult:
    """What was written. With no `file` in the row, nothing was, and categories must be chosen."""

    row: TemplateRow
    summary: tuple[str, ...]
    """The row in sentences."""
    next_command: str
    notes: tuple[str, ...] = ()


def template(request: TemplateRequest) -> TemplateResult:
    """Write a workbook or a folder of CSV files that does not exist yet."""
    path = user_path(DEFAULT_FILE if request.file is None else request.file)
    if request.categories and request.rooms is None:
        raise OsaError("`categories` chooses from a list of rooms: name that list with `rooms`")
    check_new(path, (".xlsx",))
    if request.rooms is None:
        return _with_example(path, request.seats)
    return _with_rooms(path, user_path(request.rooms), request.categories, request.seats)


def _with_example(path: Path, by_seats: bool) -> TemplateResult:
    building = example(by_seats=by_seats)
    opening = "The rows in this workbook are an example: delete them, and type or paste your own."
    write_tables(tables_of(building), path, opening)
    people, rooms, wishes = len(building.people), len(building.rooms), len(building.wishes)
    row = TemplateRow(
        file=encodable(str(path)),
        people=people,
        rooms=rooms,
        wishes=wishes,
        categories=[],
        left_out=[],
    )
    summary = (
        f"Wrote {path}, with an example of {people} people, {rooms} rooms and {wishes} wishes."
    )
    return TemplateResult(row, (summary,), solve_command(path))


def _with_rooms(
    path: Path, source: Path, patterns: Sequence[str], by_seats: bool
) -> TemplateResult:
    listed = read_room_list(source)
    categories = [
        CategoryRow(column=found.heading, category=found.name, rows=found.rows, usable=found.usable)
        for found in categories_of(listed)
    ]
    row = TemplateRow(file=None, people=0, rooms=0, wishes=0, categories=categories, left_out=[])
    if categories and not patterns:
        return TemplateResult(row, (), "")
    choice = choose(listed, patterns)
    reasons = account.reasons(choice)
    if not choice.taken:
        raise InputError(source, None, "\n".join(["no row gives a room to take", *reasons]))
    seats = "each room's seats, " if by_seats else ""
    opening = f"The rooms come from {source.name}. Add {seats}the people, and any wishes."
    write_tables(account.tables(choice, by_seats=by_seats), path, opening)
    row["file"], row["rooms"] = encodable(str(path)), len(choice.taken)
    row["left_out"] = [
        LeftOutRow(row=left.number, name=left.name, reason=left.fault) for left in choice.left_out
    ]
    wrote = (
        f"Wrote {path}, with {plural(len(choice.taken), 'room')} from the "
        f"{plural(len(listed.rows), 'row')} of {source.name}."
    )
    if by_seats:
        wrote += " Their seats are left for you to fill in."
    if choice.left_out:
        reasons.insert(
            0, f"Left out {plural(len(choice.left_out), 'row')}, as listed under 'Left out':"
        )
    notes = (*listed.notes, *account.notes(choice, source))
    return TemplateResult(row, (wrote, *reasons), solve_command(path), notes)
