"""The terminal's side of `--in-process`: the user's prints, and a post-mortem."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Annotated

import typer

from osa_runner.cli.flags import FLAGS

InProcessOption = Annotated[
    bool, typer.Option("--in-process", help="Run in this process, for a debugger or a profiler.")
]


def with_its_flag(error: str) -> str:
    """A run's error may name this option. The rest is the user's own text, and stays as it is."""
    return error.replace("`in_process`", FLAGS["in_process"])


@contextmanager
def attended(in_process: bool, *, keep_output_clean: bool) -> Iterator[None]:
    """An exception in a run ends the command. On a terminal, pdb first opens where it arose."""
    from osa_runner.cli.output import note
    from osa_runner.services.run import RunRaised, users_frames

    with _output_to_standard_error() if in_process and keep_output_clean else nullcontext():
        try:
            yield
        except RunRaised as raised:
            note(str(raised))
            note("It is not stored, and the runs that finished before it are kept.")
            if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
                import pdb

                pdb.post_mortem(users_frames(raised.error))
            raise typer.Exit(1) from None


@contextmanager
def _output_to_standard_error() -> Iterator[None]:
    """The descriptor is redirected, so compiled code obeys too, and pdb keeps its line editing."""
    sys.stdout.flush()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)
    descriptor = sys.stdout.fileno()
    results = os.dup(descriptor)
    os.dup2(sys.stderr.fileno(), descriptor)
    try:
        yield
    finally:
        sys.stdout.flush()
        os.dup2(results, descriptor)
        os.close(results)
