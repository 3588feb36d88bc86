"""Undoing the differences from a plan that do not follow from the forced room.

Any search finds changes that have nothing to do with the question: an exchange that costs nothing,
or an improvement that the plan's own search missed. They would be blamed on the forced room.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from osa_runner.problem.constraints import ENTITY_TARGET, Weights
from osa_runner.problem.evaluate import Score, score
from osa_runner.problem.implied import EquivalenceClasses, HardConstraint
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.start import Start


@dataclass(frozen=True, eq=False)
class Question:
    """What if this entity were in this room, and not where the plan has it?"""

    instance: Instance
    weights: Weights
    start: Start | None
    plan: Ints
    entity: int
    room: int

    def score(self, allocation: Ints) -> Score:
        """The plan and every trial are scored in this one way."""
        return score(self.instance, allocation, self.weights, self.start)


def pruned(question: Question, trial: Ints) -> Ints:
    """Send entities back to the plan's rooms. The trial is feasible, and it stays so."""
    plan, before = question.plan, question.score(question.plan)
    for cluster in _clusters(question, trial, by_constraints=True):
        if question.score(undone := _copied(plan, trial, cluster)).feasible:
            trial = undone
    cost = question.score(trial).cost
    singles = [[int(one)] for one in np.flatnonzero(trial != plan) if one != question.entity]
    for cluster in _clusters(question, trial, by_constraints=False) + singles:
        without = question.score(undone := _copied(plan, trial, cluster))
        if without.feasible and without.cost > cost:
            by_itself = question.score(_copied(trial, plan, cluster))
            if not (by_itself.feasible and by_itself.cost < before.cost):
                continue  # It helps only once the room is forced.
        if without.feasible:
            trial, cost = undone, without.cost
    return trial


def _copied(source: Ints, into: Ints, entities: list[int]) -> Ints:
    allocation = into.copy()
    allocation[entities] = source[entities]
    return allocation


def _clusters(question: Question, trial: Ints, *, by_constraints: bool) -> list[list[int]]:
    """The sets of changed entities that bear on each other, other than the forced entity's set.

    Two do so if one room is left or entered by both, or else if a constraint joins them.
    """
    instance, is_changed = question.instance, trial != question.plan
    changed: list[int] = np.flatnonzero(is_changed).tolist()
    pairs = [
        (entity, instance.entities + int(rooms[entity]))
        for entity in changed
        for rooms in (trial, question.plan)
    ]
    if by_constraints:
        ends = np.column_stack([instance.subject, instance.target])
        ends = ends[np.isin(instance.kind, ENTITY_TARGET)]
        pairs += ends[is_changed[ends].all(axis=1)].tolist()
    links = (HardConstraint(0, one, other) for one, other in pairs)
    class_of = EquivalenceClasses(instance.entities + instance.rooms, links, []).class_of
    clusters = defaultdict(list)
    for entity in changed:
        clusters[class_of[entity]].append(entity)
    return [cluster for cluster in clusters.values() if question.entity not in cluster]
