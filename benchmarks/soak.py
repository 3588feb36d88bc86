"""Kill a campaign again and again, then compare it with an undisturbed one.

python -m benchmarks.soak --kills 100
"""

from __future__ import annotations

import argparse
import os
import random
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from typing import Any

import psutil

import osa_runner as osa
from benchmarks.common import OSA, scratch
from osa_runner.store.filters import Filters
from osa_runner.store.queries import count_runs
from osa_runner.store.stored_run import stored_runs
from osa_runner.store.view import open_view

WAYS = ("SIGKILL parent", "SIGKILL all", "SIGKILL worker", "SIGTERM parent", "Ctrl-C")
VOLATILE = ("seconds", "finished_at", "trace", "checksum")


def campaign(db: str, seeds: int) -> list[str]:
    """Runs of 0.1 to 25 ms, so that kills fall on batches and on commits."""
    names = ("allocate-rnd-bestrnd", "iia-rnd-rnd", "saa-rnd-bestrnd")
    flags = [f"--algorithm={name}" for name in names] + ["--instance=small", "--instance=medium"]
    return [
        *OSA,
        "run",
        *flags,
        "--iterations=100000",
        f"--seeds={seeds}",
        "--jobs=2",
        f"--db={db}",
    ]


def disturb(command: list[str], way: str, delay: float, busy: bool) -> tuple[float, float] | None:
    """Seconds until the parent ended, and until all had; None if there was nothing to kill.

    If `busy`, the delay counts from the first commit, and else from the launch.
    """
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, stdout=quiet, stderr=quiet, start_new_session=True)
    before = stored()
    while busy and stored() == before and process.poll() is None:
        time.sleep(0.05)
    with suppress(subprocess.TimeoutExpired):
        process.wait(delay)
        return None
    if way == "SIGKILL worker":
        while not (victims := workers(process.pid)):
            if process.poll() is not None:
                return None
            time.sleep(0.05)
        victims[0].kill()
        time.sleep(0.7)
        if process.poll():
            sys.exit("the campaign did not survive the loss of a worker")
    family, sent = workers(process.pid), time.monotonic()
    with suppress(ProcessLookupError):
        if way in ("SIGKILL all", "Ctrl-C"):
            os.killpg(process.pid, signal.SIGINT if way == "Ctrl-C" else signal.SIGKILL)
        else:
            process.send_signal(signal.SIGKILL if way == "SIGKILL parent" else signal.SIGTERM)
    process.wait(60)
    ended = time.monotonic()
    while any(map(alive, family)):
        if time.monotonic() - sent > 60:
            sys.exit("a worker outlived its campaign")
        time.sleep(0.01)
    return ended - sent, time.monotonic() - sent


def stored() -> int:
    """How many runs the soaked database has."""
    with suppress(osa.OsaError), open_view("soaked.db") as view:
        return count_runs(view, Filters())
    return 0


def workers(pid: int) -> list[psutil.Process]:
    """A campaign's worker processes."""
    with suppress(psutil.Error):
        return [c for c in psutil.Process(pid).children() if "LokyProcess" in " ".join(c.cmdline())]
    return []


def alive(process: psutil.Process) -> bool:
    """Whether it can still do anything."""
    with suppress(psutil.Error):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def contents(db: str) -> list[tuple[Any, ...]]:
    """Every run, without what depends on the clock."""
    with open_view(db) as view:
        return sorted(
            (
                *(run.row["instance"], run.configuration.digest, run.result.seed),
                [value for name, value in run.result.values.items() if name not in VOLATILE],
            )
            for run in stored_runs(view, Filters())
        )


def main() -> None:
    """Exits with a message if anything was lost, repeated or changed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    # A shell's background jobs ignore SIGINT, and so would a campaign that is still starting up.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    chance, seeds = random.Random(arguments.seed), 15 * arguments.kills
    done: Counter[str] = Counter()
    slowest = dict.fromkeys(WAYS, (0.0, 0.0))
    with scratch():
        subprocess.run(campaign("calm.db", 1), check=True, capture_output=True)
        while done.total() < arguments.kills:
            way = WAYS[done.total() % len(WAYS)]
            busy = chance.random() < 0.7
            delay = chance.uniform(0, 0.8) if busy else chance.uniform(0.2, 2)
            times = disturb(campaign("soaked.db", seeds), way, delay, busy)
            if times is None:
                seeds += 200
            else:
                done[way] += 1
                slowest[way] = max(slowest[way], times, key=lambda pair: pair[1])
        survivors = stored()
        for db in ("soaked.db", "calm.db"):
            subprocess.run(campaign(db, seeds), check=True, capture_output=True)
        rows = contents("soaked.db")
        if rows != contents("calm.db") or len(rows) != 6 * seeds:
            sys.exit("the soaked campaign differs from the undisturbed one")
        if len(osa.verify(db="soaked.db")) or osa.campaigns(db="soaked.db").runs[0] != len(rows):
            sys.exit("the soaked database has faults")
    for way, (parent, everything) in slowest.items():
        print(f"{way:<15}{done[way]:>4} times; at worst {parent:.2f} s, {everything:.2f} s for all")
    print(f"{survivors:,} runs were stored between the kills")
    print(f"{len(rows):,} rows equal the undisturbed campaign's")


if __name__ == "__main__":
    main()
