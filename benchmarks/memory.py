"""Memory against instance size, and refusal past the limits: python -m benchmarks.memory"""

from __future__ import annotations

import subprocess
import time
import tracemalloc
from pathlib import Path

from benchmarks.common import OSA, measure, report, scratch
from osa_runner.catalog.resolve import resolve_one
from osa_runner.problem.constraints import Weights
from osa_runner.solvers import registry
from osa_runner.solvers.algorithm import Job
from osa_runner.solvers.budget import Budget, Pacer
from osa_runner.solvers.core import cache

ALGORITHM = "saa-rnd-bestrnd"


def allocated_mb(file: str) -> float:
    """The peak of Python's and NumPy's allocations while the file is read and solved."""
    algorithm = registry.find(ALGORITHM)
    cache.load(algorithm.kernels)
    tracemalloc.start()
    instance = resolve_one(file)
    params = algorithm.with_defaults(algorithm.resolve({}, instance), instance)
    algorithm.solve(Job(instance, Weights(), params, 0, Pacer(Budget(999))))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def refusal_seconds(*arguments: str) -> float:
    """How long `osa` takes to say no, start-up included."""
    started = time.perf_counter()
    done = subprocess.run([*OSA, *arguments], capture_output=True, text=True, check=False)
    assert done.returncode == 2, done.stderr
    return time.perf_counter() - started


def main() -> None:
    """Print every measurement."""
    with scratch():
        allocated_mb("small")
        for entities in (150, 1500, 15_000):
            measure(
                "instances", "generate", "--entities", entities, "-o", file := f"{entities}.txt"
            )
            usage = measure("solve", file, "-a", ALGORITHM, "--time-limit", 2)
            report(f"{entities:,} entities: allocated, MB", allocated_mb(file))
            report("  the command's process, MB", usage.driver_mb)
            report("  its worker, MB", usage.worker_mb, high=300)
        with Path("huge.txt").open("wb") as huge:
            huge.truncate(2**33)
        Path("many.txt").write_text("ENTITIES\n" + "".join(f"{e} 0 1\n" for e in range(2_000_000)))
        for label, flags in {
            "an 8 GB file": ("-i", "huge.txt"),
            "2 million entities": ("-i", "many.txt"),
            "10^12 seeds": ("-i", "small", "--seeds", str(10**12)),
            "20 million runs": ("-i", "small", "-i", "medium", "--seeds", str(10**7)),
        }.items():
            report(
                f"refusing {label}, s", refusal_seconds("run", "-a", "iia-rnd-rnd", *flags), high=1
            )


if __name__ == "__main__":
    main()
