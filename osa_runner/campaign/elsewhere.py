"""Noticing a campaign that runs on another machine, or under another user.

Its announcement is out of our sight, so the only sign is that its runs keep arriving.
"""

from __future__ import annotations

import platform
from dataclasses import dataclass
from datetime import datetime

from osa_runner.store.campaign_counts import Counts, LastRun, StoredCampaign
from osa_runner.store.records import now

_QUIET_SECONDS = 30
_QUIET_RUNS = 2
"""A campaign counts as stopped once nothing has come for those seconds and this many runs' time."""


@dataclass(frozen=True)
class _Sighting:
    launched_at: datetime
    stored: int
    runs_here: bool
    is_foreign: bool | None
    """Whether its last runs came while it was not running here; None until that has been seen."""


class Elsewhere:
    """Remembers how each campaign stood when it was last looked at."""

    def __init__(self) -> None:
        self._sightings: dict[str, _Sighting] = {}

    def host(self, campaign: StoredCampaign, counts: Counts, runs_here: bool) -> str | None:
        """The machine on which someone else seems to be running it, if any."""
        before = self._sightings.get(campaign.name)
        is_foreign = False if runs_here else _is_foreign(before, campaign, counts)
        sighting = _Sighting(campaign.launched_at, counts.stored, runs_here, is_foreign)
        self._sightings[campaign.name] = sighting
        if not counts.pending or not (last := counts.last_run) or not _is_recent(last):
            return None
        if is_foreign is None:
            is_foreign = last.host != platform.node()
        return last.host if is_foreign else None

    def forget(self, name: str) -> None:
        """The campaign has been begun here, and may end before it is looked at again."""
        self._sightings.pop(name, None)


def _is_foreign(before: _Sighting | None, campaign: StoredCampaign, counts: Counts) -> bool | None:
    if before is None or before.launched_at != campaign.launched_at:
        return None
    if before.runs_here:
        return False
    return True if counts.stored > before.stored else before.is_foreign


def _is_recent(last: LastRun) -> bool:
    """Another machine's clock may be ahead."""
    age = abs((now() - last.finished_at).total_seconds())
    return age < _QUIET_SECONDS + _QUIET_RUNS * last.seconds
