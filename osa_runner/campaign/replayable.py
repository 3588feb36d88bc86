"""Finding the algorithm that made a stored run."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from osa_runner.campaign.unpacking import local_reference, unpack
from osa_runner.errors import OsaError
from osa_runner.solvers.algorithm import Algorithm
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.external.command import command_algorithm
from osa_runner.solvers.external.python import python_algorithm
from osa_runner.solvers.external.sources import read_sources
from osa_runner.solvers.registry import BUILT_IN
from osa_runner.store.records import Configuration


def algorithm_of(
    configuration: Configuration, stored: Mapping[str, bytes], scratch: Path, *, allow_code: bool
) -> Algorithm | str:
    """The algorithm that can repeat these runs, or the reason why none can.

    A database may come from anyone, so nothing that it names is imported or run unless allowed.
    The `stored` text of its code may then be unpacked in the folder `scratch`.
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
        algorithm = _outside(configuration, stored, scratch / str(configuration.code_digest))
    if isinstance(algorithm, str):
        return algorithm
    if algorithm.revision != configuration.revision:
        return f"{name} was at revision {configuration.revision} and is at {algorithm.revision}"
    return algorithm.unrepeatable or algorithm


def _outside(
    configuration: Configuration, stored: Mapping[str, bytes], copy: Path
) -> Algorithm | str:
    """Its files are sought where they were, then in the current folder, then in the database.

    The originals come first, since code may read data that lies beside it.
    """
    name, source, params = configuration.algorithm, configuration.source or {}, configuration.params
    place, reason = source["place"], ""
    for folder in (place["folder"] and Path(place["folder"]), Path(), *([copy] if stored else [])):
        try:
            if folder is copy:
                unpack(stored, configuration, copy)
            if "command" in source:
                grid = {key: [value] for key, value in params.items()}
                found = command_algorithm(name, source["command"], grid, folder, place["files"])
            else:
                reference = local_reference(configuration) if folder is copy else place["reference"]
                if read_sources(reference, folder).hashes != source["files"]:
                    raise OsaError("it has changed")
                found = python_algorithm(reference, folder, name)
            budget = Budget(configuration.iteration_limit, configuration.time_limit)
            if found.source and found.source(params, budget)["files"] == source["files"]:
                return found
            raise OsaError("it has changed")
        except OsaError as error:
            reason = reason or str(error)
    return f"the code of {name} is not to be had ({reason})"
