"""A picture of each floor: a box for each room, with its people's names in their groups' colours.

A building has no geometry, so the rooms stand in the order of their names. Lengths are in inches.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby

from osa_runner.analysis.plan.colours import group_colours
from osa_runner.analysis.plan.description import Change, Occupant, Plan, RoomUse
from osa_runner.analysis.plan.drawing import NO_COLOUR, Drawing, Shape, in_rows, lettered, stacked
from osa_runner.analysis.plan.summary import unit_of
from osa_runner.analysis.plan.wording import area_text, counted, group_text
from osa_runner.analysis.plots.room_layout import balanced, filled
from osa_runner.analysis.plots.style import DARK_GREY, GREY, styled
from osa_runner.formats.sentences import floor_phrase, floor_title
from osa_runner.natural_order import natural_key

CAPTION = "The rooms stand in the order of their names, and are not to scale."
MOST_DRAWN = 1200
"""The pictures stop after this many rooms and people together, which keeps them quick to make."""
_MOST_IN_ROOM = 100
"""The most names in one box, which must fit a page."""

_WIDTH, _TALLEST = 7.2, 7.5
"""The rooms of a picture fit A4 and Letter. A larger floor goes on in another picture."""
_GAP, _PADDING, _TAG_GAP, _MARGIN = 0.07, 0.05, 0.025, 0.02
"""Between boxes, inside a box, between and inside the tags with the names, and around it all."""
_WIDEST_TEXT, _MOST_STRETCH = 2.0, 0.7
"""A longer name is wrapped, and a box grows by at most so much to fill its row."""
_LINES_AIMED_AT = 3
"""A crowded room's box grows wider, until its tags fit on about this many lines."""
_TITLE_FONT = 12.0
_RED, _SHUT = "#b3261e", "#d4d4d4"
_MARKS = {Change.MOVES: "→ ", Change.DISPLACED: "→ ", Change.NEWCOMER: "+ ", Change.STAYS: ""}
_KEY = {"→ ": "moves here", "+ ": "newcomer"}


@dataclass(frozen=True)
class Picture:
    """A floor, or as much of one as fits a page."""

    title: str
    drawing: Drawing


@dataclass(frozen=True)
class _Contents:
    """What is in a room's box."""

    room: RoomUse
    heading: Drawing
    tags: list[Drawing]

    @property
    def least_width(self) -> float:
        """Of the box."""
        together = sum(tag.width + _TAG_GAP for tag in self.tags) / _LINES_AIMED_AT
        widest = max(together, self.heading.width, *(tag.width for tag in self.tags))
        return min(widest + 2 * _PADDING, _WIDTH)


def floor_pictures(plan: Plan) -> tuple[list[Picture], str]:
    """The pictures from the lowest floor up, and a note if they do not show every room."""
    drawn = accumulate(1 + min(len(room.occupants), _MOST_IN_ROOM) for room in plan.rooms)
    rooms = plan.rooms[: sum(count <= MOST_DRAWN for count in drawn)]
    colours = group_colours(plan)
    with styled():
        pictures = [
            picture
            for _, on_floor in groupby(rooms, lambda room: room.floor)
            for picture in _pictures_of(plan, list(on_floor), colours)
        ]
    if len(rooms) == len(plan.rooms):
        return pictures, ""
    return pictures, (
        f"The pictures stop after {len(rooms):,} of the {len(plan.rooms):,} rooms, on "
        f"{floor_phrase(rooms[-1].floor)}. The tables have them all, and osa plot allocation "
        "draws any floor of a run."
    )


def _pictures_of(
    plan: Plan, rooms: Sequence[RoomUse], colours: Mapping[str, str]
) -> Iterator[Picture]:
    groups = {one.group for room in rooms for one in room.occupants}
    uses = Counter(colours[group] for group in groups)
    alike = {group for group in groups if uses[colours[group]] > 1}
    contents = [_contents(plan, room, colours, alike) for room in rooms]
    rows = balanced([(one, one.least_width + _GAP) for one in contents], _WIDTH + _GAP)
    drawn = [(_row(row), [one.room for one, _ in row]) for row in rows]
    name = floor_title(rooms[0].floor)
    for number, page in enumerate(filled([(r, r[0].height + _GAP) for r in drawn], _TALLEST)):
        title = f"{name}, continued" if number else name
        people = [one for (_, own), _ in page for room in own for one in room.occupants]
        parts = [
            lettered(title, _WIDTH, font=_TITLE_FONT, is_bold=True),
            _legend(plan, people, colours),
            *(row for (row, _), _ in page),
        ]
        whole = Drawing(_WIDTH + 2 * _MARGIN)
        whole.put(stacked(parts, _GAP), _MARGIN, _MARGIN)
        whole.height += _MARGIN
        yield Picture(title, whole)


def _contents(plan: Plan, room: RoomUse, colours: Mapping[str, str], alike: set[str]) -> _Contents:
    """Where groups on a floor are `alike` in colour, their people's tags name them."""
    use = f"{area_text(room.load, '')} of {area_text(room.capacity, unit_of(plan))}"
    use = "out of use" if not room.in_use else f"{use}, overfull" if room.spare < 0 else use
    heading = [
        lettered(room.name, _WIDEST_TEXT, is_bold=True),
        lettered(use, _WIDEST_TEXT, colour=_RED if room.spare < 0 else DARK_GREY),
    ]
    tags = [
        _tag(
            _MARKS[one.change] + one.name + f" ({_group(plan, one.group)})" * (one.group in alike),
            colours[one.group],
        )
        for one in room.occupants[:_MOST_IN_ROOM]
    ]
    if more := len(room.occupants[_MOST_IN_ROOM:]):
        tags.append(_tag(f"and {counted(more, 'other', 'others')}", NO_COLOUR))
    return _Contents(room, stacked(heading, 0.0), tags)


def _tag(text: str, colour: str) -> Drawing:
    words = lettered(text, _WIDEST_TEXT)
    width, height = words.width + 2 * _TAG_GAP, words.height + _TAG_GAP
    tag = Drawing(width, height, [Shape(0.0, 0.0, width, height, colour)])
    tag.put(words, _TAG_GAP, _TAG_GAP / 2)
    return tag


def _row(needs: Sequence[tuple[_Contents, float]]) -> Drawing:
    """The boxes share the row's spare width, and are as tall as the tallest."""
    stretch = min((_WIDTH + _GAP - sum(need for _, need in needs)) / len(needs), _MOST_STRETCH)
    widths = [need - _GAP + stretch for _, need in needs]
    insides = [
        stacked([one.heading, in_rows(one.tags, width - 2 * _PADDING, _TAG_GAP)], _TAG_GAP)
        for (one, _), width in zip(needs, widths, strict=True)
    ]
    height = max(inside.height for inside in insides) + 2 * _PADDING
    row, left = Drawing(), 0.0
    for (one, _), width, inside in zip(needs, widths, insides, strict=True):
        fill = "white" if one.room.in_use else _SHUT
        edge = (_RED, 1.6) if one.room.spare < 0 else (GREY, 0.7)
        row.put(Drawing(width, height, [Shape(0.0, 0.0, width, height, fill, *edge)]), left, 0.0)
        row.put(inside, left + _PADDING, _PADDING)
        left += width + _GAP
    return row


def _legend(plan: Plan, people: Sequence[Occupant], colours: Mapping[str, str]) -> Drawing:
    groups = sorted({one.group for one in people}, key=lambda name: (not name, natural_key(name)))
    marks = {_MARKS[one.change] for one in people}
    parts = [_tag(_group(plan, group), colours[group]) for group in groups if len(colours) > 1]
    parts += [_tag(mark + meaning, NO_COLOUR) for mark, meaning in _KEY.items() if mark in marks]
    return in_rows(parts, _WIDTH, _GAP)


def _group(plan: Plan, name: str) -> str:
    return group_text(name, has_names=plan.has_names)
