"""Random numbers by SplitMix64: the stream depends on the seed, and on no library's version."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from osa_runner.solvers.core.jit import inline
from osa_runner.solvers.core.state import Search

# Numba turns a mix of signed and unsigned 64-bit integers into a float, hence the casts.
U64 = np.uint64


@inline
def bits(s: Search) -> Any:
    """64 random bits."""
    totals = s.totals[0]
    totals.random += U64(0x9E3779B97F4A7C15)
    z = totals.random
    z = (z ^ (z >> U64(30))) * U64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> U64(27))) * U64(0x94D049BB133111EB)
    return z ^ (z >> U64(31))


@inline
def below(s: Search, limit: int) -> Any:
    """A whole number from 0 to `limit - 1`, for a limit up to 2**24."""
    return np.uint32(((bits(s) >> U64(24)) * U64(limit)) >> U64(40))


@inline
def uniform(s: Search) -> Any:
    """A number from 0 up to, but not including, 1."""
    return np.int64(bits(s) >> U64(11)) * 2.0**-53


@inline
def draw(s: Search, pool: NDArray[np.uint32], drawn: int, size: int) -> Any:
    """One more member of `pool[:size]`, without replacement; those drawn gather at the front."""
    pick = np.uint32(drawn + below(s, size - drawn))
    pool[drawn], pool[pick] = pool[pick], pool[drawn]
    return pool[drawn]
