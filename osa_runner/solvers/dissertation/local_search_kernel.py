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
def accepts(s: Search, delta: int, temperature: float) -> bool:
    """A better move passes; a worse one may, while the temperature is above 0.

    The figures test for "lower" and for "higher", so a move of equal objective never passes.
    """
    if delta < 0:  # 3.2.2
        return True
    if temperature <= 0 or delta == 0 or delta == NO_MOVE:
        return False
    exponent, chance = delta / (temperature * COST_SCALE), uniform(s)  # 3.2.3
    # exp(x) >= 1 + x + x*x/2 settles most refusals without the slow exponential.
    if chance * (1 + exponent + exponent * exponent / 2) > 1:
        return False
    return bool(math.exp(-exponent) > chance)


@kernel(SEARCH, INT, BOOL, INT, FLOAT, FLOAT, FLOAT)
def search(
    s: Search,
    until: int,
    greedy: bool,
    subset: int,
    first_temperature: float,
    decrement: float,
    interchanging: float,
) -> None:
    """Go on until iteration `until` is done."""
    totals = s.totals[0]
    while totals.iteration < until:  # 3
        temperature = first_temperature - decrement * totals.iteration  # 2, 3.5
        totals.iteration += 1  # 3.6
        e = below(s, len(s.entities))
        if interchanging > 0 and uniform(s) < interchanging:  # an option, not in the figures
            delta, r = interchange_rnd_rnd(s, e)
            if accepts(s, delta, temperature):
                interchange(s, s.room[e], r, delta)
                record(s)
        elif below(s, 2) == 0:  # 3.1, 3.2
            delta, r = relocate_rnd_bestrnd(s, e, subset) if greedy else relocate_rnd_rnd(s, e)
            if accepts(s, delta, temperature):
                relocate(s, e, r, delta)
                record(s)  # 3.4
        else:  # 3.3
            delta, f = swap_rnd_bestrnd(s, e, subset) if greedy else swap_rnd_rnd(s, e)
            if accepts(s, delta, temperature):
                swap(s, e, f, delta)
                record(s)  # 3.4
