"""Which stored campaigns can be resumed from the database alone.

A database may come from anyone, so only built-in algorithms qualify, and nothing that it names is
imported or read.
"""

from __future__ import annotations

from osa_runner.errors import OsaError, require
from osa_runner.solvers.algorithm import Algorithm
from osa_runner.solvers.registry import BUILT_IN
from osa_runner.store.records import Configuration
from osa_runner.store.unfinished import standing_plans
from osa_runner.store.view import DatabaseView


def built_in_algorithm(configuration: Configuration) -> Algorithm:
    """The algorithm that makes exactly these runs. Any that is not ours is refused."""
    name = configuration.algorithm
    if configuration.source is not None:
        raise OsaError(f"{name} is not built in, and the browser never runs other code")
    if (algorithm := BUILT_IN.get(name)) is None:
        raise OsaError(f"this release has no algorithm {name}")
    if algorithm.revision != configuration.revision:
        raise OsaError(
            f"it was planned with revision {configuration.revision} of {name}, and this release "
            f"has revision {algorithm.revision}"
        )
    if algorithm.needs:
        require(*algorithm.needs, f"the algorithm {name}")
    return algorithm


def planned_algorithms(view: DatabaseView, campaign: int) -> dict[int, Algorithm]:
    """By the row id of each planned configuration. Raises if the campaign cannot be resumed."""
    algorithms = {}
    plans = standing_plans(view, [campaign])
    for row in sorted({row for cells in plans.values() for _, row in cells}):
        configuration = view.configurations[row]
        algorithms[row] = algorithm = built_in_algorithm(configuration)
        if not view.intact(row):
            raise OsaError(f"stored configuration {row} has been changed")
        for name, value in configuration.params.items():  # Kernels check no bounds.
            algorithm.parameter(name).parse(value)
    return algorithms
