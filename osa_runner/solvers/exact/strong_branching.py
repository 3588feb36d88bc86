"""A quick look at many splits, with the fillings at hand and no pricing. It proves nothing."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from osa_runner.solvers.exact.master import Master
from osa_runner.solvers.exact.region import Region, subproblem
from osa_runner.solvers.exact.relaxation import Node
from osa_runner.solvers.exact.simplex import Floats

RADIUS = 0.2
"""A tight box on the duals stands in for the fillings that pricing would add."""
LEAST = 0.003
"""The part of the gap that is added to each gain, so that a gain of 0 does not hide the other."""


def merit(gains: Floats, gap: float) -> Floats:
    """How good a split is whose two parts raise the bound by `gains[0]` and `gains[1]`."""
    result: Floats = (gains.clip(0, gap) + gap * LEAST).prod(axis=0)
    return result


def probe(master: Master, node: Node, splits: Iterable[Iterable[Region]], gap: float) -> Floats:
    """Each split's merit, or a lower figure if it is not the best so far.

    It is quickest if each split's first part is the one that is likely to gain less.
    """
    sub = subproblem(master.terms, master.links, node.region)
    if sub is None:
        return np.zeros(len(list(splits)))
    master.load(sub, node.basis)
    radius = np.full(master.n, RADIUS)
    master.solve(node.centre, radius)
    before, restore = master.value, master.checkpoint()
    merits = [0.0]
    for parts in splits:
        gains = np.full(2, gap)
        for side, part in enumerate(parts):
            master.confine(part)
            master.solve(node.centre, radius)
            gains[side] = master.value - before
            restore()
            if merit(gains, gap) <= max(merits):
                gains[1] = gains.min()
                break
        merits.append(float(merit(gains, gap)))
    return np.array(merits[1:])
