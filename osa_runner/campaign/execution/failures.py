"""What is said of a run that failed."""

from __future__ import annotations

import traceback
from bdb import BdbQuit
from pathlib import Path
from types import TracebackType

from osa_runner.errors import OsaError
from osa_runner.problem.instance import Instance
from osa_runner.solvers.external.breakpoints import NO_DEBUGGER
from osa_runner.store.records import Configuration

_PACKAGE = Path(__file__).parents[2]
_HEADING = "Traceback (most recent call last):\n"


def run_name(instance: Instance, configuration: Configuration, seed: int) -> str:
    """Enough to make the run again."""
    params = ", ".join(f"{name}={value}" for name, value in configuration.params.items())
    name = f"{configuration.algorithm} on {instance.name} with seed {seed}"
    return f"{name} ({params})" if params else name


def error_text(error: BaseException) -> str:
    """The message of one of our own errors; of any other, its traceback."""
    if isinstance(error, OsaError):
        return str(error)
    text = "".join(traceback.format_exception(type(error), error, users_frames(error)))
    # A debugger that was opened by name quits when it finds a worker's input closed.
    return f"{text.rstrip()}: {NO_DEBUGGER}\n" if isinstance(error, BdbQuit) else text


def users_frames(error: BaseException) -> TracebackType | None:
    """The traceback from the first frame that is not ours; all of it, if there is none."""
    frames = error.__traceback__
    while frames and Path(frames.tb_frame.f_code.co_filename).is_relative_to(_PACKAGE):
        frames = frames.tb_next
    return frames or error.__traceback__


def failure_report(run: str, error: str) -> str:
    """Which run failed, and below that its error."""
    return f"The run of {run} failed:\n{error.removeprefix(_HEADING).rstrip()}"


class RunRaised(Exception):
    """A run in the caller's process has raised `error`, whose frames a debugger can still open."""

    def __init__(self, run: str, error: BaseException) -> None:
        super().__init__(failure_report(run, error_text(error)))
        self.run, self.error = run, error
