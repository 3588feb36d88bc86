"""`osa instances`: list, check, generate and fetch, and the commands of `workbooks`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from osa_runner.cli import workbooks
from osa_runner.cli.options import Format, FormatOption, SeedOption

app = typer.Typer(
    help="Start a workbook; convert, list, check, generate and fetch instances.",
    no_args_is_help=True,
    rich_markup_mode=None,
)
app.command()(workbooks.template)
app.command()(workbooks.convert)

MOST_REASONS = 20
PATTERN_HELP = "A file, a workbook, a folder, a glob, or the name of a bundled or fetched instance."


@app.command("list")
def list_instances(
    patterns: Annotated[
        list[str] | None, typer.Argument(metavar="INSTANCE", help=PATTERN_HELP)
    ] = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Show the size of each instance.

    Without names, it lists those that come with osa-runner, and any that you have fetched.
    """
    from osa_runner.cli.output import print_row_set
    from osa_runner.services import instances

    print_row_set(instances.list_instances(patterns or []), format)


@app.command()
def check(
    patterns: Annotated[list[str], typer.Argument(metavar="INSTANCE", help=PATTERN_HELP)],
    format: FormatOption = Format.TABLE,
) -> None:
    """Read each file, and look for contradictory hard constraints.

    The check is quick, and `ok` does not prove that an instance is feasible. `osa explain` decides
    that, and says which constraints conflict.
    """
    from osa_runner.cli.output import note, print_row_set
    from osa_runner.services import instances

    checked = instances.check_instances(patterns)
    rows = list(checked.rows)
    if format != Format.TABLE:
        print_row_set(checked, format)
    for row in rows if format == Format.TABLE else ():
        if row["status"] == "unreadable":
            typer.echo("\n".join(row["faults"]))
            continue
        typer.echo(f"{row['file']}: {row['status']}")
        for reason in row["faults"][:MOST_REASONS]:
            typer.echo(f"  - {reason}")
        if len(row["faults"]) > MOST_REASONS:
            typer.echo(f"  and {len(row['faults']) - MOST_REASONS:,} more")
    if faulty := sum(row["status"] != "ok" for row in rows):
        note(f"Faults in {faulty} of {len(rows)} files.")
        raise typer.Exit(1)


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
    slack_rate: Annotated[
        float, _share("--slack-rate", "-S", "The share of rooms to resize, with -P or -N.")
    ] = 0,
    violation_rate: Annotated[
        float,
        _share("--violation-rate", "-V", "Add wishes that the planted allocation breaks."),
    ] = 0,
    positive_slack: Annotated[
        float, _share("--positive-slack", "-P", "The most that a resized room grows, as a share.")
    ] = 0,
    negative_slack: Annotated[
        float, _share("--negative-slack", "-N", "The most that a resized room shrinks, as a share.")
    ] = 0,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write here, not to standard output."),
    ] = None,
    planted: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write the planted allocation, as `solve -o` does."),
    ] = None,
) -> None:
    """Make a random instance that has a feasible allocation.

    The rooms and constraints are made to fit one allocation, which is called the planted one.
    -S, -P, -N and -V then make the instance harder.
    """
    from osa_runner.cli.output import print_notes
    from osa_runner.services import generate as service

    controls = (slack_rate, violation_rate, positive_slack, negative_slack)
    recipe = service.Recipe(entities, rooms, floors, groups, seed, *controls)
    result = service.generate(service.GenerateRequest(recipe=recipe, file=output, planted=planted))
    if not output:
        sys.stdout.write(result.text)
    print_notes(result.notes)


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
    """Download the 77 public instances into your cache.

    Names such as nott1 then work anywhere.
    """
    from osa_runner.cli.output import print_notes
    from osa_runner.services import instances

    result = instances.fetch_instances(source)
    typer.echo(f"{result.count} public instances are in {result.folder}")
    print_notes(result.notes)
