"""Showing how a campaign is going, on standard error."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from osa_runner.cli.output import note

if TYPE_CHECKING:
    from osa_runner.campaign.runner import Tally

_LOG_SECONDS = 30


@contextmanager
def progress() -> Iterator[Callable[[Tally], None]]:
    """A watcher for `run_plan`: a bar on a terminal, and now and then a line in a log."""
    from rich import progress as bars
    from rich.console import Console

    from osa_runner.solvers.core.cache import ANNOUNCEMENT

    columns = (bars.BarColumn(), bars.MofNCompleteColumn(), "{task.description}")
    clocks = (bars.TimeElapsedColumn(), "left", bars.TimeRemainingColumn())
    bar = bars.Progress(
        *columns,
        *clocks,
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=4,
        redirect_stdout=False,
        speed_estimate_period=600,
    )
    logged = time.monotonic()

    def watch(tally: Tally) -> None:
        nonlocal logged
        text = f"runs, {tally.failed:,} failed" if tally.failed else "runs"
        if not bar.task_ids:
            if tally.compiling:
                note(ANNOUNCEMENT)
            bar.add_task(text, total=tally.planned, completed=tally.stored)
            if sys.stderr.isatty():
                bar.start()
        bar.update(bar.task_ids[0], completed=tally.stored, description=text)
        if not sys.stderr.isatty() and time.monotonic() - logged > _LOG_SECONDS:
            logged = time.monotonic()
            note(f"{tally.stored:,}/{tally.planned:,} {text}")

    try:
        yield watch
    finally:
        if bar.live.is_started:
            bar.stop()
