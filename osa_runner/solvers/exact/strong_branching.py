"""Strong branching: scoring splits by solving their children with the fillings at hand.

There is no pricing, so the figures prove nothing. They only guide the choice of a split.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from osa_runner.solvers.exact.master import Master
from osa_runner.solvers.exact.region import Region, subproblem
from osa_runner.solvers.exact.relaxation import Node
from osa_runner.solvers.exact.simplex import Floats

RADIUS = 0.2
"""A tight box on the duals stands in for the fillings that pricing would add."""
MIN_INCREASE = 0.003
"""This share of the gap is added to each increase, so that one of 0 does not hide the other."""


def product_score(increases: Floats, gap: float) -> Floats:
    """Return the score of a split whose two children raise the bound by `increases`."""
    result: Floats = (increases.clip(0, gap) + gap * MIN_INCREASE).prod(axis=0)
    return result


def strong_branching_scores(
    master: Master, node: Node, splits: Iterable[Iterable[Region]], gap: float
) -> Floats:
    """Return each split's score, or a lower figure if it is not the best so far.

    It is quickest if each split's first child is the one that is likely to raise the bound less.
    """
    sub = subproblem(master.terms, master.links, node.region)
    if sub is None:
        return np.zeros(len(list(splits)))
    master.load(sub, node.basis)
    radius = np.full(master.entities, RADIUS)
    master.solve(node.centre, radius)
    before, restore = master.value, master.checkpoint()
    scores = [0.0]
    for children in splits:
        increases = np.full(2, gap)  # Until it is solved, a child is assumed to close the gap.
        for side, child in enumerate(children):
            master.confine(child)
            master.solve(node.centre, radius)
            increases[side] = master.value - before
            restore()
            if product_score(increases, gap) <= max(scores):
                increases[1] = increases.min()
                break
        scores.append(float(product_score(increases, gap)))
    return np.array(scores[1:])
