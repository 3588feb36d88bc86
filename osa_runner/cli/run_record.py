"""Printing one run, as `osa show` and `osa solve` do."""

from typing import TYPE_CHECKING

from osa_runner.cli.options import Format, RunFormat

if TYPE_CHECKING:
    from osa_runner.services.show import ShownRun

_BULKY = ("allocation", "entities", "moves", "trace", "provenance")
"""The parts of a run that only CSV and JSON print as they are."""


def print_run(shown: "ShownRun", format: RunFormat) -> None:
    """Print a run, and what there is to say about it."""
    from osa_runner.cli.output import note, print_notes, print_record, print_rows

    run = shown.run
    if format == RunFormat.TABLE:
        print_record({**run, **run["provenance"]}, Format.TABLE, hide=(*_BULKY, "error"))
        if run["moves"]:
            print()
            print_rows(run["moves"], ("entity", "from", "to"), Format.TABLE)
    elif format == RunFormat.REPORT:
        print(shown.report or "", end="")
    else:
        print_record(run, Format(format), hide=_BULKY)
    if shown.written:
        note(f"Wrote {shown.written}.")
    print_notes(shown.notes)
    if run["error"] is not None:
        note(f"Run {run['id']} failed:\n{run['error'].rstrip()}")
