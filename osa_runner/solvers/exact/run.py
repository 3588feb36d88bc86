"""A run of `exact`: the proof, and the annealing that finds its allocations."""

from __future__ import annotations

from dataclasses import replace

from osa_runner.problem.instance import Ints
from osa_runner.solvers.algorithm import Job, Outcome
from osa_runner.solvers.anneal.cooling import ITERATIONS_PER_SECOND
from osa_runner.solvers.branch_and_price.tree import Tree
from osa_runner.solvers.exact.solve import prove
from osa_runner.solvers.hybrid.algorithm import ALGORITHMS as HYBRID
from osa_runner.solvers.hybrid.annealer import Annealer
from osa_runner.solvers.hybrid.search import anneal_by_tree, anneal_without_tree

FIRST_PASS_NODES, FIRST_PASS_SHARE = 60, 0.4
"""The first pass of annealing comes after this many nodes, or this share of the time."""
REPLANTING_SHARE = 0.15
"""If that pass is over within this share of the time, the tree begins again with its result."""
NODE_GROWTH = 3
"""Each further pass comes when the tree has this many times as many nodes as at the one before."""
FIRST_PASS_ITERATIONS, MAX_PASS_ITERATIONS = 750, 3000
"""Times the entities squared, a pass has this many iterations at first, and doubles up to that."""


class _Passes:
    """Anneals now and then while the tree grows, within the run's allowance of time."""

    def __init__(self, annealer: Annealer, seconds: float) -> None:
        self._annealer, self._seconds = annealer, seconds
        self._allowance = annealer.job.params["warm_up"]
        self._due_at, self._length = FIRST_PASS_NODES, FIRST_PASS_ITERATIONS
        self._is_first = True

    def without_tree(self) -> Ints:
        """Spend the allowance before the proof, and return the best allocation."""
        self._length, self._is_first = MAX_PASS_ITERATIONS, False
        self._spend(None)
        return self._annealer.best

    def when_due(self, tree: Tree) -> None:
        """Make a pass if the tree has grown enough since the last one."""
        is_late = self._is_first and self._annealer.job.pacer.spent > FIRST_PASS_SHARE
        if (tree.nodes >= self._due_at or is_late) and not tree.is_finished:
            self._spend(tree)
            is_early = self._annealer.job.pacer.spent < REPLANTING_SHARE
            if self._is_first and is_early and not tree.is_finished:
                tree.replant()
            self._due_at, self._is_first = NODE_GROWTH * tree.nodes, False
            self._length = min(2 * self._length, MAX_PASS_ITERATIONS)

    def _spend(self, tree: Tree | None) -> None:
        job, whole = self._annealer.job, self._seconds * ITERATIONS_PER_SECOND
        begin = job.pacer.spent
        share = min(self._length * job.instance.entities**2 / whole, self._allowance, 1 - begin)
        if share > 0:
            self._allowance -= share
            if tree:
                anneal_by_tree(self._annealer, tree, share * whole, begin + share)
            else:
                anneal_without_tree(self._annealer, share * whole, begin + share)


def run(job: Job) -> Outcome:
    """Prove as much as the time allows."""
    seconds, pacer, hybrid = job.pacer.budget.time_limit, job.pacer, HYBRID[0]
    assert seconds is not None
    defaults = hybrid.with_defaults(hybrid.resolve({}, job.instance), job.instance)
    annealer = Annealer(replace(job, params={**defaults, **job.params}))
    passes = _Passes(annealer, seconds)
    annealer.quick_pass(job.params["warm_up"])
    proof = prove(
        job.instance,
        job.weights,
        hint=annealer.best,
        seconds=max(0.0, seconds - pacer.seconds),
        threads=job.params["threads"],
        seed=job.seed,
        start=job.start,
        certify=job.certify,
        improve=passes.when_due,
        warm_up=passes.without_tree,
    )
    if proof.allocation is not None and (proof.allocation != annealer.best).any():
        pacer.count_one()  # What the proof found counts as one more iteration, at the run's end.
        annealer.offer(proof.allocation)
    return replace(
        annealer.outcome(),
        lower_bound=proof.lower_bound,
        infeasible=proof.infeasible,
        note=proof.note,
        certificate=proof.certificate,
    )
