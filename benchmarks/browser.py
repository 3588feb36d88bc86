"""The pages of `osa ui` on large databases: python -m benchmarks.browser [RUNS]...

By default at 100,000 and at 1,000,000 runs, which takes about four minutes. It needs the public
instances, which `osa instances fetch` gets. Each page is set beside its command, whose time
includes start-up.
"""

from __future__ import annotations

import shlex
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.client import HTTPConnection
from itertools import cycle
from pathlib import Path
from statistics import median
from urllib.parse import quote, urlsplit

from benchmarks import plan_moves
from benchmarks.common import OSA, measure, report, scratch
from benchmarks.large_database import enlarge, make_real_runs
from osa_runner.services.browsing.run_page import PAGE_SIZE

LIST_SECONDS = {100_000: 0.5, 1_000_000: 2}
"""The targets of a page of the list, by the number of runs."""
RUN_SECONDS, COMPARISON_SECONDS = {100_000: 0.5}, {100_000: 3}
"""Likewise of one run's page, and of a comparison."""

LISTS = {
    "": "",
    "sort=penalty": "--sort penalty",
    "sort=-seconds&feasible=yes": "--sort -seconds --feasible",
    "sort=hard&campaign=cooling&campaign=history": "--sort hard -c cooling -c history",
    "sort=-configuration&latest=yes": "--sort -configuration --latest",
    "sort=found&where=penalty < 3000 or seed > 5": "--sort found --where 'penalty<3000 or seed>5'",
    "instance=nott1&param=hard_penalty=500": "-i nott1 -p hard_penalty=500",
    "best=yes": "--best",
}
"""Each query of `/runs`, with the same as options of `osa runs`."""

COMPARISONS = {
    "": "--wide",
    "baseline=late-acceptance history=5": "--wide --baseline 'late-acceptance history=5'",
}

CAMPAIGN = ("run", "-i", "medium", "-a", "iia-rnd-rnd", "--iterations", 3000)
CAMPAIGN_RUNS = 20_000
THINKING_SECONDS = 1
"""Between two pages of someone who browses quickly."""


class Server:
    """A running `osa ui`."""

    def __init__(self, address: str) -> None:
        self._address = urlsplit(address)

    def seconds(self, path: str) -> float:
        """Until the whole answer to one request has come."""
        target = f"{quote(path, safe='/?&=')}{'&' if '?' in path else '?'}{self._address.query}"
        connection, started = HTTPConnection(self._address.netloc), time.perf_counter()
        connection.request("GET", target)
        response = connection.getresponse()
        while response.read(2**20):
            pass
        connection.close()
        if response.status != 200:
            sys.exit(f"{path} answered with status {response.status}")
        return time.perf_counter() - started

    def typical_seconds(self, path: str) -> float:
        """The median of three requests."""
        return median(self.seconds(path) for _ in range(3))


@contextmanager
def serving() -> Iterator[Server]:
    """The server of the default database."""
    command = [*OSA, "ui", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            yield Server(next(line for line in process.stdout if "://" in line).strip())
        finally:
            process.terminate()


def _beside(what: str, seconds: float, command: str, target: float | None = None) -> None:
    report(f"  {what}, s", seconds, high=target)
    report(f"      osa {command}"[:58] + ", s", measure(*shlex.split(command)).seconds)


def time_pages(server: Server, runs: int) -> None:
    """A list's time is that of its slowest page among the first, an inner one and the last."""
    report("  the first page after the start, s", server.seconds("/runs"))
    for query, options in LISTS.items():
        pages = (1, runs // PAGE_SIZE // 3, runs)  # A page beyond the end gives the last one.
        slowest = max(server.seconds(f"/runs?{query}&page={page}") for page in pages)
        _beside(f"/runs?{query}", slowest, f"runs {options}", LIST_SECONDS.get(runs))
    run = runs // 2
    one = server.typical_seconds(f"/runs/{run}")
    _beside("one run", one, f"show {run}", RUN_SECONDS.get(runs))
    _beside("/campaigns", server.typical_seconds("/campaigns"), "campaigns")
    if runs not in COMPARISON_SECONDS:
        _beside("/compare", server.seconds("/compare"), "compare --wide")
        return
    for query, options in COMPARISONS.items():
        seconds = server.typical_seconds(f"/compare?{query}")
        _beside(f"/compare?{query}", seconds, f"compare {options}", COMPARISON_SECONDS[runs])
    figure = server.typical_seconds("/figures/convergence.png?instance=nott1*")
    _beside("a figure of five instances", figure, "plot convergence -i 'nott1*' -o figure.png")
    with ThreadPoolExecutor(1) as pool:
        export = pool.submit(server.seconds, "/exports/runs.csv")
        meanwhile = server.typical_seconds("/runs?sort=penalty")
    _beside("exporting every run", export.result(), "export all.csv --per-run")
    report("  a list during that export, s", meanwhile, high=LIST_SECONDS.get(runs))


def _browse(server: Server, done: threading.Event) -> None:
    for path in cycle(["/campaigns", "/runs", "/runs?sort=penalty", "/runs/1", "/compare"]):
        server.seconds(path)
        if done.wait(THINKING_SECONDS):
            return


def time_campaigns(server: Server) -> None:
    """Very short runs, so that storing them matters. One job leaves the server a core."""

    def rate(turn: int) -> float:
        seeds = f"{turn * CAMPAIGN_RUNS}-{(turn + 1) * CAMPAIGN_RUNS - 1}"
        flags = ("--seeds", seeds, "--jobs", 1, "--name", f"turn-{turn}")
        return CAMPAIGN_RUNS / measure(*CAMPAIGN, *flags).seconds

    before, done = rate(0), threading.Event()
    with ThreadPoolExecutor(1) as pool:
        browsing = pool.submit(_browse, server, done)
        try:
            browsed = rate(1)
        finally:
            done.set()
    browsing.result()
    report("  a campaign's runs a second, before and after", (before + rate(2)) / 2)
    report("    while someone browses", browsed)


def main() -> None:
    """Print every measurement."""
    sizes = [int(text) for text in sys.argv[1:]] or list(LIST_SECONDS)
    with scratch() as folder:
        make_real_runs(real := folder / "real.db")
        for runs in sizes:
            print(f"{runs:,} runs")
            with scratch():
                enlarge(real, Path("runs.db"), runs)
                with serving() as server:
                    time_pages(server, runs)
                    if runs == sizes[0]:
                        time_campaigns(server)
    plan_moves.main()


if __name__ == "__main__":
    main()
