"""The dissertation's hill climbing and annealing (Figures 4.14 to 4.17).

The four figures share one loop. The Rnd-BestRnd forms differ in the operators, and hill climbing
is annealing at temperature 0. Numbers in comments are the steps of Figure 4.16.
"""

from __future__ import annotations

import math

from osa_runner.problem.units import COST_SCALE
from osa_runner.solvers.core.costs import NO_MOVE
from osa_runner.solvers.core.jit import inline, kernel
from osa_runner.solvers.core.moves import interchange, relocate, swap
from osa_runner.solvers.core.record import record
from osa_runner.solvers.core.rng import below, uniform
from osa_runner.solvers.core.state import BOOL, FLOAT, INT, SEARCH, Search
from osa_runner.solvers.dissertation.operators import (
    interchange_rnd_rnd,
    relocate_rnd_bestrnd,
    relocate_rnd_rnd,
    swap_rnd_bestrnd,
    swap_rnd_rnd,
)


@inline
def accepts(search: Search, delta: int, temperature: float) -> bool:
    """A better move passes; a worse one may, while the temperature is above 0.

    The figures test for "lower" and for "higher", so a move of equal objective never passes.
    """
    if delta < 0:  # 3.2.2
        return True
    if temperature <= 0 or delta == 0 or delta == NO_MOVE:
        return False
    exponent, chance = delta / (temperature * COST_SCALE), uniform(search)  # 3.2.3
    # exp(x) >= 1 + x + x*x/2 settles most refusals without the slow exponential.
    if chance * (1 + exponent + exponent * exponent / 2) > 1:
        return False
    return bool(math.exp(-exponent) > chance)


@kernel(SEARCH, INT, BOOL, INT, FLOAT, FLOAT, FLOAT)
def advance(
    search: Search,
    until: int,
    greedy: bool,
    subset: int,
    first_temperature: float,
    decrement: float,
    interchange_share: float,
) -> None:
    """Go on until iteration `until` is done."""
    totals = search.totals[0]
    while totals.iteration < until:  # 3
        temperature = first_temperature - decrement * totals.iteration  # 2, 3.5
        totals.iteration += 1  # 3.6
        e = below(search, len(search.entities))
        if (
            interchange_share > 0 and uniform(search) < interchange_share
        ):  # The figures lack this option.
            delta, r = interchange_rnd_rnd(search, e)
            if accepts(search, delta, temperature):
                interchange(search, search.room[e], r, delta)
                record(search)
        elif below(search, 2) == 0:  # 3.1, 3.2
            delta, r = (
                relocate_rnd_bestrnd(search, e, subset) if greedy else relocate_rnd_rnd(search, e)
            )
            if accepts(search, delta, temperature):
                relocate(search, e, r, delta)
                record(search)  # 3.4
        else:  # 3.3
            delta, f = swap_rnd_bestrnd(search, e, subset) if greedy else swap_rnd_rnd(search, e)
            if accepts(search, delta, temperature):
                swap(search, e, f, delta)
                record(search)  # 3.4
