"""`osa runs import`: scoring and storing allocations that were made elsewhere."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from osa_runner.campaign.importing import store_allocations
from osa_runner.campaign.reorganising import move_terms
from osa_runner.campaign.spec.model import checked_name
from osa_runner.campaign.spec.seeds import Seeds, seeds_in_order
from osa_runner.catalog.resolve import resolve_one
from osa_runner.errors import OsaError, plural, warn
from osa_runner.grids import grid_of
from osa_runner.paths import PathLike, expanded
from osa_runner.problem.constraints import Weights
from osa_runner.services.evaluate import start_of
from osa_runner.solvers import registry
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.parameters import MAX_MOVES, MOVE_PENALTY, Parameter, Value
from osa_runner.store.filters import Filters
from osa_runner.store.records import Configuration


@dataclass(frozen=True, kw_only=True)
class ImportRequest:
    """The files, and how they were made, by the user's word. See `osa_runner.import_runs`."""

    instance: str
    files: Sequence[PathLike]
    algorithm: str
    params: Mapping[str, object] = field(default_factory=dict)
    seeds: Seeds | None = None
    iterations: int | None = None
    time_limit: float | None = None
    weights: Mapping[str, float] = field(default_factory=dict)
    start: PathLike | None = None
    name: str
    db: PathLike | None = None


@dataclass(frozen=True)
class ImportResult:
    """The runs of the files, of which some may have been stored before."""

    filters: Filters
    files: int
    new: int


def import_runs(request: ImportRequest) -> ImportResult:
    """Store all of the files or none."""
    algorithm, campaign = checked_name(request.algorithm), checked_name(request.name)
    registry.check_unused(algorithm)
    if not (files := [Path(file) for file in expanded(request.files)]):
        raise OsaError("give one or more files")
    seeds = None if request.seeds is None else seeds_in_order(request.seeds)
    if seeds is not None and len(seeds) != len(files):
        raise OsaError(
            f"{plural(len(seeds), 'seed')} for {plural(len(files), 'file')}: give a seed for each. "
            "A lone number is a count, so seed 7 alone is 7-7"
        )
    params = {name: _one_value(name, values) for name, values in grid_of(request.params).items()}
    charge = {name: value for name, value in params.items() if name == MOVE_PENALTY.name}
    instance, budget = resolve_one(request.instance), Budget(request.iterations, request.time_limit)
    if today := start_of(instance, request.start, charge):
        params |= move_terms(instance, today.rooms, charge)
    configuration = Configuration(
        algorithm=algorithm,
        revision=0,
        params=params,
        weights=Weights.of(request.weights),
        iteration_limit=budget.iterations,
        time_limit=budget.time_limit,
        start=today.rooms.tolist() if today else None,
        source={"imported": True},
    )
    max_moves = _stated_limit(params) if today else None
    filters, new = store_allocations(
        request.db, campaign, instance, configuration, files, seeds, max_moves
    )
    return ImportResult(filters, len(files), new)


def _stated_limit(params: Mapping[str, Value]) -> int | None:
    """An outside solver may have a parameter of the same name that counts no moves."""
    if MAX_MOVES.name not in params:
        return None
    try:
        return int(MAX_MOVES.parse(params[MAX_MOVES.name]))
    except OsaError:
        warn(f"{MAX_MOVES.name} is only recorded, since its value is not a number of moves")
        return None


def _one_value(name: str, values: Sequence[object]) -> Value:
    """A number if it reads as one, since nothing declares the types of an outside solver."""
    if len(values) > 1:
        raise OsaError(f"parameter {name} takes one value here")
    with contextlib.suppress(OsaError):
        return Parameter(name, float, 0).parse(values[0])
    return values[0] if isinstance(values[0], bool) else Parameter(name, str, "").parse(values[0])
