"""`osa tune`: trials on training instances, then a test of the winner on held-out ones."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from osa_runner.analysis.compare.p_values import Floats
from osa_runner.campaign.execution.executor import Executor, open_executor
from osa_runner.campaign.plan import make_plan
from osa_runner.campaign.runner import run_plan
from osa_runner.campaign.spec.model import Entry, Spec
from osa_runner.catalog.resolve import available, find_files, resolve
from osa_runner.errors import OsaError, require, warn
from osa_runner.files import check_writable
from osa_runner.solvers.core import cache
from osa_runner.store import queries
from osa_runner.store.backends.location import Db
from osa_runner.store.directory import open_directory
from osa_runner.store.records import digest_of
from osa_runner.tuning.campaign_file import write_campaign
from osa_runner.tuning.held_out import conclusion, held_out_rows

TRAINING_SEEDS = 3
_ROUND = 4
"""Trials asked for at once. It is fixed, so that the number of jobs changes nothing."""


@dataclass(frozen=True)
class Options:
    """How to tune. The spec has the algorithm, training instances, seeds and each run's budget."""

    test_instances: Sequence[str] = ()
    ranges: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    trials: int = 40
    total_time: float | None = None
    test_seeds: int = 10


@dataclass(frozen=True)
class Tuned:
    """The winner's parameters (none, if the defaults won), and their test."""

    params: dict[str, Any]
    rows: list[dict[str, Any]]
    conclusion: str


def tune(
    spec: Spec,
    options: Options,
    db: Db,
    output: Path | None,
    *,
    jobs: int | None = None,
    say: Callable[[str], None] = lambda _: None,
) -> Tuned:
    """Tune, test, and write the campaign file if there is a path for it."""
    require("optuna", "tune", "tuning")
    from osa_runner.tuning.space import search_space

    if len(spec.entries) != 1:
        raise OsaError("tuning takes one algorithm: name it with -a")
    if options.trials < 1 or options.test_seeds < 1:
        raise OsaError("tuning needs at least one trial and one test seed")
    if any(override.params for override in spec.overrides):
        warn("tuning seeks one setting for all instances, so the campaign's overrides are left out")
    (entry,) = spec.entries
    space = search_space(entry, options.ranges)
    training, testing = _split(spec, options.test_instances)
    if output:
        check_writable(output, *spec.input_files, *find_files([*training, *testing]))
    folder, spec = spec.base or Path(), replace(spec, instances=training, base=None, overrides=())
    plan = make_plan(spec)
    name = spec.name or f"tune-{digest_of([plan.name, [(p.name, p.tune) for p in space]])[:8]}"
    if not cache.compiled(entry.algorithm.kernels):
        say(cache.ANNOUNCEMENT)
    with closing(open_executor(jobs, plan.threads)) as executor:
        best = _search(_Bench(replace(spec, name=name), db, executor), space, options, say)
        fresh = range(first := max(1000, int(plan.seeds[-1]) + 1), first + options.test_seeds)
        bench = _Bench(
            replace(spec, name=f"{name}-test", instances=testing, seeds=fresh), db, executor
        )
        default, tuned = bench.penalties([{}, best])
    verdict = conclusion(default, tuned) if best else "No trial beat the defaults."
    if output:
        winner = replace(spec, entries=[_with(entry, best)])
        write_campaign(winner, list(dict.fromkeys([*training, *testing])), folder, verdict, output)
    return Tuned(best, held_out_rows(bench.names, default, tuned), verdict)


def _split(spec: Spec, test_patterns: Sequence[str]) -> tuple[list[str], list[str]]:
    """Without test instances, every third instance is held out."""
    if not spec.instances:
        raise OsaError("no instance given: name the training instances with -i")
    names = {path: name for name, path in available().items()}
    training = [names.get(file, str(file)) for file in find_files(spec.instances, spec.base)]
    if test_patterns:
        testing = [names.get(file, str(file)) for file in find_files(test_patterns)]
    elif len(training) == 1:
        warn("with one instance only seeds are held out; name others with --test")
        return training, training
    else:
        testing = training[1::3]
        training = [file for file in training if file not in testing]
    seen = {instance.digest for instance in resolve(training)}
    if both := [instance.name for instance in resolve(testing) if instance.digest in seen]:
        raise OsaError(f"{both[0]} is both a training and a test instance")
    return training, testing


def _with(entry: Entry, params: Mapping[str, Any]) -> Entry:
    return entry.changed({name: [value] for name, value in params.items()})


class _Bench:
    """Runs settings of one algorithm as an ordinary campaign."""

    def __init__(self, spec: Spec, db: Db, executor: Executor) -> None:
        self.spec, self.db, self.executor = spec, db, executor
        self.instances = resolve(spec.instances)
        self.names = [cell.instance.name for cell in make_plan(spec, self.instances).cells]

    def penalties(self, settings: Sequence[Mapping[str, Any]]) -> Floats:
        """By setting, instance and seed; infinity for a run that is not feasible."""
        entries = [_with(self.spec.entries[0], params) for params in settings]
        plan = make_plan(replace(self.spec, entries=entries), self.instances)
        tally = run_plan(plan, self.db, executor=self.executor)
        if tally.interrupted:
            raise KeyboardInterrupt
        if tally.failed == tally.planned:
            raise OsaError("every run of a round failed; `osa runs` and `osa show` say why")
        if tally.failed:
            warn("some runs failed, and count as not feasible; `osa runs` lists them")
        with open_directory(self.db) as directory:
            found = queries.measures(directory, tally.filters, ["feasible", "penalty"])
            plans = [make_plan(replace(self.spec, entries=[e]), self.instances) for e in entries]
            keys = [
                [
                    directory.cell_key(c.instance, directory.as_stored(c.configuration))
                    for c in p.cells
                ]
                for p in plans
            ]
        values = np.where(found["feasible"] == 1, found["penalty"], np.inf)
        triples = zip(found["instance_id"], found["configuration_id"], found["seed"], strict=True)
        by_key = dict(zip(triples, values, strict=True))
        return np.array(
            [[[by_key[*(key or ()), s] for s in plan.seeds] for key in row] for row in keys]
        )


def _search(
    bench: _Bench, space: Sequence[Any], options: Options, say: Callable[[str], None]
) -> dict[str, Any]:
    from osa_runner.tuning.space import new_study, suggestion

    started, study = time.monotonic(), new_study()
    (default,) = bench.penalties([{}])
    # One scale for each instance, fixed from the start, so that no instance outweighs the rest.
    finite = np.isfinite(default)
    scale = (np.where(finite, default, 0).sum(axis=1) / finite.sum(axis=1).clip(min=1))[:, None] + 1

    def loss(penalties: Floats) -> float:
        """Under 1 for a feasible run, and 100 for any other."""
        relative = 1 - scale / (scale + np.where(np.isfinite(penalties), penalties, 0))
        return float(np.where(np.isfinite(penalties), relative, 100).mean())

    best: dict[str, Any] = {}
    lowest = loss(default)
    for done in range(0, options.trials, _ROUND):
        if options.total_time is not None and time.monotonic() - started > options.total_time:
            break
        trials = [study.ask() for _ in range(min(_ROUND, options.trials - done))]
        settings = [suggestion(trial, space) for trial in trials]
        for trial, params, penalties in zip(
            trials, settings, bench.penalties(settings), strict=True
        ):
            study.tell(trial, value := loss(penalties))
            if value < lowest:
                lowest, best = value, params
        leader = " ".join(f"{name}={value}" for name, value in best.items()) or "the defaults"
        say(f"{done + len(trials)}/{options.trials} trials. Best so far: {leader}")
    return best
