"""Constraints and wishes in words, for people who do not know their codes."""

from __future__ import annotations

import re
from typing import assert_never

from osa_runner.problem.building import Building, Wish
from osa_runner.problem.constraints import Kind, Operand
from osa_runner.problem.instance import Instance

WISH_WORDS = {
    Kind.ALLOCATION: "in room",
    Kind.NON_ALLOCATION: "not in room",
    Kind.NOT_SHARING: "alone",
    Kind.CAPACITY: "not overfull",
    Kind.SAME_ROOM: "same room",
    Kind.NOT_SAME_ROOM: "not same room",
    Kind.ADJACENCY: "next to",
    Kind.NEARBY: "same floor",
    Kind.AWAY_FROM: "different floor",
}
"""What the column `wish` of a workbook calls each kind."""

_ROOM_WORDS = ("room", "office", "lab")
_WORD = re.compile(r"[^\W\d_]{4}")
"""So many letters in a row are a word, and no code such as "LG"."""
_ADJECTIVE = re.compile(
    r"(lower |upper )?ground|first|second|third|(four|fif|six|seven|eigh|nin|ten)th|top"
    r"|[0-9]+(st|nd|rd|th)",
    re.IGNORECASE,
)
"""The name of a floor that needs the word "floor" after it."""


def room_phrase(name: str) -> str:
    """Such as "room 1.10", but "Meeting room" or "Room 5" as it is."""
    return name if any(word in name.casefold() for word in _ROOM_WORDS) else f"room {name}"


def floor_phrase(name: str) -> str:
    """Such as "floor G" or "the First floor", but "Level 2" or "Basement" as it is."""
    if _ADJECTIVE.fullmatch(name):
        return f"the {name} floor"
    return name if _WORD.search(name) else f"floor {name}"


def floor_title(name: str) -> str:
    """The same as a heading, such as "Floor G"."""
    if _ADJECTIVE.fullmatch(name):
        return f"{name} floor"
    return name if _WORD.search(name) else f"Floor {name}"


def constraint_sentence(instance: Instance, constraint: int) -> str:
    """What the constraint at this index asks for, such as "Ada must be in room 007."."""
    kind = Kind(instance.kind[constraint])

    def phrase(operand: Operand | None, index: int) -> str:
        if operand is None:
            return ""
        if operand is Operand.ROOM:
            return room_phrase(str(instance.room_label(index)))
        return f"{'' if instance.names else 'entity '}{instance.entity_label(index)}"

    who = phrase(kind.operands.subject, instance.subject[constraint])
    other = phrase(kind.operands.target, instance.target[constraint])
    sentence = _sentence(kind, who, other, must=bool(instance.hard[constraint]))
    return sentence if instance.names and kind is not Kind.CAPACITY else _capitalised(sentence)


def wish_sentence(building: Building, wish: Wish) -> str:
    """What a row of wishes asks for, such as "Everyone in Finance should be on one floor."."""
    subject, target = wish.kind.operands
    if subject is Operand.ROOM:
        return _capitalised(_sentence(wish.kind, room_phrase(wish.who), "", must=wish.must))
    who, other = wish.who, wish.other
    if building.is_group(who):
        who = f"Everyone in {who}"
        if target is Operand.ENTITY and other in ("", wish.who):
            return _within_group(building, wish, who)
    if target is Operand.ROOM:
        other = room_phrase(other)
    elif building.is_group(other):
        is_apart = wish.kind is Kind.NOT_SAME_ROOM
        other = f"{'anyone' if is_apart else 'everyone'} in {other}"
    return _sentence(wish.kind, who, other, must=wish.must)


def _within_group(building: Building, wish: Wish, everyone: str) -> str:
    demand = {
        Kind.SAME_ROOM: "be in one room",
        Kind.NOT_SAME_ROOM: "be in a different room",
        Kind.ADJACENCY: f"be next to {building.lead_of(wish.who, Kind.ADJACENCY).name}",
        Kind.NEARBY: "be on one floor",
        Kind.AWAY_FROM: "be on a different floor",
    }[wish.kind]
    return f"{everyone} {'must' if wish.must else 'should'} {demand}."


def _sentence(kind: Kind, who: str, other: str, *, must: bool) -> str:
    return f"{who} {'must' if must else 'should'} {_demand(kind, other)}."


def _demand(kind: Kind, other: str) -> str:
    match kind:
        case Kind.ALLOCATION:
            return f"be in {other}"
        case Kind.NON_ALLOCATION:
            return f"not be in {other}"
        case Kind.CAPACITY:
            return "not be overfull"
        case Kind.SAME_ROOM:
            return f"share a room with {other}"
        case Kind.NOT_SAME_ROOM:
            return f"not share a room with {other}"
        case Kind.NOT_SHARING:
            return "have a room alone"
        case Kind.ADJACENCY:
            return f"be next to {other}"
        case Kind.NEARBY:
            return f"be on the same floor as {other}"
        case Kind.AWAY_FROM:
            return f"be on a different floor from {other}"
        case _:
            assert_never(kind)


def _capitalised(sentence: str) -> str:
    """Only our own words get a capital, since a name is shown as it was given."""
    is_ours = sentence.startswith(("room ", "entity "))
    return sentence[0].upper() + sentence[1:] if is_ours else sentence
