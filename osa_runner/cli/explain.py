"""`osa explain`."""

from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format

if TYPE_CHECKING:
    from osa_runner.services.explain.rows import Comparison, Explanation, RoomExplanation

MOST_LINES = 40
"""A longer list is cut short in the terminal."""
_PARTS = {"space_penalty": "space", "soft_penalty": "wishes", "move_penalty": "moves"}


class AnswerFormat(StrEnum):
    """How an answer is printed."""

    TABLE = "table"
    JSON = "json"


def explain(
    instance: o.InstanceArgument,
    who: Annotated[
        str | None, typer.Option(metavar="NAME", help="Ask why this person is not in --room.")
    ] = None,
    room: Annotated[str | None, typer.Option(metavar="NAME", help="The room for --who.")] = None,
    start: o.StartOption = None,
    max_moves: o.MaxMovesOption = None,
    time_limit: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help="The most time to look for a conflict, and again to try --room.  [default: 60]",
        ),
    ] = None,
    allocation: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Ask about the plan in this file.")
    ] = None,
    run_id: Annotated[
        int | None,
        typer.Option(
            "--run", metavar="ID", help="Ask about this stored run, with its own scoring."
        ),
    ] = None,
    algorithm: Annotated[
        str | None,
        typer.Option(
            "--algorithm", "-a", metavar="NAME", help="The algorithm that makes the plan."
        ),
    ] = None,
    param: o.ParamOption = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="That algorithm's random seed.")
    ] = None,
    iterations: o.IterationsOption = None,
    weight: o.WeightOption = None,
    db: o.DbOption = None,
    format: Annotated[
        AnswerFormat, typer.Option("--format", case_sensitive=False, help="How to print.")
    ] = AnswerFormat.TABLE,
) -> None:
    """Say why no plan is feasible, or why someone is not in a room.

    It gives hard constraints that cannot all hold, none of them spare. With --who and --room, it
    says what forbids that room, or what forcing it would cost and break in the plan that
    `osa solve` gives with the same options. The exit status is 0 only if what was asked is shown
    to be feasible.
    """
    from osa_runner.cli.flags import with_flags
    from osa_runner.cli.output import print_record
    from osa_runner.cli.progress import progress_bar
    from osa_runner.services.explain import answer, rows

    request = rows.ExplainRequest(
        instance=instance,
        who=who,
        room=room,
        start=start,
        max_moves=max_moves,
        time_limit=time_limit,
        allocation=allocation,
        run_id=run_id,
        algorithm=algorithm,
        params=o.assignments(param),
        seed=seed,
        iterations=iterations,
        weights=o.weights_of(weight),
        db=db,
    )
    with progress_bar(tell_failure=False) as on_progress:
        result = answer.explain(request, on_progress)
    result["remark"] = result["remark"].replace("`time_limit`", with_flags("`time_limit`"))
    if format == AnswerFormat.JSON:
        print_record(result, Format.JSON)
    else:
        _print(result)
    if result["status"] != rows.FEASIBLE:
        raise typer.Exit(1)


def _print(result: "Explanation") -> None:
    from osa_runner.cli.output import paragraph

    paragraph(result["summary"])
    _print_list("", (_with(reason["sentence"], reason["place"]) for reason in result["reasons"]))
    _print_list("These facts bear on it:", result["facts"])
    comparison = cast("RoomExplanation", result).get("comparison")
    if comparison and comparison["moves"]:
        _print_comparison(comparison)
    if result["remark"]:
        print()
        paragraph(result["remark"])
    if comparison and comparison["run"] is not None:
        paragraph(f"The plan is that of run {comparison['run']}.")


def _print_comparison(comparison: "Comparison") -> None:
    from osa_runner.cli.output import paragraph, print_rows
    from osa_runner.services.presentation import plain_text

    plan, forced, change = (
        dict(comparison["plan"]),
        dict(comparison["forced"]),
        comparison["change"],
    )
    print()
    print_rows(
        [
            {"penalty": name, "plan": plan[key], "forced": forced[key], "change": change[key]}
            for key, name in (_PARTS | {"penalty": "in all"}).items()
            if plan[key] is not None
        ],
        ("penalty", "plan", "forced", "change"),
        Format.TABLE,
    )
    broken = (
        _with(
            f"{wish['sentence']} {wish['instead']}",
            f"cost {plain_text(wish['change'])}",
            wish["place"],
        )
        for wish in comparison["breaks"]
    )
    _print_list("It breaks these wishes:", broken)
    mended = (
        _with(wish["sentence"], f"saves {plain_text(abs(wish['change']))}", wish["place"])
        for wish in comparison["mends"]
    )
    _print_list("It mends these:", mended)
    print()
    moves = comparison["moves"]
    paragraph("These rooms differ from the plan:" if moves[1:] else "Nobody else changes room:")
    rooms = [{"who": move["entity"], "plan": move["from"], "forced": move["to"]} for move in moves]
    print_rows(rooms, ("who", "plan", "forced"), Format.TABLE)


def _with(sentence: str, *remarks: str) -> str:
    return f"{sentence} ({'; '.join(filter(None, remarks))})" if any(remarks) else sentence


def _print_list(heading: str, items: Iterable[str]) -> None:
    from osa_runner.cli.output import paragraph
    from osa_runner.cli.wrapping import screen_width, wrapped
    from osa_runner.services.presentation import plain_text

    if not (lines := list(items)):
        return
    if heading:
        print()
        paragraph(heading)
    if len(lines) > MOST_LINES:
        lines[MOST_LINES:] = [f"and {len(lines) - MOST_LINES:,} more, which --format json lists"]
    for line in lines:
        print("  - " + "\n    ".join(wrapped(plain_text(line), max(screen_width() - 4, 20))))
