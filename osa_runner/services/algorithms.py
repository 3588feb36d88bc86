"""`osa algorithms`: the algorithms that can be named, with their parameters."""

from __future__ import annotations

from typing import Annotated, TypedDict

from osa_runner.solvers import registry
from osa_runner.solvers.algorithm import Algorithm
from osa_runner.solvers.parameters import Derived, Value
from osa_runner.store import run_row as run
from osa_runner.store.columns import RowSet, columns_of

DEFAULT_ALGORITHM = registry.DEFAULT
"""The one that `solve` uses unless it is told otherwise."""


class AlgorithmRow(TypedDict):
    """One algorithm."""

    name: run.AlgorithmName
    summary: Annotated[str, "What it does, in a line."]
    params: Annotated[
        dict[str, Value], "Each parameter's default, or its rule where it depends on the instance."
    ]
    budget: Annotated[str | None, "Its default budget. A constructive heuristic takes none."]
    ranges: Annotated[dict[str, list[Value]], "The ranges or choices that tuning searches."]
    revision: run.Revision
    help: Annotated[dict[str, str], "What each parameter means."]


def list_algorithms() -> RowSet[AlgorithmRow]:
    """The built-in algorithms, and then those that other packages have installed."""
    return RowSet(columns_of(AlgorithmRow), [_row(found) for found in registry.available()])


def _row(algorithm: Algorithm) -> AlgorithmRow:
    parameters = algorithm.parameters
    return AlgorithmRow(
        name=algorithm.name,
        summary=algorithm.summary,
        params={
            p.name: str(p.default) if isinstance(p.default, Derived) else p.default
            for p in parameters
        },
        budget=str(algorithm.default_budget) if algorithm.default_budget else None,
        ranges={p.name: list(p.tune) for p in parameters if p.tune},
        revision=algorithm.revision,
        help={p.name: p.help for p in (*parameters, *algorithm.move_parameters)},
    )
