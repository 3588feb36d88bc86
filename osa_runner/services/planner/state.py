"""How a draft stands at one moment. Nothing here changes once it is made."""

from __future__ import annotations

from dataclasses import dataclass

from osa_runner.analysis.plan.board import Board
from osa_runner.analysis.plan.changes import Effect
from osa_runner.problem.instance import Ints
from osa_runner.services.explain.rows import Explanation


@dataclass(frozen=True, eq=False)
class Step:
    """A place in a draft's history."""

    allocation: Ints
    pins: frozenset[int] = frozenset()
    """The numbers of the pinned people, as the board has them."""
    was_solved_again: bool = False
    """Whether a search has had a part in the changes so far."""
    deed: str = ""
    """What led here, in words that can follow "Undid"."""


@dataclass(frozen=True)
class Report:
    """What the user is told about the latest action."""

    sentence: str
    effect: Effect | None = None
    is_fault: bool = False
    conflict: Explanation | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class State:
    """All that a page shows of a draft."""

    version: int
    """It rises with every change, so that a page can tell that it is out of date."""
    step: Step
    board: Board
    can_undo: bool = False
    is_solving: bool = False
    stored_as: int | None
    """The run that holds this very plan. There is none while there are unsaved changes."""
    report: Report | None = None
    changed_rooms: tuple[int, ...] = ()
    """The numbers of those that look different from the version before."""

    def rooms_since(self, version: int) -> list[int]:
        """The rooms in use that a page of that version must draw again."""
        if version == self.version:
            return []
        if version == self.version - 1:
            return list(self.changed_rooms)
        return [number for number, room in enumerate(self.board.plan.rooms) if room.in_use]
