"""Storing allocations that were made elsewhere."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from osa_runner.campaign.execution.provenance import environment
from osa_runner.campaign.execution.result import score_values
from osa_runner.campaign.single import scoring
from osa_runner.campaign.spec.model import checked_name, grid_of
from osa_runner.campaign.spec.seeds import Seeds, seeds_in_order
from osa_runner.errors import OsaError, encodable, plural
from osa_runner.formats.allocation.reader import read_allocation
from osa_runner.problem.constraints import Weights
from osa_runner.problem.evaluate import score
from osa_runner.solvers import registry
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.parameters import MOVE_PENALTY, Parameter, Value
from osa_runner.store import codec, database
from osa_runner.store.backends.location import Db
from osa_runner.store.directory import open_directory
from osa_runner.store.filters import Filters
from osa_runner.store.records import DONE, Configuration, Result
from osa_runner.store.stored_run import stored_runs
from osa_runner.store.writer import Writer


@dataclass(frozen=True)
class Origin:
    """How the files were made, by the user's word."""

    algorithm: str
    params: Mapping[str, object] = field(default_factory=dict)
    budget: Budget = field(default_factory=Budget)
    seeds: Seeds | None = None
    """One for each file. Without them, files get the lowest free seeds."""
    start: Path | None = None


def import_runs(
    db: Db,
    instance_name: str,
    files: Sequence[Path],
    origin: Origin,
    weights: Weights,
    campaign: str,
) -> tuple[Filters, int]:
    """Score and store the files, all or none. What chooses their runs, and how many are new."""
    name, campaign = checked_name(origin.algorithm), checked_name(campaign)
    registry.check_unused(name)
    params = {key: _value(key, values) for key, values in grid_of(origin.params).items()}
    limits = origin.budget.iterations, origin.budget.time_limit
    charge = {key: value for key, value in params.items() if key == MOVE_PENALTY.name}
    instance, _, today = scoring(instance_name, {}, origin.start, charge)
    start, made = None, []
    if today:
        start = today.rooms.tolist()
        params[MOVE_PENALTY.name] = MOVE_PENALTY.parse(charge.get(MOVE_PENALTY.name, 0))
    configuration = Configuration(name, 0, params, weights, *limits, start, {"imported": True})
    for file in files:
        allocation = read_allocation(file, instance)
        values = score_values(score(instance, allocation, weights, today))
        data = codec.encode_allocation(allocation, instance.rooms)
        note = f"imported from {encodable(file.name)}"
        made.append(values | {"status": DONE, "allocation": data, "note": note})
    given = None if origin.seeds is None else seeds_in_order(origin.seeds)
    if not files:
        raise OsaError("give one or more files")
    if given is not None and len(given) != len(files):
        raise OsaError(
            f"{plural(len(given), 'seed')} for {plural(len(files), 'file')}: give a seed for each. "
            "A lone number is a count, so seed 7 alone is 7-7"
        )

    with database.writing(db) as connection:
        with open_directory(db) as directory:
            configuration = directory.as_stored(configuration)
        writer = Writer(connection)
        (cell,) = writer.register([(instance, configuration)])
        with open_directory(db) as directory:
            found = stored_runs(directory, Filters(cells=[cell]))
            stored = {run.result.seed: run.result.values for run in found}
        seeds = given or _seeds_for(made, stored)
        for seed, values, file in zip(seeds, made, files, strict=True):
            if seed in stored and stored[seed]["allocation"] != values["allocation"]:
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


def _value(name: str, values: Sequence[object]) -> Value:
    if len(values) > 1:
        raise OsaError(f"parameter {name} takes one value here")
    with contextlib.suppress(OsaError):
        return Parameter(name, float, 0).parse(values[0])
    return values[0] if isinstance(values[0], bool) else Parameter(name, str, "").parse(values[0])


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
