"""The trial with a room forced: its bound holds, and it changes only what follows from the room."""

from dataclasses import replace

import numpy as np
import pytest

from buildings import feasible_allocations, feasible_site, site
from osa_runner.problem.constraints import Kind, Weights
from osa_runner.problem.start import Start
from osa_runner.problem.units import COST_SCALE
from osa_runner.solvers.conflicts.annealing import Clock
from osa_runner.solvers.forcing.pruning import Question, pruned
from osa_runner.solvers.forcing.search import try_forced


@pytest.mark.parametrize("seed", range(18))
def test_from_an_optimal_plan_it_finds_the_forced_optimum(seed):
    rng, weights, start = np.random.default_rng(seed), Weights(nearby=3, overuse=1.5), None
    instance = feasible_site(rng, 5, 3, 8)
    if seed % 3:
        today = np.array(feasible_allocations(instance, weights)[-1][1])
        start = Start(today, 2 * COST_SCALE, 2 if seed % 3 == 2 else None)
    (least, plan), *others = feasible_allocations(instance, weights, start)
    witness = np.array(others[-1][1])
    entity = int(np.flatnonzero(witness != plan)[0])
    question = Question(instance, weights, start, np.array(plan), entity, witness[entity])
    optimum = next(cost for cost, rooms in others if rooms[entity] == question.room)

    trial = try_forced(question, witness, least, Clock(600))
    found = question.score(trial.allocation)
    assert (found.feasible, found.cost) == (True, optimum)
    assert trial.allocation[entity] == question.room
    assert trial.lower_bound <= optimum
    assert trial.lower_bound == optimum or start.max_moves is not None


SIZES = [10, 10, 5, 20, 7, 7]
POOR_PLAN = Question(site(SIZES, SIZES), Weights(), None, np.array([0, 1, 3, 2, 4, 5]), 0, 1)
"""Entities 2 and 3 would do better to exchange rooms, whatever becomes of entity 0."""


def test_an_improvement_that_the_plan_missed_is_not_put_down_to_the_room():
    trial = try_forced(POOR_PLAN, None, 0, Clock(600))
    assert (trial.allocation.tolist(), trial.lower_bound) == ([1, 0, 3, 2, 4, 5], 0)


def test_needless_changes_are_undone_but_a_companion_follows():
    rows = [(Kind.ADJACENCY, 0, 0, 4)]
    instance = site(SIZES, SIZES, rows, neighbours=[(0, 4), (1, 5)])
    trial = np.array([1, 0, 2, 3, 5, 4])
    assert pruned(POOR_PLAN, trial).tolist() == [1, 0, 3, 2, 4, 5]
    assert pruned(replace(POOR_PLAN, instance=instance), trial).tolist() == [1, 0, 3, 2, 5, 4]
