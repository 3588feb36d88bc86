"""Speed of the kernels and of the runner. Run it on an idle machine: python -m benchmarks.speed"""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

import osa_runner as osa
from benchmarks.common import (
    ROOT,
    build_yardstick,
    instance_file,
    measure,
    parser,
    report,
    scratch,
    yardstick,
)

SETTINGS: dict[str, dict[str, float]] = {
    "defaults": {},
    "kept warm": {"temperature": 3, "decrement": 0, "hard_penalty": 80},
}
"""With its defaults the search is cold after 4,000 iterations; warm, it works as the C does."""


def start_up() -> None:
    """From an empty cache, and then from a warm one."""
    tiny = ("run", "-i", "small", "-a", "saa-rnd-rnd", "--seeds", 4)
    cache = {"OSA_CACHE": str(Path("cache").resolve())}
    first = measure(*tiny, "--db", "first.db", env=cache)
    report("first campaign, with compiling, s", first.seconds, high=30)
    report("  the compiling worker, MB", first.worker_mb, high=300)
    again = [measure(*tiny, "--db", f"tiny{i}.db", env=cache).seconds for i in range(5)]
    report("tiny campaign, s", median(again), high=3)
    report("osa --help, s", median(measure("--help").seconds for _ in range(5)), high=0.3)


def kernels(shared: Path, program: str) -> None:
    """Ours and the yardstick take turns, so that they meet the same machine."""
    for name in ("nott1", "p000_n025"):
        file = instance_file(shared, name)
        for label, params in SETTINGS.items():
            ours, ratios = [], []
            for seed in range(5):
                run = osa.solve(file, "saa-rnd-rnd", params=params, seed=seed, time_limit=1)
                ours.append(run["iterations"] / run["seconds"])
                ratios.append(ours[-1] / yardstick(program, file, 1, seed)[1])
            report(f"saa-rnd-rnd, {name}, {label}: million moves/s", median(ours) / 1e6)
            report("  to the yardstick's", median(ratios), low=0.7)
    best_all = osa.run(instances=instance_file(shared, "nott1"), algorithms="allocate-best-all")
    report("allocate-best-all, nott1, s", best_all.seconds.median(), high=0.1)


def runner(shared: Path, program: str) -> None:
    """Whole commands, start-up included."""
    file = instance_file(shared, "p000_n025")
    probe = osa.solve(file, "saa-rnd-rnd", time_limit=1)
    count = probe["iterations"] // 2
    flags = ("run", "-i", file, "-a", "saa-rnd-rnd", "--iterations", count, "--seeds", 120)
    # In turns, since the machine's speed drifts.
    pairs = [
        [measure(*flags, "--jobs", jobs, "--db", f"jobs{jobs}-{turn}.db") for jobs in (1, 2)]
        for turn in range(3)
    ]
    report("campaign on two jobs, s", median(two.seconds for _, two in pairs))
    gains = [one.seconds / two.seconds for one, two in pairs]
    report("  speed-up over one job", median(gains), low=1.8)
    work = [[osa.runs(db=f"jobs{j}-{turn}.db").seconds.sum() for j in (1, 2)] for turn in range(3)]
    steady = [gain * two / one for gain, (one, two) in zip(gains, work, strict=True)]
    report("    corrected for the time that the same searches took", median(steady))
    alone = yardstick(program, file, 5, 0)[1]
    with ThreadPoolExecutor() as pool:
        together = sum(
            rate for _, rate in pool.map(lambda s: yardstick(program, file, 5, s), (0, 1))
        )
    report("  speed-up of two yardsticks over one, for scale", together / alone)
    report("  a worker, MB", max(two.worker_mb for _, two in pairs), high=300)

    cache = {"OSA_CACHE": str(Path("cache").resolve())}
    measure("instances", "fetch", "--from", shared / "benchmarks", env=cache)
    study = ROOT / "campaigns/dissertation-5.5-metaheuristics.toml"
    report("the dissertation's section 5.5, s", measure("run", study, env=cache).seconds, high=20)


def main() -> None:
    """Print every measurement."""
    shared = parser(__doc__).parse_args().shared
    with scratch():
        program = build_yardstick(shared)
        start_up()
        kernels(shared, program)
        runner(shared, program)


if __name__ == "__main__":
    main()
