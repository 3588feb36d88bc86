"""What a reorganisation starts from, and on which terms."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from osa_runner.errors import OsaError, plural, warn
from osa_runner.formats.allocation.any_file import read_rooms
from osa_runner.problem.instance import DISPLACED, NEWCOMER, Instance, Ints
from osa_runner.solvers.parameters import MAX_MOVES, MOVE_PENALTY, Value

NAMED_MOVE_PENALTY = 4
"""In an instance with names, a move costs this much unless the user says otherwise.

So the least of the default weights, 10, is worth an exchange of two people, but not three moves.
"""


def todays_rooms(instance: Instance, start: Path | None) -> Ints | None:
    """Each entity's room by the file `start`, or else by the instance itself, if either says."""
    if start is None:
        return instance.today
    rooms = read_rooms(start, instance, partial=True)
    if new := int((rooms == NEWCOMER).sum()):
        noun = "people" if instance.names else "entities"
        warn(f"{start} gives no room to {new:,} of {instance.name}'s {len(rooms):,} {noun}")
    return rooms


def move_terms(
    instance: Instance, today: Ints | None, given: Mapping[str, object]
) -> dict[str, Value]:
    """The charge for a move, and any limit on moves. `given` has those that the user has set."""
    terms = {p.name: p.parse(given[p.name]) for p in (MOVE_PENALTY, MAX_MOVES) if p.name in given}
    if today is None:
        if terms:
            column = ", or in the column room of the sheet People" if instance.names else ""
            raise OsaError(f"{min(terms)} needs today's allocation: give it with `start`{column}")
        return {}
    displaced = int((today == DISPLACED).sum())
    if displaced > int(terms.get(MAX_MOVES.name, displaced)):
        raise OsaError(
            f"the rooms that are out of use force {plural(displaced, 'move')}, so `max_moves` "
            f"cannot be {terms[MAX_MOVES.name]}"
        )
    usual = NAMED_MOVE_PENALTY if instance.names else 0
    return {MOVE_PENALTY.name: usual, **terms}
