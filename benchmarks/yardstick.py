"""`anneal` beside the yardstick, each on one core: python -m benchmarks.yardstick [PART]...

The parts are families, optima and generated. Together they take about 25 minutes of one core.
"""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

import osa_runner as osa
from benchmarks.common import (
    build_yardstick,
    instance_file,
    measure,
    parser,
    report,
    scratch,
    yardstick,
)

FAMILIES = {
    "Nottingham": ["nott1", "nott1b", "nott1e"],
    "PNe150": ["p000_n025", "p015_n015", "p020_n005"],
    "SVe150": ["s000_v100", "s060_v040", "s100_v000"],
}
"""Of these, only nott1 and nott1b played a part in choosing the defaults."""

OPTIMA = {"nott1c": 304.55, "nott1d": 201.55, "nott1e": 177.7, "p025_n000": 126, "s000_v000": 0}
MEANS = {"nott1": 346.4, "nott1b": 220}
CONTROLS = ("-S", 0.6, "-V", 0.4, "-P", 0.15, "-N", 0.15)
GENERATED = {
    "1,500 entities": (60, "--entities", 1500),
    "5,000 entities, 6,000 rooms": (60, "--entities", 5000, "--rooms", 6000),
    "300 entities, 30 rooms": (5, "--entities", 300, "--rooms", 30),
    "300 entities, one floor": (5, "--entities", 300, "--floors", 1),
    "300 entities, 20 floors": (5, "--entities", 300, "--floors", 20),
    "300 entities, 300 rooms": (5, "--entities", 300, "--rooms", 300),
}


@dataclass(frozen=True)
class Bench:
    """The two solvers."""

    shared: Path
    program: str
    jobs: int

    def ours(self, files: list[str], seconds: float, seeds: int) -> list[float]:
        """Penalties; an infeasible run's is infinite."""
        runs = osa.run(
            instances=files, algorithms="anneal", time_limit=seconds, seeds=seeds, jobs=self.jobs
        )
        return list(runs.penalty.where(runs.feasible, float("inf")))

    def theirs(self, files: list[str], seconds: float, seeds: int) -> list[float]:
        """Likewise."""
        runs = [(file, seconds, seed) for file in files for seed in range(seeds)]
        with ThreadPoolExecutor(self.jobs) as pool:
            found = pool.map(lambda run: yardstick(self.program, *run)[0], runs)
            return [float("inf") if penalty is None else penalty for penalty in found]

    def families(self) -> None:
        """Mean penalties, of four seeds on each of three instances."""
        for family, names in FAMILIES.items():
            files = [instance_file(self.shared, name) for name in names]
            report(f"{family}: anneal at 1 s", ours := mean(self.ours(files, 1, 4)))
            for seconds in (3, 10):
                theirs = mean(self.theirs(files, seconds, 4))
                report(f"  the yardstick at {seconds} s", theirs)
                report("    its ratio to ours", theirs / ours, low=1)

    def optima(self) -> None:
        """Ten seeds of 10 s."""
        for name, target in (OPTIMA | MEANS).items():
            found = self.ours([instance_file(self.shared, name)], 10, 10)
            if name in OPTIMA:
                report(f"{name}: seeds of 10 at the optimum", found.count(target), low=9)
            else:
                report(f"{name}: mean", mean(found), high=target)

    def generated(self) -> None:
        """One run of each solver; the two run together if there are two jobs."""
        for number, (label, (seconds, *shape)) in enumerate(GENERATED.items()):
            file = f"generated{number}.txt"
            measure("instances", "generate", "--seed", 7, *shape, *CONTROLS, "-o", file)
            with ThreadPoolExecutor(self.jobs) as pool:
                theirs = pool.submit(self.theirs, [file], float(str(seconds)), 1)
                usage = pool.submit(measure, "solve", file, "--time-limit", seconds).result()
            run = osa.runs(instance=Path(file).stem).iloc[0]
            ours = run.penalty if run.feasible else float("inf")
            report(f"{label}, {seconds} s: the yardstick", theirs.result()[0])
            report("  anneal", ours, high=theirs.result()[0])
            report("  its two processes, MB", usage.driver_mb + usage.worker_mb, high=500)


def main() -> None:
    """Print every measurement."""
    arguments = parser(__doc__)
    arguments.add_argument("parts", nargs="*", default=["families", "optima", "generated"])
    arguments.add_argument("--jobs", type=int, default=1, help="runs at once, a core for each")
    given = arguments.parse_args()
    with scratch():
        bench = Bench(given.shared, build_yardstick(given.shared), given.jobs)
        for part in given.parts:
            getattr(bench, part)()


if __name__ == "__main__":
    main()
