"""Options that several commands share."""

from collections.abc import Sequence
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from osa_runner.errors import OsaError


class Format(StrEnum):
    """How rows are printed."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    MARKDOWN = "markdown"
    LATEX = "latex"

    @property
    def is_for_reading(self) -> bool:
        """Whether it gets rounded tables. CSV and JSON get every column, unrounded."""
        return self not in (Format.CSV, Format.JSON)


class RunFormat(StrEnum):
    """How one run is printed."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    MARKDOWN = "markdown"
    LATEX = "latex"
    REPORT = "report"


def many(*names: str, metavar: str, help: str) -> object:
    """An option that may be repeated."""
    return typer.Option(*names, metavar=metavar, help=help, show_default=False)


def whole_number(text: str) -> int:
    """Large counts are often written as 1e6."""
    with suppress(ValueError):
        if (number := float(text)).is_integer():
            return int(text) if text.isdecimal() else int(number)
    raise typer.BadParameter(f"'{text}' is not a whole number")


Texts = list[str] | None

FormatOption = Annotated[
    Format, typer.Option("--format", case_sensitive=False, help="How to print.")
]
RunFormatOption = Annotated[
    RunFormat,
    typer.Option("--format", case_sensitive=False, help="How to print; report is the full text."),
]
DbOption = Annotated[
    str | None,
    typer.Option(
        "--db", metavar="PATH|URL", help="The database.  [default: $OSA_DB, or else runs.db]"
    ),
]
InstanceArgument = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE",
        help="A workbook, an instance file, or a name from `osa instances list`.",
    ),
]
IterationsOption = Annotated[
    int | None,
    typer.Option(metavar="N", parser=whole_number, help="Stop a run after this many iterations."),
]
TimeLimitOption = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="Stop a run after this many seconds.")
]
JobsOption = Annotated[
    int | None,
    typer.Option("--jobs", "-j", metavar="N", help="Worker processes.  [default: all cores]"),
]
WeightOption = Annotated[
    Texts,
    many(
        "--weight",
        "-w",
        metavar="KIND=VALUE",
        help="Change what a broken wish or overuse costs, as in not_sharing=40 or overuse=3. "
        "Repeatable.",
    ),
]
PointOption = Annotated[
    int | None,
    typer.Option(
        "--point",
        metavar="N",
        help="Show or write this point of a pareto run's front, in place of its own allocation.",
    ),
]
OutputOption = Annotated[
    Path | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="A .xlsx or .html file gets the plan, to read and share. For programs, .csv is "
        "entity,room; .out is the course format; .txt is the report.",
    ),
]
StartOption = Annotated[
    Path | None,
    typer.Option(
        metavar="ALLOCATION",
        help="The file of today's rooms. -p move_penalty=N charges for each move from them.",
    ),
]
MaxMovesOption = Annotated[
    int | None,
    typer.Option(metavar="N", min=0, help="At most this many may leave today's rooms."),
]
ParamOption = Annotated[
    Texts,
    many("--param", "-p", metavar="NAME=VALUE", help="An algorithm's parameter. Repeatable."),
]
MovePenaltyOption = Annotated[
    Texts,
    typer.Option(
        "--param",
        "-p",
        metavar="move_penalty=N",
        help="The charge for each move from today's rooms.",
    ),
]
CertificateOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Write the proof of the lower bound, for `osa check-proof`."),
]
NameOption = Annotated[
    str | None, typer.Option("--name", metavar="NAME", help="The campaign's name.")
]
YesOption = Annotated[bool, typer.Option("--yes", "-y", help="Do not ask first.")]
SeedOption = Annotated[int, typer.Option(metavar="N", help="The random seed.")]
WideOption = Annotated[
    bool,
    typer.Option(
        "--wide", help="Give each instance a row and each configuration a column, with mean ranks."
    ),
]
ByOption = Annotated[
    str | None,
    typer.Option(metavar="PARAMETER", help="As --wide, with a column for each value of this."),
]
IntervalsOption = Annotated[bool, typer.Option("--ci", help="Show confidence intervals in tables.")]
BaselineOption = Annotated[
    str | None, typer.Option(metavar="CONFIG", help="Test the others against this configuration.")
]
AlphaOption = Annotated[
    float, typer.Option(metavar="LEVEL", help="The significance level of tests and intervals.")
]
MetricOption = Annotated[
    str,
    typer.Option(
        metavar="COLUMN",
        help="What to compare: a numeric column of `osa runs`, such as seconds; gap, the per cent "
        "above the best known or seen; or hypervolume, the area that a run's front dominates.",
    ),
]
ReferenceOption = Annotated[
    Texts,
    many(
        "--reference",
        metavar="[INSTANCE=]X,Y",
        help="Fix the hypervolume's reference point: the space penalty, then the soft penalty. "
        "In a reorganisation: the people moved, then the penalty without the charge for moves. "
        "Repeatable.",
    ),
]


def own_or_group_db(context: typer.Context, db: str | None) -> str | None:
    """`--db` counts before a subcommand's name too; to ignore it would hit the wrong database."""
    group = context.parent.params if context.parent else {}
    for name, value in group.items():
        if name != "db" and value not in (None, False, (), [], Format.TABLE):
            raise OsaError(f"--{name} does not go before '{context.info_name}'")
    return db or group.get("db")


def assignments(texts: Sequence[str] | None) -> dict[str, list[str]]:
    """`NAME=V1,V2` options. A name that is given twice gets the values of both."""
    found: dict[str, list[str]] = {}
    for text in texts or ():
        name, _, values = text.partition("=")
        listed = [value.strip() for value in values.split(",")]
        if not name.strip() or not all(listed):
            raise OsaError(f"expected NAME=VALUE or NAME=V1,V2, not '{text}'")
        found.setdefault(name.strip().lower().replace("-", "_"), []).extend(listed)
    return found


def weights_of(texts: Sequence[str] | None) -> dict[str, float]:
    """`--weight` options."""
    weights = {}
    for name, values in assignments(texts).items():
        try:
            (weights[name],) = map(float, values)
        except ValueError:
            raise OsaError(f"weight {name} takes one number, not '{','.join(values)}'") from None
    return weights
