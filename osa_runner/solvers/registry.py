"""The algorithms by name."""

from __future__ import annotations

from typing import Any

from osa_runner.errors import OsaError, suggest
from osa_runner.solvers import anneal, constructive, local_search, proving
from osa_runner.solvers.algorithm import Algorithm
from osa_runner.solvers.parameters import MOVE_PENALTY, Derived

BUILT_IN: dict[str, Algorithm] = {
    algorithm.name: algorithm
    for family in (anneal, proving, constructive, local_search)
    for algorithm in family.ALGORITHMS
}

DEFAULT = "anneal"


def find(name: str) -> Algorithm:
    """The algorithm of that name, in any letter case."""
    algorithm = BUILT_IN.get(name.strip().lower())
    if algorithm is None:
        raise OsaError(f"unknown algorithm '{name}': {suggest(name, BUILT_IN)}")
    return algorithm


def algorithm_rows() -> list[dict[str, Any]]:
    """Each algorithm with its defaults; one that depends on the instance is given as its rule."""
    return [
        {
            "name": algorithm.name,
            "summary": algorithm.summary,
            "params": {
                p.name: str(p.default) if isinstance(p.default, Derived) else p.default
                for p in algorithm.parameters
            },
            "budget": str(algorithm.default_budget) if algorithm.default_budget else None,
            "revision": algorithm.revision,
            "help": {p.name: p.help for p in (*algorithm.parameters, MOVE_PENALTY)},
        }
        for algorithm in BUILT_IN.values()
    ]
