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
    from osa_runner.files import write_text
    from osa_runner.problem.allocation_writer import course_text, csv_text, report_text

    record, allocation, instance = run.as_dict(file), run.allocation, file or run.instance
    if format == RunFormat.TABLE:
        provenance = dict(record["provenance"])
        print_record(record | provenance, Format.TABLE, hide=(*_BULKY, "error"))
        if record["moves"]:
            print()
            print_rows(record["moves"], ("entity", "from", "to"), Format.TABLE)
    elif format != RunFormat.REPORT:
        print_record(record, Format(format), hide=_BULKY)
    if allocation is None:
        note(f"Run {record['id']} failed:\n{record['error'].rstrip()}")
        if output or format == RunFormat.REPORT:
            raise typer.Exit(1)
        return
    report = report_text(
        instance,
        allocation,
        run.configuration.weights,
        record["best_feasible_iteration"],
        run.configuration.today,
    )
    if format == RunFormat.REPORT:
        print(report, end="")
    if output:
        layout = {".csv": csv_text, ".out": course_text}.get(output.suffix.lower())
        write_text(output, layout(instance, allocation) if layout else report)
        note(f"Wrote {output}.")
    if record["proof"] == "infeasible":
        note("It is proven that no allocation is feasible.")
    elif not record["feasible"]:
        note("This allocation is not feasible.")


_BULKY = ("allocation", "entities", "moves", "trace", "provenance")
