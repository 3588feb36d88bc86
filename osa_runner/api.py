"""The Python API: the commands as functions. Each imports what it needs when it is called."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from osa_runner.errors import warn

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from osa_runner.campaign.plan import Plan
    from osa_runner.store.filters import Filters

PathLike = str | os.PathLike[str]


class RunFilters(TypedDict, total=False):
    """The keyword arguments that choose runs. Names may be globs, and a list means any of them."""

    instance: str | Sequence[str]
    algorithm: str | Sequence[str]
    campaign: str | Sequence[str]
    params: Mapping[str, object]
    feasible: bool


def run(
    campaign: PathLike | None = None,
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
    db: PathLike | None = None,
) -> pd.DataFrame:
    """Run a campaign, as `osa run` does, and return its runs. A list in `params` is a grid."""
    from osa_runner.campaign.plan import make_plan
    from osa_runner.campaign.spec_file import spec_of

    spec = spec_of(campaign).changed(
        instances=_texts(instances),
        algorithms=_texts(algorithms),
        params=params,
        seeds=seeds,
        iterations=iterations,
        time_limit=time_limit,
        weights=weights,
        start=start,
        name=name,
    )
    return _runs(db, _launch(make_plan(spec), db, jobs=jobs, retry_failed=retry_failed))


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
    db: PathLike | None = None,
) -> dict[str, Any]:
    """Make one run, store it, and return it as `show` does."""
    from osa_runner.campaign.single import single_plan
    from osa_runner.store.directory import open_directory
    from osa_runner.store.stored_run import stored_runs

    plan = single_plan(
        os.fspath(instance),
        algorithm,
        seed,
        params=params,
        iterations=iterations,
        time_limit=time_limit,
        weights=weights,
        start=start,
    )
    filters = _launch(plan, db, jobs=1, retry_failed=True)
    with open_directory(db) as directory:
        (stored,) = stored_runs(directory, filters)
        return stored.as_dict(plan.cells[0].instance)


def evaluate(
    instance: PathLike,
    allocation: PathLike | Sequence[int],
    *,
    weights: Mapping[str, float] | None = None,
    start: PathLike | None = None,
    params: Mapping[str, object] | None = None,
) -> dict[str, Any]:
    """Score an allocation: a file, or the room id of each entity in the instance file's order."""
    from osa_runner.campaign.single import scoring
    from osa_runner.problem.allocation_file import read_allocation
    from osa_runner.problem.evaluate import score

    problem, chosen, today = scoring(os.fspath(instance), weights or {}, start, params or {})
    if isinstance(allocation, str | os.PathLike):
        rooms = read_allocation(Path(allocation), problem)
    else:
        rooms = problem.allocation_from(allocation)
    return score(problem, rooms, chosen, today).as_dict()


def import_runs(
    instance: PathLike,
    files: PathLike | Sequence[PathLike],
    algorithm: str,
    *,
    params: Mapping[str, object] | None = None,
    seeds: int | str | Iterable[int] | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    weights: Mapping[str, float] | None = None,
    name: str = "imported",
    db: PathLike | None = None,
) -> pd.DataFrame:
    """Score and store allocation files that were made elsewhere, and return their runs."""
    from osa_runner.campaign import importing
    from osa_runner.problem.constraints import Weights
    from osa_runner.solvers.budget import Budget

    origin = importing.Origin(algorithm, params or {}, Budget(iterations, time_limit), seeds)
    paths, scoring = [Path(file) for file in _texts(files)], Weights.of(weights or {})
    return _runs(
        db, importing.import_runs(db, os.fspath(instance), paths, origin, scoring, name)[0]
    )


def tune(
    algorithm: str,
    instances: PathLike | Sequence[PathLike] = (),
    *,
    campaign: PathLike | None = None,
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
    name: str | None = None,
    output: PathLike | None = None,
    jobs: int | None = None,
    db: PathLike | None = None,
) -> tuple[dict[str, Any], pd.DataFrame]:
    """Tune as `osa tune` does: the winning parameters, and their test against the defaults."""
    from osa_runner.analysis.frames import frame
    from osa_runner.campaign.spec_file import spec_of
    from osa_runner.tuning import held_out, tuner

    spec = spec_of(campaign, seeds=tuner.TRAINING_SEEDS).changed(
        instances=_texts(instances),
        algorithms=[algorithm],
        params=params,
        seeds=seeds,
        iterations=iterations,
        time_limit=time_limit,
        weights=weights,
        name=name,
    )
    options = tuner.Options(_texts(test_instances), ranges or {}, trials, total_time, test_seeds)
    found = tuner.tune(spec, options, db, None if output is None else Path(output), jobs=jobs)
    return found.params, frame(found.rows, held_out.COLUMNS)


def runs(
    *,
    sort: str | None = None,
    limit: int | None = None,
    db: PathLike | None = None,
    **filters: Unpack[RunFilters],
) -> pd.DataFrame:
    """One row for each run."""
    return _runs(db, _filters(filters), sort, limit)


def compare(
    *,
    metric: str = "penalty",
    wide: bool = False,
    by: str | None = None,
    baseline: str | None = None,
    alpha: float = 0.05,
    db: PathLike | None = None,
    **filters: Unpack[RunFilters],
) -> pd.DataFrame:
    """One row for each instance and configuration; or, if wide, for each instance."""
    from osa_runner.analysis.comparison import Comparison, Question
    from osa_runner.analysis.frames import frame
    from osa_runner.store.directory import open_directory

    question = Question(metric, wide, by, baseline, alpha=alpha)
    with open_directory(db) as directory:
        comparison = Comparison(directory, _filters(filters), question)
    table = frame(*comparison.data())
    for note in comparison.notes:
        warn(note)
    return table


def show(run_id: int, *, db: PathLike | None = None) -> dict[str, Any]:
    """A run in full: its row, allocation, trace and provenance."""
    from osa_runner.store.directory import open_directory
    from osa_runner.store.stored_run import stored_run

    with open_directory(db) as directory:
        return stored_run(directory, int(run_id)).as_dict()


def export(
    file: PathLike,
    *,
    per_run: bool = False,
    traces: bool = False,
    metric: str = "penalty",
    db: PathLike | None = None,
    **filters: Unpack[RunFilters],
) -> int:
    """Write the comparison, the runs or their traces, as the suffix says; the row count."""
    from osa_runner.analysis.export import export as write
    from osa_runner.store.directory import open_directory

    with open_directory(db) as directory:
        return write(
            directory, _filters(filters), Path(file), per_run=per_run, traces=traces, metric=metric
        )


def plot(
    kind: str,
    file: PathLike | None = None,
    *,
    metric: str = "penalty",
    x: str | None = None,
    target: str | float | None = None,
    by: str | None = None,
    run: int | None = None,
    floors: Sequence[int] = (),
    db: PathLike | None = None,
    **filters: Unpack[RunFilters],
) -> Figure:
    """Draw a figure as `osa plot` does, and save it if a file is named."""
    from osa_runner.analysis.plots import kinds
    from osa_runner.store.directory import open_directory

    goal = None if target is None else str(target)
    request = kinds.Request(kind, metric, x, goal, by, run, tuple(floors))
    with open_directory(db) as directory:
        return kinds.plot(
            directory, _filters(filters), request, None if file is None else Path(file)
        )


def report(
    file: PathLike,
    *,
    baseline: str | None = None,
    alpha: float = 0.05,
    per_campaign: bool = False,
    title: str | None = None,
    db: PathLike | None = None,
    **filters: Unpack[RunFilters],
) -> None:
    """Write tables, tests and figures to one offline HTML file."""
    from osa_runner.analysis.report import Options, write_report
    from osa_runner.store.directory import open_directory

    options = Options(title or Options.title, baseline, alpha, per_campaign)
    with open_directory(db) as directory:
        write_report(directory, _filters(filters), options, Path(file))


def verify(
    *,
    replay: bool = False,
    allow_code: bool = False,
    jobs: int | None = None,
    db: PathLike | None = None,
    **filters: Unpack[RunFilters],
) -> pd.DataFrame:
    """Rescore the stored runs, and make them again if `replay`. One row for each fault found."""
    from osa_runner.analysis.frames import frame
    from osa_runner.campaign.audit import FAULT_COLUMNS, audit

    found = audit(db, _filters(filters), replay=replay, allow_code=allow_code, jobs=jobs)
    for note in found.notes:
        warn(note)
    return frame(found.faults, FAULT_COLUMNS)


def campaigns(*, db: PathLike | None = None) -> pd.DataFrame:
    """One row for each campaign."""
    from osa_runner.analysis.frames import frame
    from osa_runner.store import queries
    from osa_runner.store.directory import open_directory

    with open_directory(db) as directory:
        return frame(queries.campaign_rows(directory), queries.CAMPAIGN_COLUMNS)


def algorithms() -> pd.DataFrame:
    """One row for each algorithm, with its parameters' defaults."""
    from osa_runner.analysis.frames import frame
    from osa_runner.solvers.registry import algorithm_rows

    rows = algorithm_rows()
    return frame(rows, list(rows[0]))


def _launch(plan: Plan, db: PathLike | None, **options: Any) -> Filters:
    from osa_runner.campaign.runner import Tally, run_plan
    from osa_runner.solvers.cache import ANNOUNCEMENT

    def watch(tally: Tally) -> None:
        if tally.compiling and not tally.made:
            print(ANNOUNCEMENT, file=sys.stderr)

    tally = run_plan(plan, db, watch=watch, **options)
    if tally.interrupted:
        raise KeyboardInterrupt(f"{tally.stored:,} of {tally.planned:,} runs are stored")
    if tally.failed:
        warn(f"{tally.failed:,} of {tally.planned:,} runs failed; `show` gives a run's error")
    return tally.filters


def _runs(
    db: PathLike | None, filters: Filters, sort: str | None = None, limit: int | None = None
) -> pd.DataFrame:
    from osa_runner.analysis.frames import frame
    from osa_runner.store import queries
    from osa_runner.store.directory import open_directory

    with open_directory(db) as directory:
        return frame(queries.run_rows(directory, filters, sort, limit), queries.RUN_COLUMNS)


def _filters(given: RunFilters) -> Filters:
    from osa_runner.campaign.spec import grid_of
    from osa_runner.store.filters import Filters

    if unknown := set(given) - set(RunFilters.__annotations__):
        raise TypeError(f"unexpected keyword argument '{unknown.pop()}'")
    return Filters(
        instance=_texts(given.get("instance") or ()),
        algorithm=_texts(given.get("algorithm") or ()),
        campaign=_texts(given.get("campaign") or ()),
        params=grid_of(given.get("params") or {}),
        feasible=given.get("feasible", False),
    )


def _texts(given: PathLike | Iterable[PathLike]) -> list[str]:
    if isinstance(given, str | os.PathLike):
        return [os.fspath(given)]
    return [os.fspath(item) for item in given]
