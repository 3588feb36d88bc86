"""Functions that make runs."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from osa_runner.api.arguments import PathLike, file_of, path_of, text_of, texts_of
from osa_runner.api.querying import runs_frame
from osa_runner.errors import warn
from osa_runner.paths import expanded

if TYPE_CHECKING:
    import pandas as pd

    from osa_runner.campaign.plan import Plan
    from osa_runner.store.filters import Filters


def run(
    campaign_file: PathLike | None = None,
    *,
    instances: PathLike | Sequence[PathLike] = (),
    algorithms: str | Sequence[str] = (),
    params: Mapping[str, object] | None = None,
    seeds: int | str | Iterable[int] | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    weights: Mapping[str, float] | None = None,
    start: PathLike | None = None,
    name: str | None = None,
    jobs: int | None = None,
    retry_failed: bool = False,
    scheduler: str | None = None,
    shard: str | None = None,
    db: PathLike | None = None,
) -> pd.DataFrame:
    """Run a campaign, as `osa run` does, and return its runs. A list in `params` is a grid."""
    from osa_runner.campaign.plan import make_plan
    from osa_runner.campaign.spec.reader import spec_of

    spec = spec_of(campaign_file).changed(
        instances=texts_of(instances),
        algorithms=texts_of(algorithms),
        params=params,
        seeds=seeds,
        iterations=iterations,
        time_limit=time_limit,
        weights=weights,
        start=path_of(start),
        name=name,
    )
    options = {"jobs": jobs, "scheduler": scheduler, "retry_failed": retry_failed}
    return runs_frame(db, _launch(make_plan(spec, shard=shard), db, **options))


def solve(
    instance: PathLike,
    algorithm: str | None = None,
    *,
    params: Mapping[str, object] | None = None,
    seed: int = 0,
    iterations: int | None = None,
    time_limit: float | None = None,
    weights: Mapping[str, float] | None = None,
    start: PathLike | None = None,
    file: PathLike | None = None,
    db: PathLike | None = None,
) -> dict[str, Any]:
    """Make one run, store it, and return it as `show` does. `file` is written as by `-o`."""
    from osa_runner.campaign.single import single_plan
    from osa_runner.store.directory import open_directory
    from osa_runner.store.stored_run import stored_runs

    plan = single_plan(
        text_of(instance),
        None if algorithm is None else text_of(algorithm),
        seed,
        params=params,
        iterations=iterations,
        time_limit=time_limit,
        weights=weights,
        start=path_of(start),
        output=(output := path_of(file)),
    )
    filters = _launch(plan, db, jobs=1, retry_failed=True)
    with open_directory(db) as directory:
        (stored,) = stored_runs(directory, filters)
        if output:
            stored.write(output, plan.cells[0].instance)
        return stored.as_dict(plan.cells[0].instance)


def evaluate(
    instance: PathLike,
    allocation: PathLike | Sequence[int] | Mapping[int, int],
    *,
    weights: Mapping[str, float] | None = None,
    start: PathLike | None = None,
    params: Mapping[str, object] | None = None,
) -> dict[str, Any]:
    """Score an allocation: a file, room ids by entity id, or a list of them in the file's order."""
    from osa_runner.campaign.single import scoring
    from osa_runner.formats.allocation.reader import read_allocation
    from osa_runner.problem.evaluate import score

    problem, chosen, today = scoring(text_of(instance), weights or {}, path_of(start), params or {})
    if isinstance(allocation, str | os.PathLike):
        rooms = read_allocation(file_of(allocation), problem)
    else:
        rooms = problem.allocation_from(allocation)
    return score(problem, rooms, chosen, today).as_dict()


def import_runs(
    instance: PathLike,
    files: PathLike | Sequence[PathLike],
    algorithm: str = "imported",
    *,
    params: Mapping[str, object] | None = None,
    seeds: int | str | Iterable[int] | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    weights: Mapping[str, float] | None = None,
    start: PathLike | None = None,
    name: str = "imported",
    db: PathLike | None = None,
) -> pd.DataFrame:
    """Score and store allocation files that were made elsewhere, and return their runs."""
    from osa_runner.campaign import importing
    from osa_runner.problem.constraints import Weights
    from osa_runner.solvers.budget import Budget

    origin = importing.Origin(
        algorithm,
        params or {},
        Budget(iterations, time_limit),
        seeds,
        path_of(start),
    )
    paths, scoring = list(map(Path, expanded(texts_of(files)))), Weights.of(weights or {})
    return runs_frame(
        db, importing.import_runs(db, text_of(instance), paths, origin, scoring, name)[0]
    )


def tune(
    campaign_file: PathLike | None = None,
    *,
    algorithm: str | None = None,
    instances: PathLike | Sequence[PathLike] = (),
    test_instances: PathLike | Sequence[PathLike] = (),
    params: Mapping[str, object] | None = None,
    ranges: Mapping[str, Sequence[object]] | None = None,
    trials: int = 40,
    total_time: float | None = None,
    seeds: int | str | Iterable[int] | None = None,
    test_seeds: int = 10,
    iterations: int | None = None,
    time_limit: float | None = None,
    weights: Mapping[str, float] | None = None,
    start: PathLike | None = None,
    name: str | None = None,
    file: PathLike | None = None,
    jobs: int | None = None,
    db: PathLike | None = None,
) -> tuple[dict[str, Any], pd.DataFrame]:
    """Tune as `osa tune` does: the winning parameters, and their test against the defaults."""
    from osa_runner.analysis.tables.frames import frame
    from osa_runner.campaign.spec.reader import spec_of
    from osa_runner.tuning import held_out, tuner

    spec = spec_of(campaign_file, seeds=tuner.TRAINING_SEEDS).changed(
        instances=texts_of(instances),
        algorithms=texts_of(algorithm or ()),
        params=params,
        seeds=seeds,
        iterations=iterations,
        time_limit=time_limit,
        weights=weights,
        start=path_of(start),
        name=name,
    )
    options = tuner.Options(texts_of(test_instances), ranges or {}, trials, total_time, test_seeds)
    found = tuner.tune(spec, options, db, path_of(file), jobs=jobs)
    return found.params, frame(found.rows, held_out.COLUMNS)


def algorithms() -> pd.DataFrame:
    """One row for each algorithm, with its parameters' defaults."""
    from osa_runner.analysis.tables.frames import frame
    from osa_runner.solvers.registry import algorithm_rows

    rows = algorithm_rows()
    return frame(rows, list(rows[0]))


def _launch(plan: Plan, db: PathLike | None, **options: Any) -> Filters:
    from osa_runner.campaign.runner import Tally, run_plan
    from osa_runner.solvers.core.cache import ANNOUNCEMENT

    def watch(tally: Tally) -> None:
        if tally.compiling and not tally.made:
            print(ANNOUNCEMENT, file=sys.stderr)

    tally = run_plan(plan, db, watch=watch, **options)
    if tally.interrupted:
        raise KeyboardInterrupt(f"{tally.stored:,} of {tally.planned:,} runs are stored")
    if tally.failed:
        warn(f"{tally.failed:,} of {tally.planned:,} runs failed; `show` gives a run's error")
    return tally.filters
