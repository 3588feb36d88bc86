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
def bits(search: Search) -> Any:
    """Return 64 random bits."""
    totals = search.totals[0]
    totals.random += U64(0x9E3779B97F4A7C15)
    mixed = totals.random
    mixed = (mixed ^ (mixed >> U64(30))) * U64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> U64(27))) * U64(0x94D049BB133111EB)
    return mixed ^ (mixed >> U64(31))


@inline
def below(search: Search, limit: int) -> Any:
    """Return a whole number from 0 to `limit - 1`, for a limit up to 2**24."""
    return np.uint32(((bits(search) >> U64(24)) * U64(limit)) >> U64(40))


@inline
def uniform(search: Search) -> Any:
    """Return a number from 0 up to, but not including, 1."""
    return np.int64(bits(search) >> U64(11)) * 2.0**-53


@inline
def draw(search: Search, pool: NDArray[np.uint32], drawn: int, size: int) -> Any:
    """Draw one more of `pool[:size]`, without replacement. Those drawn gather at the front."""
    pick = np.uint32(drawn + below(search, size - drawn))
    pool[drawn], pool[pick] = pool[pick], pool[drawn]
    return pool[drawn]
