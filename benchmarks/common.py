"""What the benchmarks share: the yardstick, timing a command, and printing a result."""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import chdir, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

OSA = [sys.executable, "-m", "osa_runner"]
ROOT = Path(__file__).resolve().parents[1]


def parser(description: str | None) -> argparse.ArgumentParser:
    """Arguments that name the public instances and the yardstick."""
    found = argparse.ArgumentParser(description=description)
    found.add_argument(
        "--shared",
        type=lambda text: Path(text).resolve(),
        default=ROOT.parent / "shared",
        help="a folder with benchmarks/ (the public instances) and baseline/anneal.c",
    )
    return found


@contextmanager
def scratch() -> Iterator[Path]:
    """Work in an empty temporary folder."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        yield Path(folder)


def instance_file(shared: Path, name: str) -> str:
    """A public instance's path."""
    return str(next((shared / "benchmarks").rglob(f"{name}.txt")))


def build_yardstick(shared: Path) -> str:
    """Compile the C annealer into the current folder."""
    source, program = shared / "baseline/anneal.c", str(Path("anneal").resolve())
    subprocess.run(["cc", "-O3", "-march=native", "-o", program, source, "-lm"], check=True)
    return program


def yardstick(program: str, file: str, seconds: float, seed: int) -> tuple[float | None, float]:
    """Its penalty (None if it was never feasible) and its moves per second."""
    output = subprocess.check_output([program, file, str(seconds), str(seed)], text=True)
    penalty, rate = map(float, output.split()[:2])
    return (None if penalty < 0 else penalty), rate


@dataclass(frozen=True)
class Usage:
    """What a command took. Memory is peak resident megabytes."""

    seconds: float
    driver_mb: float
    worker_mb: float
    driver_cpu_seconds: float


def measure(*arguments: object, env: Mapping[str, str] | None = None) -> Usage:
    """Run `osa`, sampling its memory and its workers' ten times a second."""
    started, driver, worker, cpu = time.perf_counter(), 0, 0, 0.0
    with tempfile.TemporaryFile() as errors, ThreadPoolExecutor(1) as pool:
        process = subprocess.Popen(
            [*OSA, *map(str, arguments)],
            stdout=subprocess.DEVNULL,
            stderr=errors,
            env={**os.environ, **(env or {})},
        )
        # Popen's own timeout polls, and would add up to 0.05 s.
        watched, ending = psutil.Process(process.pid), pool.submit(process.wait)
        while not wait([ending], 0.1).done:
            with suppress(psutil.Error):
                driver, cpu = max(driver, watched.memory_info().rss), sum(watched.cpu_times()[:2])
                worker = max([worker, *(child.memory_info().rss for child in watched.children())])
        if process.returncode:
            errors.seek(0)
            sys.exit(errors.read().decode())
    return Usage(time.perf_counter() - started, driver / 1e6, worker / 1e6, cpu)


def report(what: str, value: float, low: float | None = None, high: float | None = None) -> None:
    """Print a measurement, and whether it meets its target."""
    target = f"at least {low:g}" if low is not None else "" if high is None else f"under {high:g}"
    met = (low is None or value >= low) and (high is None or value < high)
    verdict = f"  ({target}: {'met' if met else 'MISSED'})" if target else ""
    print(f"{what:<62}{value:>10.4g}{verdict}", flush=True)
