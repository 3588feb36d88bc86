"""A run of `hybrid`: which guide it gets, and how its budget is divided.

Every choice here depends on the budget and never on the clock, so that a run can be replayed.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

from osa_runner.problem.bounds import area_bound
from osa_runner.solvers.algorithm import Job, Outcome
from osa_runner.solvers.anneal.cooling import expected_iterations
from osa_runner.solvers.anneal.population import MIN_ENTITIES
from osa_runner.solvers.branch_and_price.relaxation import COLD_ROUNDS
from osa_runner.solvers.branch_and_price.terms import terms_of
from osa_runner.solvers.branch_and_price.tree import MAX_ROWS, Tree, suits, table_cells
from osa_runner.solvers.hybrid import passes
from osa_runner.solvers.hybrid.annealer import Annealer
from osa_runner.solvers.hybrid.floor_guide import guidance_by_floors
from osa_runner.solvers.hybrid.guide import no_guidance
from osa_runner.solvers.hybrid.tree_guide import CELLS_PER_ITERATION, counted, guidance_from

MIN_ENTITIES_TO_PLAN = 400
"""With fewer entities, annealing chooses the floors as well as a plan of floors does."""
MAX_ROOT_SHARE = 0.5
"""A tree's root gets at most this share of the budget."""
PASS_ITERATIONS, MAX_PASSES = 2000, 8
"""The budget is divided into parts of about this many iterations times the entities squared."""
TREE_SHARE = 0.25
"""In each part, the tree grows for this share before a pass of annealing."""


def search(job: Job) -> Outcome:
    """Search until the budget is spent, or a lower bound shows that nothing is better."""
    annealer, iterations = Annealer(job), expected_iterations(job.pacer.budget)
    annealer.quick_pass()
    if not annealer.is_optimal:
        if tree := _affordable_tree(annealer, iterations):
            _alternate(annealer, tree, iterations)
        else:
            anneal_without_tree(annealer, iterations, 1.0)
    outcome = annealer.outcome()
    return replace(outcome, lower_bound=annealer.lower_bound) if annealer.is_optimal else outcome


def anneal_without_tree(annealer: Annealer, iterations: float, end: float) -> None:
    """Make one pass, until the share `end` of the budget."""
    job = annealer.job
    is_limited = job.start and job.start.max_moves is not None  # A plan would move too many.
    if is_limited or job.instance.entities < MIN_ENTITIES_TO_PLAN:
        guidance = no_guidance(annealer.initial)
        annealer.anneal(passes.UNGUIDED, guidance, iterations, end)
    else:
        annealer.anneal(passes.BY_FLOORS, guidance_by_floors(annealer, end), iterations, end)


def anneal_by_tree(annealer: Annealer, tree: Tree, iterations: float, end: float) -> None:
    """Make one pass that the tree guides, unless it is finished, and tell each of the other."""
    if tree.incumbent is not None:
        annealer.offer(tree.incumbent)
        annealer.lower_bound = max(annealer.lower_bound, tree.terms.cost(tree.lower_bound))
    if annealer.is_optimal:
        return
    if guidance := guidance_from(tree, annealer.typical.larger):
        annealer.anneal(passes.BY_TREE, guidance, iterations, end)
    else:  # Nothing is feasible, but the best of the rest is still wanted.
        anneal_without_tree(annealer, iterations, end)
    tree.offer(annealer.best)


def _affordable_tree(annealer: Annealer, iterations: float) -> Tree | None:
    job, instance = annealer.job, annealer.job.instance
    if job.params["without"] == "tree" or instance.entities + instance.rooms > MAX_ROWS:
        return None
    # The root costs about 100 iterations for each placement, and tells less in a larger building.
    if iterations < max(instance.entities, MIN_ENTITIES) * instance.entities * instance.rooms:
        return None
    terms = terms_of(instance, job.weights, job.start)
    if not suits(terms):
        return None
    # Finely measured areas make the knapsacks' tables the greater cost.
    by_tables = COLD_ROUNDS * table_cells(terms) / CELLS_PER_ITERATION
    return Tree(terms, annealer.best) if iterations >= by_tables else None


def _alternate(annealer: Annealer, tree: Tree, iterations: float) -> None:
    """Let the tree and the annealing take turns. Each one's result narrows the other's search."""
    job = annealer.job
    one_part = PASS_ITERATIONS * max(job.instance.entities, MIN_ENTITIES) ** 2
    parts = min(max(round(iterations / one_part), 1), MAX_PASSES)
    with closing(tree.planting()) as rounds:
        job.pacer.take(counted(tree, rounds), MAX_ROOT_SHARE)
    for part in range(parts):
        if job.params["without"] != "branching":
            job.pacer.take(counted(tree, _growing(tree)), (part + TREE_SHARE) / parts)
        _anneal_part(annealer, tree, iterations * (1 - TREE_SHARE) / parts, (part + 1) / parts)
        if annealer.is_optimal:
            break


def _anneal_part(annealer: Annealer, tree: Tree, iterations: float, end: float) -> None:
    """Follow the tree, and also a plan of floors if the tree's bound is only the area bound.

    Fractions of entities then fill the rooms in countless ways, so the tree's choice may mislead.
    """
    job = annealer.job
    if tree.terms.cost(tree.lower_bound) > area_bound(job.instance, job.weights):
        anneal_by_tree(annealer, tree, iterations, end)
        return
    anneal_by_tree(annealer, tree, iterations / 2, (min(job.pacer.spent, end) + end) / 2)
    if not annealer.is_optimal:
        annealer.anneal(passes.BY_FLOORS, guidance_by_floors(annealer, end), iterations / 2, end)


def _growing(tree: Tree) -> Iterator[None]:
    while tree.is_planted and not tree.is_finished:
        tree.grow()
        yield
