"""The constraints of a conflict as sentences with their rows, short enough to read."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Annotated, TypedDict

from osa_runner.analysis.plan.wording import listed
from osa_runner.formats.sentences import constraint_sentence, room_phrase, wish_sentence
from osa_runner.problem.constraints import ENTITY_TARGET, Kind
from osa_runner.problem.instance import NO_WISH, Instance

MOST_ALIKE = 4
"""More rows than this that say the same of different people or rooms become one sentence."""
MOST_NAMES = 6
"""A list of names is cut short at this many."""
MOST_RANGES = 8
"""A list of rows or ids is cut short at this many runs of numbers."""

_NUMBERED_PLACE = re.compile(r"(.*\b(?:row|constraint)) (\d+)")


class Reason(TypedDict):
    """One line of a conflict."""

    sentence: Annotated[str, "What must hold. Of a group, it names the members that matter."]
    place: Annotated[str, "The rows or the ids. It is empty for seats, and for the limit on moves."]
    constraints: Annotated[list[int], "The ids of the constraints that it stands for."]


def reasons_of(
    instance: Instance, constraints: Sequence[int], max_moves: int | None
) -> list[Reason]:
    """A reason for each row, in their order, and then the seats and the limit on moves."""
    rows: dict[int, list[int]] = defaultdict(list)
    for constraint in constraints:
        rows[_row_of(instance, constraint)].append(constraint)
    seats = rows.pop(NO_WISH, [])
    alike: dict[tuple[int, int], list[list[int]]] = defaultdict(list)
    for _, members in sorted(rows.items()):
        alike[int(instance.kind[members[0]]), int(instance.target[members[0]])].append(members)
    lines: list[tuple[str, list[int]]] = []
    for similar in alike.values():
        singles = [members[0] for members in similar if not _is_of_group(instance, members[0])]
        if len(singles) > MOST_ALIKE:
            lines.append((_merged_sentence(instance, singles), singles))
            similar = [members for members in similar if _is_of_group(instance, members[0])]
        lines += [(_row_sentence(instance, row), row) for row in similar]
    lines.sort(key=lambda line: _row_of(instance, line[1][0]))
    found = [_reason(instance, *line) for line in lines]
    if seats:
        found.append(_reason(instance, _seats_sentence(instance, seats), seats))
    if max_moves is not None:
        found.append(
            Reason(sentence=_limit_sentence(instance, max_moves), place="", constraints=[])
        )
    return found


def people(instance: Instance, count: int) -> str:
    """Such as "3 people", or for a numbered instance "3 entities"."""
    one, several = ("person", "people") if instance.names else ("entity", "entities")
    return f"{count:,} {one if count == 1 else several}"


def name_list(names: Sequence[str]) -> str:
    """Such as "A, B and C". A long list is cut short."""
    return listed(names, len(names), MOST_NAMES)


def entity_phrase(instance: Instance, entity: int) -> str:
    """The name, or such as "entity 7"."""
    return f"{'' if instance.names else 'entity '}{instance.entity_label(entity)}"


def _row_of(instance: Instance, constraint: int) -> int:
    return int(instance.names.wish_index[constraint]) if instance.names else constraint


def _reason(instance: Instance, sentence: str, constraints: list[int]) -> Reason:
    ids: list[int] = instance.constraint_ids[constraints].tolist()
    if instance.names:
        places = [wish.place for c in constraints if (wish := instance.names.wish_of(c))]
    else:
        places = [f"constraint {number}" for number in ids]
    return Reason(sentence=sentence, place=_joined_places(places), constraints=ids)


def _is_of_group(instance: Instance, constraint: int) -> bool:
    if not instance.names or not (wish := instance.names.wish_of(constraint)):
        return False
    is_group = instance.names.building.is_group
    is_pair = wish.kind in ENTITY_TARGET
    return wish.kind is not Kind.CAPACITY and (
        is_group(wish.who) or (is_pair and is_group(wish.other))
    )


def _row_sentence(instance: Instance, constraints: list[int]) -> str:
    """A group's wish is shown once, with the members that matter if those are not all."""
    names, first = instance.names, constraints[0]
    if not (names and (wish := names.wish_of(first)) and _is_of_group(instance, first)):
        return constraint_sentence(instance, first)
    sentence = wish_sentence(names.building, wish)
    if len(constraints) == (names.wish_index == names.wish_index[first]).sum():
        return sentence
    entities = set(instance.subject[constraints].tolist())
    if wish.kind in ENTITY_TARGET:
        entities.update(instance.target[constraints].tolist())
    members = name_list([names.entities[entity] for entity in sorted(entities)])
    count = f"{people(instance, len(entities))}: " if len(entities) > MOST_NAMES else ""
    return f"{sentence} The conflict needs only {count}{members}."


def _merged_sentence(instance: Instance, constraints: list[int]) -> str:
    """The constraints differ only in their subjects."""
    first, subjects = constraints[0], instance.subject[constraints].tolist()
    if instance.kind[first] == Kind.CAPACITY:
        return f"{_rooms(instance, subjects)} may be overfull{_which_rooms(instance, subjects)}."
    whole = constraint_sentence(instance, first)
    demand = whole[len(f"{entity_phrase(instance, subjects[0])} must ") :].removesuffix(".")
    labels = name_list([str(instance.entity_label(entity)) for entity in subjects])
    return f"Each of {people(instance, len(subjects))} must {demand}: {labels}."


def _seats_sentence(instance: Instance, constraints: list[int]) -> str:
    rooms = instance.subject[constraints].tolist()
    if len(rooms) == 1:
        room = room_phrase(str(instance.room_label(rooms[0])))
        return f"There must not be more people than seats in {room}."
    return (
        f"{_rooms(instance, rooms)} may have more people than seats{_which_rooms(instance, rooms)}."
    )


def _rooms(instance: Instance, rooms: list[int]) -> str:
    return "No room" if len(rooms) == instance.rooms else f"None of these {len(rooms):,} rooms"


def _which_rooms(instance: Instance, rooms: list[int]) -> str:
    labels = [str(instance.room_label(room)) for room in sorted(rooms)]
    return "" if len(rooms) == instance.rooms else f": {name_list(labels)}"


def _limit_sentence(instance: Instance, max_moves: int) -> str:
    if max_moves == 0:
        return "Nobody may leave today's room."
    return f"At most {people(instance, max_moves)} may leave today's room."


def _joined_places(places: Iterable[str]) -> str:
    """Such as "Wishes, rows 2 to 9, 12"."""
    numbers: dict[str, set[int]] = defaultdict(set)
    others = []
    for place in dict.fromkeys(places):
        if match := _NUMBERED_PLACE.fullmatch(place):
            numbers[match[1]].add(int(match[2]))
        elif place:
            others.append(place)
    joined = [f"{what}{'s' * (len(n) > 1)} {_ranges(sorted(n))}" for what, n in numbers.items()]
    return "; ".join(joined + others)


def _ranges(numbers: list[int]) -> str:
    by_run = itertools.groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0])
    runs = [[number for _, number in run] for _, run in by_run]
    texts = [
        f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(str, run))
        for run in runs[:MOST_RANGES]
    ]
    rest = sum(map(len, runs[MOST_RANGES:]))
    return ", ".join(texts) + (f" and {rest:,} more" if rest else "")
