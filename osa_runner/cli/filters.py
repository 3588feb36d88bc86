"""The options that choose runs. They are declared once, for every command that reads runs."""

import functools
import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from osa_runner.cli import options as o

if TYPE_CHECKING:
    from osa_runner.services.query import Filters


def _filters(
    instance: Annotated[
        o.Texts,
        o.many("--instance", "-i", metavar="GLOB", help="Only these instances. Repeatable."),
    ] = None,
    algorithm: Annotated[
        o.Texts,
        o.many("--algorithm", "-a", metavar="GLOB", help="Only these algorithms. Repeatable."),
    ] = None,
    campaign: Annotated[
        o.Texts,
        o.many("--campaign", "-c", metavar="GLOB", help="Only these campaigns. Repeatable."),
    ] = None,
    param: Annotated[
        o.Texts,
        o.many(
            "--param",
            "-p",
            metavar="NAME=VALUE",
            help="Only with this parameter or budget. Repeatable.",
        ),
    ] = None,
    feasible: Annotated[bool, typer.Option("--feasible", help="Only feasible runs.")] = False,
    where: Annotated[
        o.Texts,
        o.many(
            "--where",
            metavar="CONDITION",
            help="Only where this holds, as in 'penalty < 300 and seed >= 5'.",
        ),
    ] = None,
    latest: Annotated[
        bool,
        typer.Option("--latest", help="Only the configurations of each campaign's latest launch."),
    ] = False,
) -> "Filters":
    """Each parameter here is an option of every command that is marked `takes_filters`."""
    from osa_runner.services.query import run_filters

    return run_filters(
        instance=instance or None,
        algorithm=algorithm or None,
        campaign=campaign or None,
        params=o.assignments(param),
        feasible=feasible or None,
        where=where or None,
        latest=latest,
    )


def takes_filters(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the filter options in place of the command's parameter `filters`."""
    options = inspect.signature(_filters).parameters

    @functools.wraps(command)
    def with_filters(**given: Any) -> None:
        chosen = {name: given.pop(name) for name in options}
        command(filters=_filters(**chosen), **given)

    parameters = [
        shown.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for own in inspect.signature(command).parameters.values()
        for shown in (options.values() if own.name == "filters" else [own])
    ]
    with_filters.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_filters.__annotations__ = {shown.name: shown.annotation for shown in parameters}
    return with_filters
