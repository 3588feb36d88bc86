"""Showing how a campaign is going, on standard error."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import typer
from rich import progress as bars
from rich.console import Console

from osa_runner.cli.output import note
from osa_runner.services.run import COMPILING, CampaignInterrupted, OnProgress, Progress

_LOG_SECONDS = 30


@contextmanager
def progress_bar() -> Iterator[OnProgress]:
    """A bar on a terminal, and now and then a line in a log. An interruption ends the command."""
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

    def show(progress: Progress) -> None:
        nonlocal logged
        text = f"runs, {progress.failed:,} failed" if progress.failed else "runs"
        if not bar.task_ids:
            if progress.compiling:
                note(COMPILING)
            bar.add_task(text, total=progress.planned, completed=progress.stored)
            if sys.stderr.isatty():
                bar.start()
        bar.update(bar.task_ids[0], completed=progress.stored, description=text)
        if not sys.stderr.isatty() and time.monotonic() - logged > _LOG_SECONDS:
            logged = time.monotonic()
            note(f"{progress.stored:,}/{progress.planned:,} {text}")

    try:
        try:
            yield show
        finally:
            if bar.live.is_started:
                bar.stop()
    except CampaignInterrupted as interruption:
        stored, planned = interruption.progress.stored, interruption.progress.planned
        note(
            f"Interrupted with {stored:,} of {planned:,} runs stored. "
            "To resume, repeat the same command."
        )
        raise typer.Exit(130) from None
