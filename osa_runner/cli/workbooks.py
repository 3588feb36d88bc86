"""`osa instances template` and `osa instances convert`."""

from pathlib import Path
from typing import Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format
from osa_runner.errors import OsaError


def _output_option(argument: str) -> object:
    return typer.Option("--output", "-o", metavar=argument, help=f"The same as giving {argument}.")


def _either(argument: Path | None, option: Path | None) -> Path | None:
    if argument and option:
        raise OsaError(f"name one file to write, not both {argument} and {option}")
    return argument or option


def template(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="FILE",
            help="A new .xlsx file, or a new folder for CSV files.  [default: building.xlsx]",
        ),
    ] = None,
    output: Annotated[Path | None, _output_option("FILE")] = None,
    seats: Annotated[
        bool,
        typer.Option(
            "--seats", help="Count seats, not areas. With --rooms, you fill in the seats."
        ),
    ] = False,
    rooms: Annotated[
        Path | None,
        typer.Option(
            metavar="LIST",
            help="Take the rooms from a COBie workbook or a Revit room schedule, with no example.",
        ),
    ] = None,
    category: Annotated[
        o.Texts,
        o.many(
            "--category",
            metavar="NAME",
            help="Which rooms of the list to take: a category or a glob. It may be repeated. "
            "Without it, the list's categories are shown.",
        ),
    ] = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """Write a workbook to fill in with people, rooms and wishes.

    It has drop-down lists and a small example. A file that exists is never overwritten.
    """
    from osa_runner.cli.output import paragraph, print_notes, print_record, print_rows
    from osa_runner.services import template as service

    request = service.TemplateRequest(
        file=_either(file, output), seats=seats, rooms=rooms, categories=category or ()
    )
    result = service.template(request)
    row = result.row
    if not format.is_for_reading:
        print_record(row, format)
    elif row["file"] is None:
        print_rows(row["categories"], list(service.CategoryRow.__annotations__), format)
    else:
        for sentence in result.summary:
            paragraph(sentence)
        print(f"Fill it in, save it, and run:\n  {result.next_command}")
    print_notes(result.notes)
    if row["file"] is None:
        raise OsaError(service.NOTHING_CHOSEN)


def convert(
    source: o.InstanceArgument,
    target: Annotated[
        Path | None,
        typer.Argument(
            metavar="TARGET", help="A new .xlsx or .txt file, or a new folder for CSV files."
        ),
    ] = None,
    output: Annotated[Path | None, _output_option("TARGET")] = None,
    numbered: Annotated[
        bool,
        typer.Option(
            "--numbered",
            help="Keep only what other programs read: no names, no weights of single wishes, and "
            "no rooms of today.",
        ),
    ] = False,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """Convert between workbooks, CSV folders and numbered files.

    A file that exists is never overwritten.
    """
    from osa_runner.cli.output import paragraph, print_notes, print_record
    from osa_runner.services import convert as service

    if (file := _either(target, output)) is None:
        raise OsaError("name the file to write too, as in: osa instances convert small small.xlsx")
    result = service.convert(service.ConvertRequest(instance=source, file=file, numbered=numbered))
    if format.is_for_reading:
        paragraph(f"Wrote {result.row['file']}.")
    else:
        print_record(result.row, format)
    print_notes(result.notes)
