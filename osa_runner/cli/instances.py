"""`osa instances`: list, check, generate and fetch."""

import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from osa_runner.cli.options import Format, FormatOption, SeedOption, file_option
from osa_runner.errors import InputError, OsaError, warn

app = typer.Typer(
    help="List, check, generate and fetch instances.", no_args_is_help=True, rich_markup_mode=None
)

COLUMNS = (
    *("instance", "entities", "rooms", "floors", "hard", "soft"),
    *("entity_area", "room_area", "location"),
)
MOST_REASONS = 20
PATTERN_HELP = "A file, a folder, a glob, or the name of a bundled or fetched instance."


@app.command("list")
def list_instances(
    patterns: Annotated[
        list[str] | None, typer.Argument(metavar="INSTANCE", help=PATTERN_HELP)
    ] = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Show the size of each instance.

    By default, of those that are bundled or fetched.
    """
    from osa_runner.catalog.listing import describe
    from osa_runner.cli.output import print_rows

    print_rows(describe(patterns or []), COLUMNS, format)


@app.command()
def check(
    patterns: Annotated[list[str], typer.Argument(metavar="INSTANCE", help=PATTERN_HELP)],
    format: FormatOption = Format.TABLE,
) -> None:
    """Read each file, and look for contradictory hard constraints."""
    from osa_runner.catalog.resolve import find_files
    from osa_runner.cli.output import note, print_rows

    rows = [{"instance": path.stem} | _checked(path) for path in find_files(patterns)]
    if format != Format.TABLE:
        print_rows(rows, ("instance", "file", "status", "faults"), format)
    for row in rows if format == Format.TABLE else ():
        if row["status"] == "unreadable":
            typer.echo(row["faults"][0])
            continue
        typer.echo(f"{row['file']}: {row['status']}")
        for reason in row["faults"][:MOST_REASONS]:
            typer.echo(f"  - {reason}")
        if len(row["faults"]) > MOST_REASONS:
            typer.echo(f"  and {len(row['faults']) - MOST_REASONS:,} more")
    if faulty := sum(row["status"] != "ok" for row in rows):
        note(f"Faults in {faulty} of {len(rows)} files.")
        raise typer.Exit(1)


def _checked(path: Path) -> dict[str, Any]:
    from osa_runner.formats.instance.reader import read_instance
    from osa_runner.problem.check import infeasibility_reasons

    try:
        faults = infeasibility_reasons(read_instance(path))
    except OsaError as error:
        message = str(error) if isinstance(error, InputError) else f"{path}: {error}"
        return {"file": str(path), "status": "unreadable", "faults": [message]}
    return {"file": str(path), "status": "infeasible" if faults else "ok", "faults": faults}


def _count(things: str, default: str) -> object:
    return typer.Option(metavar="N", help=f"How many {things}.  [default: {default}]")


def _share(name: str, letter: str, help: str) -> object:
    return typer.Option(name, letter, metavar="0..1", help=help)


@app.command()
def generate(
    entities: Annotated[int, typer.Option(metavar="N", help="How many entities.")] = 150,
    rooms: Annotated[int | None, _count("rooms", "92 for every 150 entities")] = None,
    floors: Annotated[int | None, _count("floors", "one for every 30 rooms")] = None,
    groups: Annotated[int | None, _count("groups", "one for every 15 entities")] = None,
    seed: SeedOption = 0,
    slack_rate: Annotated[float, _share("--slack-rate", "-S", "Rooms that are resized.")] = 0,
    violation_rate: Annotated[
        float,
        _share("--violation-rate", "-V", "Soft constraints that the planted allocation breaks."),
    ] = 0,
    positive_slack: Annotated[
        float, _share("--positive-slack", "-P", "Most that a resized room grows.")
    ] = 0,
    negative_slack: Annotated[
        float, _share("--negative-slack", "-N", "Most that a resized room shrinks.")
    ] = 0,
    output: Annotated[
        Path | None,
        file_option("--output", "-o", help="Write here, not to standard output."),
    ] = None,
    planted: Annotated[
        Path | None,
        file_option(help="Also write the planted allocation, as `solve -o` does."),
    ] = None,
) -> None:
    """Make a random instance around a planted, feasible allocation."""
    from osa_runner.cli.output import note
    from osa_runner.files import check_writable, write_text
    from osa_runner.formats.allocation.writer import check_layout, text_for
    from osa_runner.formats.instance.writer import instance_text
    from osa_runner.problem.constraints import Weights
    from osa_runner.problem.evaluate import score
    from osa_runner.problem.generate import generator

    controls = (slack_rate, violation_rate, positive_slack, negative_slack)
    recipe = generator.Recipe(entities, rooms, floors, groups, seed, *controls)
    if output and planted and os.path.realpath(output) == os.path.realpath(planted):
        raise OsaError("--output and --planted must be different files")
    if planted:
        check_layout(planted)
    for path in filter(None, (output, planted)):
        check_writable(path)
    if bool(slack_rate) != bool(positive_slack or negative_slack):
        warn("no room is resized: that takes both --slack-rate and a positive or negative slack")
    instance, allocation = generator.generate(recipe, output.stem if output else "generated")
    if output:
        write_text(output, instance_text(instance))
    else:
        sys.stdout.write(instance_text(instance))
    if planted:
        write_text(planted, text_for(planted, instance, allocation, Weights()))
    note(
        f"Entities {instance.entities:,}, rooms {instance.rooms:,}, "
        f"constraints {instance.constraints:,}; the planted allocation has penalty "
        f"{score(instance, allocation, Weights()).penalty:.12g}."
    )


@app.command()
def fetch(
    source: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="DIR_OR_URL",
            help="A folder or base URL with the files, instead of the copy on GitHub.",
        ),
    ] = None,
) -> None:
    """Put the 77 public instances in your cache.

    Names such as nott1 then work anywhere.
    """
    from osa_runner.catalog import fetch as fetching
    from osa_runner.cli.output import note

    paths = fetching.fetch(source)
    typer.echo(f"{len(paths)} public instances are in {paths[0].parent}")
    note("They are by Landa-Silva (2003) and by Ülker and Landa-Silva (2011); please cite them.")
