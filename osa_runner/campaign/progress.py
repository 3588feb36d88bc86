"""How far a campaign has got."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """How a campaign stands. The counts are of runs."""

    planned: int
    stored_before: int
    failed: int
    """Of all the planned runs, whichever launch made them."""
    compiling: bool
    """Whether the workers must compile before the first run. Only the first report says so."""
    made: int = 0
    """Stored by this launch, failed ones too."""
    seconds_left: float | None = None
    """An estimate, once enough runs have finished for one."""
    first_failure: str | None = None
    """Which run of this launch was the first to fail, and why. Only one report carries it."""

    @property
    def stored(self) -> int:
        """How many of the planned runs are in the database."""
        return self.stored_before + self.made


OnProgress = Callable[[Progress], None]
"""It is called at the start, and after each commit."""


def unwatched(progress: Progress) -> None:
    """The callback of a caller who does not watch."""


class CampaignInterrupted(KeyboardInterrupt):
    """Ctrl-C, SIGTERM or the browser has stopped a campaign, whose finished runs are all stored."""

    def __init__(self, progress: Progress, from_browser: bool = False) -> None:
        super().__init__(progress, from_browser)
        self.progress, self.from_browser = progress, from_browser

    def __str__(self) -> str:
        stored = f"{self.progress.stored:,} of {self.progress.planned:,} runs are stored"
        return f"stopped from the browser; {stored}" if self.from_browser else stored
