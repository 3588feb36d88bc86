"""Moving someone in the browser's editor of a large plan: python -m benchmarks.plan_moves"""

from __future__ import annotations

import random
import re
import statistics
import time
import warnings
from collections.abc import Callable
from http.cookiejar import CookieJar
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from benchmarks.common import measure, report, scratch
from benchmarks.workbook import UNEVEN
from osa_runner.web.server import serving

PEOPLE, MOVES = 1500, 100
TARGET_SECONDS = 0.1


def move_seconds(run: int, clock: Callable[[], float] = time.perf_counter) -> list[float]:
    """The time of each whole request, over HTTP, for random moves in a run of `runs.db`."""
    with serving(None, port=0, read_only=False) as (address, _):
        origin = address.partition("/?")[0]
        browser = build_opener(HTTPCookieProcessor(CookieJar()), ProxyHandler({}))
        browser.open(address).close()

        def post(url: str, **fields: object) -> tuple[str, str]:
            request = Request(url, urlencode(fields).encode(), {"Origin": origin})
            with browser.open(request) as answer:
                return answer.url, answer.read().decode()

        draft, page = post(f"{origin}/plan/from-run", run=run)
        rooms, rng, times = re.findall(r'data-room="(\d+)"', page), random.Random(0), []
        for version in range(MOVES):
            person, room, started = rng.randrange(PEOPLE), rng.choice(rooms), clock()
            post(f"{draft}/move", version=version, person=person, room=room)
            times.append(clock() - started)
    return times


def main() -> None:
    """Print every measurement. The runs are short, so that many wishes are unmet."""
    warnings.filterwarnings("ignore", "the unsaved changes")  # Each server stores them as it stops.
    with scratch():
        measure("instances", "generate", "--entities", PEOPLE, *UNEVEN, "-o", "large.txt")
        measure("instances", "convert", "large.txt", "large.xlsx")
        measure("solve", "large.txt", "-a", "allocate-rnd-rnd", "-o", "today.csv")
        measure("solve", "large.xlsx", "--iterations", 1_000_000)
        measure("solve", "large.txt", "--iterations", 1_000_000, "--start", "today.csv")
        cases = {2: "a workbook", 3: "a reorganisation", 1: "a random allocation"}
        for run, case in cases.items():
            times = move_seconds(run)
            median = statistics.median(times)
            report(f"{PEOPLE:,} people, {case}: a move, median s", median, high=TARGET_SECONDS)
            report(f"  the slowest of {MOVES}, s", max(times))


if __name__ == "__main__":
    main()
