"""A plan that is brought up to date is the plan that would be described afresh."""

from dataclasses import replace

import numpy as np
import pytest

from osa_runner.analysis.plan.describing import describe, redescribe
from osa_runner.analysis.plan.description import Origin
from osa_runner.catalog.resolve import resolve_one
from osa_runner.problem.constraints import Weights
from osa_runner.problem.numbering import instance_of
from osa_runner.problem.start import Start


def by_seats(instance):
    building = instance.names.building
    return instance_of(replace(building, by_seats=True), "seats")


@pytest.mark.parametrize("form", [lambda same: same, by_seats, lambda named: named.numbered])
def test_after_any_moves(form):
    department, rng = resolve_one("department"), np.random.default_rng(0)
    instance, weights, start = form(department), Weights(), Start(department.today, 4, 20)
    before = rng.integers(instance.rooms, size=instance.entities)
    plan = describe(instance, before, weights, start, Origin())
    for _ in range(150):
        after, count = before.copy(), rng.integers(1, 4)
        after[rng.integers(instance.entities, size=count)] = rng.integers(
            instance.rooms, size=count
        )
        plan = redescribe(plan, instance, before, after, weights, start)
        assert plan == describe(instance, after, weights, start, Origin())
        before = after
