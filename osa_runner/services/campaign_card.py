"""What the browser shows of one campaign."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum


class State(StrEnum):
    """Where a campaign has got to."""

    STARTING = "starting"
    COMPILING = "compiling"
    RUNNING = "running"
    STOPPING = "stopping"
    ELSEWHERE = "elsewhere"
    """It runs on another machine, or under another user."""
    STOPPED = "stopped"
    BROKEN = "broken"
    """Its process has raised an error, or died."""
    FAILED_RUNS = "failed"
    DONE = "done"
    UNKNOWN = "unknown"
    """Only an older release has launched it, so its plan is not stored."""


_HERE = (State.STARTING, State.COMPILING, State.RUNNING, State.STOPPING)


@dataclass(frozen=True, kw_only=True)
class Card:
    """One campaign. The counts are those of `osa campaigns`."""

    name: str
    state: State
    contents: str = ""
    """Its algorithms, instances and seeds, in words."""
    note: str | None = None
    seconds_since_launch: float | None = None
    """None while it is not in the database."""
    stored: int = 0
    failed: int = 0
    pending: int = 0
    seconds_left: float | None = None
    """An estimate, which is negative once it has been overrun."""
    is_tuning: bool = False
    is_in_terminal: bool = False
    """Whether a process that this server did not start is running it here."""
    host: str | None = None
    """Where it runs, in the state `ELSEWHERE`."""
    obstacle: str | None = None
    """Why the browser cannot resume it."""
    fault: str | None = None
    warnings: Sequence[str] = ()

    @property
    def planned(self) -> int:
        """How many runs it will have when none is pending."""
        return self.stored + self.pending

    @property
    def runs_here(self) -> bool:
        """Whether a process of this user on this machine has it in hand."""
        return self.state in _HERE

    @property
    def is_busy(self) -> bool:
        """Whether it is running, wherever that is."""
        return self.runs_here or self.state == State.ELSEWHERE

    @property
    def can_resume(self) -> bool:
        """Whether the browser can make its pending runs now."""
        return self.pending > 0 and not self.is_busy and self.obstacle is None
