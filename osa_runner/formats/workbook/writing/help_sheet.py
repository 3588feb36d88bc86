"""The sheet that says how to fill in a workbook, and what to run next."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from osa_runner.formats.sentences import WISH_WORDS
from osa_runner.problem.constraints import Kind, Weights

_MEANINGS = {
    Kind.ALLOCATION: "The person is in the room under 'with'.",
    Kind.NON_ALLOCATION: "The person is not in the room under 'with'.",
    Kind.NOT_SHARING: "The person has a room to themselves.",
    Kind.CAPACITY: "The room under 'who' holds no more than fits in it.",
    Kind.SAME_ROOM: "The two share a room.",
    Kind.NOT_SAME_ROOM: "The two do not share a room.",
    Kind.ADJACENCY: "The two are in neighbouring rooms, or in the same one.",
    Kind.NEARBY: "The two are on one floor.",
    Kind.AWAY_FROM: "The two are on different floors.",
}
_WIDTHS = (16, 66, 14)
"""Of the sheet's three columns, in characters."""
_LINE_LENGTH, _LINE_HEIGHT = 80, 15
"""The characters that surely fit across the last two columns, and a line's height in points.
Spreadsheets do not fit the height of merged cells by themselves."""


def shell_word(file: Path | str) -> str:
    """A file's name in a command, with the quotes that every shell understands."""
    name = f"./{file}" if str(file).startswith("-") else str(file)
    return name if re.fullmatch(r"[\w./\\:-]+", name) else f'"{name}"'


def solve_command(path: Path) -> str:
    """The command that plans this workbook."""
    plan = "new-plan.xlsx" if path.name.casefold() == "plan.xlsx" else "plan.xlsx"
    return f"osa solve {shell_word(path)} -o {plan}"


def add_help(workbook: Any, file_name: str, opening: str, *, by_seats: bool) -> None:
    """Add the sheet Help. The opening says what the workbook holds so far."""
    sheet = workbook.add_worksheet("Help")
    sheet.hide_gridlines(2)
    for place, width in enumerate(_WIDTHS):
        sheet.set_column(place, place, width)
    title = workbook.add_format({"bold": True, "font_size": 14})
    label = workbook.add_format({"bold": True, "valign": "top"})
    wrapped = workbook.add_format({"text_wrap": True, "valign": "top"})
    heading = workbook.add_format({"bold": True, "bottom": 1})
    left = workbook.add_format({"align": "left"})

    sheet.write_string(0, 0, "How to plan your building", title)
    steps = _steps(file_name, opening, by_seats)
    for row, (name, text) in enumerate(steps, 2):
        sheet.write_string(row, 0, name, label)
        sheet.merge_range(row, 1, row, 2, "", wrapped)
        sheet.write_string(row, 1, text, wrapped)
        lines = sum(1 + len(line) // _LINE_LENGTH for line in text.split("\n"))
        sheet.set_row(row, _LINE_HEIGHT * (lines + 0.5))
    top = len(steps) + 3
    sheet.write_row(top, 0, ("wish", "what it asks for", "usual weight"), heading)
    for row, (kind, word) in enumerate(WISH_WORDS.items(), top + 1):
        sheet.write_row(row, 0, (word, _MEANINGS[kind], getattr(Weights(), kind.key)), left)


def _steps(file_name: str, opening: str, by_seats: bool) -> Sequence[tuple[str, str]]:
    unused = "empty seat" if by_seats else "square metre left unused"
    overuse = (
        "No room may be overfull."
        if by_seats
        else "A room may be overfilled, at a cost of "
        f"{Weights().overuse:g} for each square metre that it lacks. To forbid that, give the room "
        "the wish 'not overfull', with yes under 'must'."
    )
    return (
        ("To begin", f"{opening} Select a cell on any of the next three sheets to see a hint."),
        (
            "1. People",
            f"Give each person's name{'' if by_seats else ' and the square metres they need'}. "
            "If you put today's rooms under 'room', the plan moves few people.",
        ),
        (
            "2. Rooms",
            f"Give each room's name, floor and {'seats' if by_seats else 'area in square metres'}. "
            "To keep a room empty, set 'use' to no.",
        ),
        (
            "3. Wishes",
            "These are optional. Where a person can be named, so can a group: a group under 'who', "
            "'same floor' and nothing under 'with' keeps that group on one floor.",
        ),
        (
            "4. Plan",
            "Save this file, and run this command in its folder. Then open the plan that it "
            f"writes.\n{solve_command(Path(file_name))}",
        ),
        (
            "Weights",
            "The plan keeps every wish whose 'must' is yes, and seeks the lowest cost. Any other "
            "wish costs its weight if it is broken. A group's wish costs its weight for each "
            "member who breaks it. One that keeps people apart, or is between two groups, costs it "
            "for each pair.",
        ),
        ("Space", f"Each {unused} costs 1. {overuse}"),
    )
