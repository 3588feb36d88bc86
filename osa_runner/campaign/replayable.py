"""Finding the algorithm that made a stored run."""

from __future__ import annotations

from pathlib import Path

from osa_runner.errors import OsaError
from osa_runner.solvers.algorithm import Algorithm
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.external.command import command_algorithm
from osa_runner.solvers.external.python import python_algorithm
from osa_runner.solvers.external.sources import read_sources
from osa_runner.solvers.registry import BUILT_IN
from osa_runner.store.records import Configuration


def algorithm_of(configuration: Configuration, *, allow_code: bool) -> Algorithm | str:
    """The algorithm that can repeat these runs, or the reason why none can.

    A database may come from anyone, so nothing that it names is imported or run unless allowed.
    """
    name, source = configuration.algorithm, configuration.source
    if source is None:
        if name not in BUILT_IN:
            return f"this release has no algorithm {name}"
        algorithm: Algorithm | str = BUILT_IN[name]
    elif configuration.origin == "imported":
        return f"{name} was imported"
    elif not allow_code:
        return f"{name} is not built in; if you trust the database, pass `allow_code`"
    else:
        algorithm = _outside(configuration)
    if isinstance(algorithm, str):
        return algorithm
    if algorithm.revision != configuration.revision:
        return f"{name} was at revision {configuration.revision} and is at {algorithm.revision}"
    return algorithm.unrepeatable or algorithm


def _outside(configuration: Configuration) -> Algorithm | str:
    """Its files are sought where they were, and then in the current folder."""
    name, source, params = configuration.algorithm, configuration.source or {}, configuration.params
    place, reason = source["place"], ""
    for folder in (place["folder"] and Path(place["folder"]), Path()):
        try:
            if "command" in source:
                grid = {key: [value] for key, value in params.items()}
                found = command_algorithm(name, source["command"], grid, folder, place["files"])
            elif read_sources(place["reference"], folder).hashes == source["files"]:
                found = python_algorithm(place["reference"], folder, name)
            else:
                raise OsaError("it has changed")
            budget = Budget(configuration.iteration_limit, configuration.time_limit)
            if found.source and found.source(params, budget)["files"] == source["files"]:
                return found
            raise OsaError("it has changed")
        except OsaError as error:
            reason = reason or str(error)
    return f"the code of {name} is not to be had ({reason})"
