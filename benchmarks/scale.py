"""A campaign of very many short runs, and queries on it: python -m benchmarks.scale [RUNS]...

By default at 100,000 and at 1,000,000 runs, on 150 entities. The second takes about five minutes.
"""

from __future__ import annotations

import sys
import time
from pathlib import Path
from statistics import median

import distributed
import optuna

from benchmarks.common import measure, report, scratch
from osa_runner.store import database, queries
from osa_runner.store.filters import Filters
from osa_runner.store.stored_run import runs_by_id
from osa_runner.store.view import open_view
from osa_runner.store.writer import Writer

CELLS = 20
TASK = (
    *("run", "-i", "medium", "-i", "tight", "-a", "iia-rnd-rnd", "-a", "saa-rnd-rnd"),
    *("-p", "hard_penalty=50,100,500,1000,5000", "--iterations", 300, "--name", "scale"),
)


def optuna_ms() -> float:
    """For a trial that does nothing, stored in SQLite."""
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(
        storage="sqlite:///optuna.db", sampler=optuna.samplers.RandomSampler()
    )
    started = time.perf_counter()
    study.optimize(lambda trial: trial.suggest_float("x", 0, 1), n_trials=300)
    return (time.perf_counter() - started) / 300 * 1000


def writer_rate() -> float:
    """Runs a second that one process can commit, in batches of 500."""
    with open_view(None) as view:
        found = runs_by_id(view, range(1, 501))
        cell, results = (found[0].instance, found[0].configuration), [run.result for run in found]
    with database.writing(None) as connection:
        writer = Writer(connection)
        (key,), campaign = writer.register([cell]), writer.launch("rate", None)
        started = time.perf_counter()
        for batch in range(40):
            for number, result in enumerate(results):
                result.seed = 10**9 + 500 * batch + number
            writer.store(campaign, [(key, result) for result in results])
        return 20_000 / (time.perf_counter() - started)


def dask_costs(runs: int = 3000) -> None:
    """Processor time for a run that is a task of its own, as all but very short runs are."""
    Path("idle.py").write_text("def idle(run): pass")
    task = ("run", "-i", "medium", "-a", "idle.py:idle")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        flags = (*task, "--scheduler", cluster.scheduler_address)
        measure(*flags, "--db", "compiling.db")
        few = measure(*flags, "--seeds", 10, "--db", "few.db")
        started = time.process_time()
        many = measure(*flags, "--seeds", 10 + runs)
        scheduling = time.process_time() - started
    driving = many.driver_cpu_seconds - few.driver_cpu_seconds
    report("on Dask, the driver's ms a run", driving / runs * 1000)
    report("  the scheduler's, at most", scheduling / runs * 1000)


def at(runs: int) -> None:
    """Bookkeeping is all that two jobs' wall time leaves once their searches are taken off."""
    campaign = (*TASK, "--seeds", runs // CELLS, "--jobs", 2)
    first, theirs = measure(*campaign), optuna_ms()
    with open_view(None) as view:
        searching = queries.measures(view, Filters(), ["seconds"])["seconds"].sum()
    ours = (2 * first.seconds - searching) / runs * 1000
    report(f"{runs:,} runs: the campaign, s", first.seconds)
    report("  everything, in both cores' ms a run", 2 * first.seconds / runs * 1000)
    report("  bookkeeping, in both cores' ms a run", ours, high=0.5)
    report(f"  Optuna's {theirs:.1f} ms a trial, to the latter", theirs / ours, low=20)
    report("  the driver, MB", first.driver_mb, high=500)
    report("  on disk, KB a run", Path("runs.db").stat().st_size / runs / 1000, high=2)
    report("  resuming when finished, s", measure(*campaign).seconds, high=30)
    for flags in (
        ("-i", "medium", "-a", "iia-rnd-rnd", "-p", "hard_penalty=500"),
        ("-a", "saa-rnd-rnd"),
        ("--feasible", "--sort", "-seconds"),
        ("-c", "scale", "--sort", "penalty", "--limit", 10),
    ):
        label = " ".join(map(str, flags))
        seconds = median(measure("runs", *flags).seconds for _ in range(3))
        report(f"  runs {label}, s", seconds, high=1.5)
    for asked in (
        ("--where", "feasible and penalty < 3000 or seed >= 5 and hard_violations = 9"),
        ("--where", "finished_at > 2020-01-01 and status != failed", "--sort", "penalty"),
        ("--latest", "--where", "hard_penalty > 100 and iterations = iteration_limit"),
        ("--best",),
    ):
        seconds = median(measure("runs", *asked).seconds for _ in range(3))
        report(f"  runs {' '.join(asked)}, s", seconds, high=2)
    report("  campaigns, s", measure("campaigns").seconds)
    comparing = measure("compare")
    report("  compare, s", comparing.seconds, high=10)
    report("    MB", comparing.driver_mb, high=500)
    export = measure("export", "all.csv", "--per-run")
    report(f"  exporting every run in {export.seconds:.0f} s, MB", export.driver_mb, high=500)
    report("  the writer alone, runs a second", writer_rate())


def main() -> None:
    """Print every measurement."""
    with scratch():
        measure(*TASK, "--seeds", 1)
    for runs in [int(text) for text in sys.argv[1:]] or [100_000, 1_000_000]:
        with scratch():
            at(runs)
    with scratch():
        dask_costs()


if __name__ == "__main__":
    main()
