"""Guidance from the most promising open nodes of branch and price.

A node's fractional solution gives each entity a *share* of some rooms. Its prices give each
placement a *surcharge*, the least by which it takes an allocation above the node's bound. An
optimal allocation has few placements with a large surcharge, so those are avoided.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

import numpy as np

from osa_runner.solvers.branch_and_price.pricing import SCALE
from osa_runner.solvers.branch_and_price.tree import Tree
from osa_runner.solvers.hybrid.guide import (
    CANDIDATES,
    Floats,
    Guidance,
    Guide,
    as_reluctance,
    in_proportion,
)

# Costs here are multiples of the larger typical cost, and reluctances of the temperature.
NODES = 40
"""This many of the open nodes are mixed."""
MIXING_COST = 0.2
"""A node counts e times less than the best for each such step by which its bound is higher."""
SURCHARGE_RELUCTANCE, MAX_SURCHARGE = 4.0, 0.8
"""The reluctance has this multiple of the surcharge, which counts only up to that maximum."""
SHARE_RELUCTANCE, LEAST_SHARE = 0.26, 0.01
"""It also has this multiple of -log(share + LEAST_SHARE)."""
CANDIDATE_COST = 0.1
"""A room is a candidate e times less often for each such step of surcharge."""
LEAST_MOBILITY = 0.05
"""Proposals start from an entity in proportion to this plus the doubt about its room."""
LISTINGS_PER_ENTITY = 4
"""The guide's list of entities has this many places for each."""

ENTRIES_PER_ITERATION, OPTIONS_PER_ITERATION, CELLS_PER_ITERATION = 22, 3, 200
ITERATIONS_PER_ROUND, ITERATIONS_PER_NODE = 4000, 20_000
"""The tree's work counts as about the iterations that would take as long, by these rates."""

_DECIMALS = 6
"""A node's weight is rounded, so that a last digit of the machine's exponential cannot matter."""


def counted(tree: Tree, steps: Iterable[None]) -> Iterator[int]:
    """Yield what each of the tree's steps was worth in iterations."""

    def so_far() -> int:
        relaxation = tree.relaxation
        return (
            relaxation.master.entries_swept // ENTRIES_PER_ITERATION
            + relaxation.pricer.options_priced // OPTIONS_PER_ITERATION
            + relaxation.pricer.cells_filled // CELLS_PER_ITERATION
            + relaxation.rounds_in_all * ITERATIONS_PER_ROUND
            + tree.nodes * ITERATIONS_PER_NODE
        )

    before = so_far()
    for _ in steps:
        now = so_far()
        yield now - before
        before = now


def guidance_from(tree: Tree, typical_cost: float) -> Guidance | None:
    """Return None if the tree has no open node."""
    if (mixture := _mixture(tree, typical_cost)) is None:
        return None
    share, surcharge = mixture
    reluctance = SURCHARGE_RELUCTANCE * np.minimum(surcharge, MAX_SURCHARGE)
    reluctance += SHARE_RELUCTANCE * np.log((1 + LEAST_SHARE) / (share + LEAST_SHARE))
    # The least surcharge is taken off, so that every entity has some likely room.
    likelihood = share + np.exp((surcharge.min(axis=1, keepdims=True) - surcharge) / CANDIDATE_COST)
    doubt = 1 - likelihood.max(axis=1) / likelihood.cumsum(axis=1)[:, -1]
    guide = Guide(
        reluctance=as_reluctance(reluctance),
        candidates=in_proportion(likelihood, CANDIDATES),
        entities=in_proportion(doubt[None] + LEAST_MOBILITY, LISTINGS_PER_ENTITY * len(share))[0],
    )
    return Guidance(guide, share.argmax(axis=1))


def _mixture(tree: Tree, typical_cost: float) -> tuple[Floats, Floats] | None:
    """Return the nodes' weighted mean shares, and their least surcharges over the lowest bound."""
    relaxation, nodes, shape = tree.relaxation, tree.open_nodes(NODES), tree.terms.place.shape
    to_typical = tree.terms.unit / SCALE / typical_cost
    share, surcharge, total = np.zeros(shape), np.full(shape, np.inf), 0.0
    for node in nodes:
        handicap = max(node.bound - nodes[0].bound, 0) * to_typical
        weight = round(math.exp(-handicap / MIXING_COST), _DECIMALS)
        if weight and relaxation.enter(node):
            relaxation.run_round()
            share, total = share + weight * relaxation.master.share(), total + weight
            own = np.maximum(relaxation.surcharges(), 0) * to_typical
            surcharge = np.minimum(surcharge, own + handicap)
    return (share / total, surcharge) if total else None
