"""Showing how a campaign is going, on standard error."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

import typer
from rich import progress as bars
from rich.console import Console
from rich.text import Text

from osa_runner.cli.in_process import with_its_flag
from osa_runner.cli.output import note
from osa_runner.services.run import COMPILING, CampaignInterrupted, OnProgress, Progress

_LOG_SECONDS = 30


class _TimeLeftColumn(bars.ProgressColumn):
    """Counts down to the estimated end, since long runs give few reports."""

    def render(self, task: bars.Task) -> Text:
        end = task.fields["end"]
        return Text("" if end is None else _time_left(end - time.monotonic()), "progress.remaining")


def _time_left(seconds: float) -> str:
    return f"about {timedelta(seconds=max(round(seconds), 1))} left"


def cause_of(interruption: CampaignInterrupted) -> str:
    """The words with which a message about it begins."""
    return "Stopped from the browser" if interruption.from_browser else "Interrupted"


@contextmanager
def progress_bar(*, animated: bool = True, tell_failure: bool = True) -> Iterator[OnProgress]:
    """A bar on a terminal, or else now and then a line. An interruption ends the command.

    A bar would draw over a debugger's prompt, so runs in this process are not `animated`.
    """
    columns = (bars.BarColumn(), bars.MofNCompleteColumn(), "{task.description}")
    bar = bars.Progress(
        *columns,
        bars.TimeElapsedColumn(),
        _TimeLeftColumn(),
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=4,
        redirect_stdout=False,
    )
    animated, logged = animated and sys.stderr.isatty(), time.monotonic()

    def show(progress: Progress) -> None:
        nonlocal logged
        text = f"runs, {progress.failed:,} failed" if progress.failed else "runs"
        now, left = time.monotonic(), progress.seconds_left
        if progress.compiling:
            note(COMPILING)
        if progress.first_failure and tell_failure:
            note(with_its_flag(progress.first_failure))
        if not bar.task_ids:
            bar.add_task(text, total=progress.planned, completed=progress.stored, end=None)
            if animated:
                bar.start()
        end = None if left is None else now + left
        bar.update(bar.task_ids[0], completed=progress.stored, description=text, end=end)
        if not animated and now - logged > _LOG_SECONDS and progress.stored < progress.planned:
            logged = now
            estimate = "" if left is None else f", {_time_left(left)}"
            note(f"{progress.stored:,}/{progress.planned:,} {text}{estimate}")

    try:
        try:
            yield show
        finally:
            if bar.live.is_started:
                bar.stop()
    except CampaignInterrupted as interruption:
        stored, planned = interruption.progress.stored, interruption.progress.planned
        note(
            f"{cause_of(interruption)} with {stored:,} of {planned:,} runs stored. "
            "To resume, repeat the same command."
        )
        raise typer.Exit(130) from None
