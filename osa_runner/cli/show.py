"""`osa show`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format, RunFormat

if TYPE_CHECKING:
    from osa_runner.problem.instance import Instance
    from osa_runner.store.stored_run import StoredRun


def show(
    run_id: Annotated[int, typer.Argument(metavar="RUN_ID", help="From `osa runs`.")],
    output: o.OutputOption = None,
    db: o.DbOption = None,
    format: o.RunFormatOption = RunFormat.TABLE,
) -> None:
    """Show a run in full."""
    from osa_runner.store.directory import open_directory
    from osa_runner.store.stored_run import stored_run

    with open_directory(db) as directory:
        print_run(stored_run(directory, run_id), format, output)


def print_run(
    run: "StoredRun", format: RunFormat, output: Path | None, file: "Instance | None" = None
) -> None:
    """Print a run, and write its allocation if asked. `file` is the instance as just read."""
    from osa_runner.cli.output import note, print_record, print_rows

    record = run.as_dict(file)
    if format == RunFormat.TABLE:
        provenance = dict(record["provenance"])
        print_record(record | provenance, Format.TABLE, hide=(*_BULKY, "error"))
        if record["moves"]:
            print()
            print_rows(record["moves"], ("entity", "from", "to"), Format.TABLE)
    elif format != RunFormat.REPORT:
        print_record(record, Format(format), hide=_BULKY)
    if run.result.failed:
        note(f"Run {record['id']} failed:\n{record['error'].rstrip()}")
        if output or format == RunFormat.REPORT:
            raise typer.Exit(1)
        return
    if format == RunFormat.REPORT:
        print(run.text(None, file), end="")
    if output:
        run.write(output, file)
        note(f"Wrote {output}.")
    if record["moved"] is not None:
        note(f"{record['moved']:,} of {len(record['entities']):,} entities leave today's room.")
    if record["proof"] == "infeasible":
        note("It is proven that no allocation is feasible.")
    elif not record["feasible"]:
        note("This allocation is not feasible.")


_BULKY = ("allocation", "entities", "moves", "trace", "provenance")
