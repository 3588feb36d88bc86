"""How the functions pass on what a service has to say."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from osa_runner.errors import Caution, OsaError, warn

if TYPE_CHECKING:
    from osa_runner.services.run import Progress
    from osa_runner.services.show import ShownRun


def warn_of(notes: Iterable[str]) -> None:
    """Each `Caution` becomes an `OsaWarning`. Findings and harmless facts do not."""
    for note in notes:
        if isinstance(note, Caution):
            warn(note)


def announce_compiling(progress: Progress) -> None:
    """The one wait that would otherwise look like a hang."""
    from osa_runner.services.run import COMPILING

    if progress.compiling and not progress.made:
        print(COMPILING, file=sys.stderr)


def warn_of_failures(failed: int, planned: int) -> None:
    """Where a command would end with status 1."""
    if failed:
        warn(f"{failed:,} of {planned:,} runs failed; `show` gives a run's error")


def run_as_dict(shown: ShownRun, *, file_wanted: bool) -> dict[str, Any]:
    """The run in full. Its notes only repeat what the dict holds."""
    if file_wanted and shown.failed:
        raise OsaError(f"run {shown.run['id']} failed, so it has no allocation")
    return dict(shown.run)
