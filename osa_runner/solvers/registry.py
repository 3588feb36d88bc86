"""The algorithms by name."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from osa_runner.errors import OsaError, suggest, warn
from osa_runner.solvers.algorithm import Algorithm
from osa_runner.solvers.anneal import algorithm as anneal
from osa_runner.solvers.baselines import bee_colony, harmony, late_acceptance, memetic, tabu
from osa_runner.solvers.dissertation import constructive, local_search
from osa_runner.solvers.exact import algorithm as proving
from osa_runner.solvers.external.python import installed, python_algorithm
from osa_runner.solvers.parameters import MOVE_PENALTY, Derived

BUILT_IN: dict[str, Algorithm] = {
    algorithm.name: algorithm
    for algorithm in (
        *(*anneal.ALGORITHMS, *proving.ALGORITHMS),
        *(*constructive.ALGORITHMS, *local_search.ALGORITHMS),
        *(method.ALGORITHM for method in (late_acceptance, tabu, memetic, harmony, bee_colony)),
    )
}

DEFAULT = "anneal"


def find(name: str, folder: Path | None = None) -> Algorithm:
    """A built-in or installed algorithm, or `file.py:object` or `module:object` in the folder."""
    if algorithm := BUILT_IN.get(name.strip().lower()):
        return algorithm
    if ":" in name:
        algorithm = python_algorithm(name, folder or Path())
        check_unused(algorithm.name)
        return algorithm
    if name.lower().endswith(".py"):
        raise OsaError(f"say which function or class is the algorithm: {name}:NAME")
    if name not in installed():
        raise OsaError(f"unknown algorithm '{name}': {suggest(name, [*BUILT_IN, *installed()])}")
    return python_algorithm(installed()[name], None, name)


def check_unused(name: str) -> None:
    """Refuse a name under which other code's runs would pass for ours."""
    if name.lower() in BUILT_IN:
        raise OsaError(f"'{name}' is a built-in algorithm; give yours another name")


def _all() -> Iterator[Algorithm]:
    yield from BUILT_IN.values()
    for name in installed().keys() - BUILT_IN.keys():
        try:
            yield find(name)
        except OsaError as error:
            warn(f"the installed algorithm {name} cannot be used: {error}")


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
            "ranges": {p.name: list(p.tune) for p in algorithm.parameters if p.tune},
            "revision": algorithm.revision,
            "help": {p.name: p.help for p in (*algorithm.parameters, MOVE_PENALTY)},
        }
        for algorithm in _all()
    ]
