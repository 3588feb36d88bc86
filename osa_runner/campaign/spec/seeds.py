"""Reading a choice of seeds."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable

import numpy as np

from osa_runner.errors import OsaError
from osa_runner.problem.instance import Ints
from osa_runner.problem.limits import MAX_ID

MAX_RUNS = 10_000_000
"""In one campaign."""

Seeds = int | str | Iterable[int]
"""A count (20 is seeds 0 to 19), a list in text ("5-9,42"), or the seeds themselves."""

_PART = re.compile(r"([0-9]{1,40})(?:\s*(?:-|\N{EN DASH}|\.\.)\s*([0-9]{1,40}))?")


def seed_ranges(given: Seeds) -> list[range]:
    """The seeds, checked, ascending and each once. Takes no memory for a long range."""
    ranges = sorted(_ranges(given))
    if not ranges or not all(first <= last for first, last in ranges):
        raise OsaError(f"seeds must be a count above 0, or a list such as 5-9,42, not {given!r}")
    merged: list[range] = []
    for first, last in ranges:
        if merged and first <= merged[-1].stop:
            merged[-1] = range(merged[-1].start, max(merged[-1].stop, last + 1))
        else:
            merged.append(range(first, last + 1))
    if sum(part.stop - part.start for part in merged) > MAX_RUNS:
        raise OsaError(f"too many seeds: a campaign holds at most {MAX_RUNS:,} runs")
    if merged[0].start < 0 or merged[-1][-1] > MAX_ID:
        raise OsaError("seeds run from 0 to 2^53; JSON readers and pandas would round larger ones")
    return merged


def seed_array(ranges: Iterable[range]) -> Ints:
    """Every seed of the ranges."""
    return np.concatenate([np.arange(r.start, r.stop, dtype=np.int64) for r in ranges])


def seeds_in_order(given: Seeds) -> list[int]:
    """The seeds as they were listed, for pairing with something else."""
    given = given if isinstance(given, int | str) else list(given)
    count = sum(map(len, seed_ranges(given)))
    if count != sum(last - first + 1 for first, last in _ranges(given)):
        raise OsaError("a seed is listed twice")
    return [seed for first, last in _ranges(given) for seed in range(first, last + 1)]


def seeds_text(seeds: Ints) -> str:
    """Text that `seed_ranges` reads back as these seeds."""
    breaks = np.flatnonzero(np.diff(seeds) != 1)
    firsts, lasts = seeds[np.append(0, breaks + 1)], seeds[np.append(breaks, -1)]
    alone = len(seeds) == 1  # a lone number would be read as a count
    pairs = zip(firsts, lasts, strict=True)
    return ",".join(f"{a}-{b}" if a != b or alone else str(a) for a, b in pairs)


def _ranges(given: object) -> list[tuple[int, int]]:
    """First and last seeds; nothing where the input cannot be read."""
    if isinstance(given, str):
        if re.fullmatch(r"[0-9]{1,40}", given.strip()):
            return _ranges(int(given))
        parts = [_PART.fullmatch(part.strip()) for part in given.split(",") if part.strip()]
        return [(int(p[1]), int(p[2] or p[1])) for p in parts if p] if all(parts) else []
    if isinstance(given, range) and given.step == 1:
        return [(given.start, given.stop - 1)]
    if isinstance(given, Iterable):
        seeds = [_whole(seed) for seed in given]
        return [] if None in seeds else [(seed, seed) for seed in seeds if seed is not None]
    count = _whole(given)
    return [] if count is None else [(0, count - 1)]


def _whole(value: object) -> int | None:
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return int(value)
    return int(value) if isinstance(value, float) and value.is_integer() else None
