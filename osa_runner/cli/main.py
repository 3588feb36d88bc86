"""The entry point: the command tree, and how errors and warnings reach the user."""

import gc
import io
import itertools
import os
import re
import sys
import warnings
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from osa_runner.cli import (
    algorithms,
    campaigns,
    check_proof,
    compare,
    db,
    explain,
    instances,
    plot,
    report,
    run,
    runs,
    show,
    solve,
    tune,
    ui,
    verify,
)
from osa_runner.cli.flags import with_flags
from osa_runner.cli.instance_words import TakesInstances
from osa_runner.errors import OsaError, OsaWarning
from osa_runner.services import interrupts
from osa_runner.version import __version__

_ORDER = (
    *("ui", "run", "solve", "explain", "bound", "check-proof", "evaluate", "runs", "show"),
    *("compare", "export", "plot", "report", "bundle", "verify", "tune", "algorithms", "instances"),
    *("campaigns", "db"),
)


class _InOrderOfUse(TyperGroup):
    """Typer would list commands that have subcommands last."""

    def list_commands(self, ctx: Any) -> list[str]:
        return sorted(self.commands, key=_ORDER.index)


# Plain help is printed in a third of the time of Rich's.
app = typer.Typer(
    name="osa",
    cls=_InOrderOfUse,
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"osa-runner {__version__}")
        raise typer.Exit


@app.callback()
def _osa(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Solve office space allocation problems, and run experiments on them.

    To work in a browser, run `osa ui`. To plan a building from a spreadsheet here, begin with
    `osa instances template`.

    Exit status: 0 done, 1 a run failed or a check found a fault, 2 bad usage or input,
    130 interrupted.
    """


for command in (
    *(run.run, solve.solve, explain.explain, solve.bound, check_proof.check_proof, solve.evaluate),
    *(compare.compare, compare.export, plot.plot, report.report, report.bundle),
    *(show.show, verify.verify, tune.tune, algorithms.algorithms, ui.ui),
):
    app.command(cls=TakesInstances if command in (run.run, tune.tune) else None)(command)
app.add_typer(runs.app, name="runs")
app.add_typer(campaigns.app, name="campaigns")
app.add_typer(instances.app, name="instances")
app.add_typer(db.app, name="db")


def main() -> None:
    """Run the command line."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    gc.set_threshold(50_000)  # libraries make many lasting objects as they load
    interrupts.listen()
    warnings.simplefilter("always", OsaWarning)
    warnings.showwarning = _show_warning
    try:
        try:
            _refuse_stray_url(sys.argv[1:])
            # On Windows, Typer would turn a quoted 'p0*' into the files that it matches.
            app(prog_name="osa", windows_expand_args=False)
        finally:
            gc.freeze()  # spares the exit a slow collection of every imported object
            sys.stdout.flush()
            if interrupts.heard.is_set():
                raise KeyboardInterrupt
    except OsaError as error:
        _fail(f"Error: {with_flags(str(error))}", 2)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(0)
        _fail(f"Error: {error}", 2)
    except KeyboardInterrupt:
        _fail("Interrupted. Stored runs are kept; to resume a campaign, repeat the command.", 130)


def _refuse_stray_url(words: list[str]) -> None:
    """The message about it would otherwise repeat it, password and all."""
    if words[:2] != ["db", "merge"]:
        for before, word in itertools.pairwise(["", *words]):
            in_place = before == "--db" or word.startswith("--db=")
            if not in_place and re.search(r"postgres[\w+]*://", word):
                raise OsaError("a database URL goes after --db")


def _fail(message: str, status: int) -> None:
    from osa_runner.cli.output import note

    note(message)
    sys.exit(status)


_shown: set[str] = set()


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    from osa_runner.cli.output import note

    if str(message) not in _shown:
        _shown.add(str(message))
        note(f"Warning: {with_flags(str(message))}")
