"""A campaign of very many short runs, and queries on it: python -m benchmarks.scale [RUNS]...

By default at 100,000 and at 1,000,000 runs, on 150 entities. The second takes about five minutes.
"""

from __future__ import annotations

import sys
import time
from pathlib import Path

import optuna

from benchmarks.common import measure, report, scratch
from osa_runner.store import database, queries
from osa_runner.store.directory import open_directory
from osa_runner.store.filters import Filters
from osa_runner.store.stored_run import runs_by_id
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
    with open_directory(None) as directory:
        found = runs_by_id(directory, range(1, 501))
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


def at(runs: int) -> None:
    """Bookkeeping is all that two jobs' wall time leaves once their searches are taken off."""
    campaign = (*TASK, "--seeds", runs // CELLS, "--jobs", 2)
    first, theirs = measure(*campaign), optuna_ms()
    with open_directory(None) as directory:
        searching = queries.measures(directory, Filters(), ["seconds"])["seconds"].sum()
    ours = (2 * first.seconds - searching) / runs * 1000
    report(f"{runs:,} runs: the campaign, s", first.seconds)
    report("  bookkeeping, wall ms a run", ours / 2, high=0.5)
    report("    both cores' time, ms a run", ours)
    report(f"  Optuna's {theirs:.1f} ms a trial, to the latter", theirs / ours, low=20)
    report("  the driver, MB", first.driver_mb, high=500)
    report("  on disk, KB a run", Path("runs.db").stat().st_size / runs / 1000, high=2)
    report("  resuming when finished, s", measure(*campaign).seconds, high=30)
    for flags in (
        ("-i", "medium", "-a", "iia-rnd-rnd", "-p", "hard_penalty=500"),
        ("-a", "saa-rnd-rnd"),
        ("-c", "scale", "--sort", "penalty", "--limit", 10),
    ):
        label = " ".join(map(str, flags))
        report(f"  runs {label}, s", measure("runs", *flags).seconds, high=1.5)
    report("  compare, s", measure("compare").seconds, high=10)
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


if __name__ == "__main__":
    main()
