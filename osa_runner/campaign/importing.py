"""Storing allocations that were made elsewhere."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from osa_runner.campaign.execution.provenance import environment
from osa_runner.campaign.execution.result import score_values
from osa_runner.errors import OsaError, encodable, plural
from osa_runner.formats.allocation.any_file import read_rooms
from osa_runner.problem.evaluate import score
from osa_runner.problem.instance import Instance
from osa_runner.store import codec, database
from osa_runner.store.backends.location import Db
from osa_runner.store.filters import Filters
from osa_runner.store.records import DONE, Configuration, Result
from osa_runner.store.stored_run import stored_runs
from osa_runner.store.view import open_view
from osa_runner.store.writer import Writer


def store_allocations(
    db: Db,
    campaign: str,
    instance: Instance,
    configuration: Configuration,
    files: Sequence[Path],
    given_seeds: Sequence[int] | None,
    max_moves: int | None = None,
) -> tuple[Filters, int]:
    """Score and store all the files or none. Returns their filters, and how many are new.

    Without a seed for each, the files get the lowest seeds that are free. An imported run is
    scored without a limit on moves, so a file with more than `max_moves` is refused.
    """
    made = [_values_of(file, instance, configuration, max_moves) for file in files]
    with database.writing(db) as connection:
        with open_view(db) as view:
            configuration = view.as_stored(configuration)
        writer = Writer(connection)
        (cell,) = writer.register([(instance, configuration)])
        with open_view(db) as view:
            found = stored_runs(view, Filters(cells=[cell]))
            stored = {run.result.seed: run.result.values for run in found}
        seeds = given_seeds or _seeds_for(made, stored)
        for seed, values, file in zip(seeds, made, files, strict=True):
            if seed in stored and stored[seed]["allocation"] != values["allocation"]:
                name = configuration.algorithm
                raise OsaError(f"{file}: {name} already has another allocation under seed {seed}")
        results = [
            (
                cell,
                Result.of(seed, environment(), **values).sealed(
                    instance.digest, configuration.digest
                ),
            )
            for seed, values in zip(seeds, made, strict=True)
        ]
        writer.store(writer.launch(campaign, None), results)
    return Filters(cells=[cell], seeds=np.sort(seeds)), len(set(seeds) - stored.keys())


def _values_of(
    file: Path, instance: Instance, configuration: Configuration, max_moves: int | None
) -> dict[str, Any]:
    allocation = read_rooms(file, instance)
    today = configuration.today
    moves = len(today.moved(allocation)) if today else 0
    if max_moves is not None and moves > max_moves:
        raise OsaError(
            f"{file} has {plural(moves, 'move')}, but max_moves is {max_moves}, so nothing was "
            "imported; leave out the file or the parameter"
        )
    found = score(instance, allocation, configuration.weights, today)
    return score_values(found) | {
        "status": DONE,
        "allocation": codec.encode_allocation(allocation, instance.rooms),
        "note": f"imported from {encodable(file.name)}",
    }


def _seeds_for(
    made: Sequence[Mapping[str, object]], stored: Mapping[int, Mapping[str, object]]
) -> list[int]:
    """A file of the same name and allocation keeps its seed: importing twice adds nothing."""
    known: dict[object, list[int]] = {}
    for seed, values in stored.items():
        known.setdefault((values["note"], values["allocation"]), []).append(seed)
    free = (seed for seed in itertools.count() if seed not in stored)
    earlier = (known.get((values["note"], values["allocation"])) for values in made)
    return [seeds.pop(0) if seeds else next(free) for seeds in earlier]
