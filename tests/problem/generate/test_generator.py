"""The generator and its planted allocation."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from osa_runner.errors import OsaError
from osa_runner.formats.instance.reader import parse_instance, read_instance
from osa_runner.formats.instance.writer import instance_text
from osa_runner.problem.check import infeasibility_reasons
from osa_runner.problem.constraints import Kind, Weights
from osa_runner.problem.evaluate import room_loads, score, violated
from osa_runner.problem.generate.generator import Recipe, generate
from osa_runner.problem.limits import MAX_AREA, MAX_ID
from osa_runner.problem.units import AREA_SCALE


@st.composite
def recipes(draw, rates):
    entities, rooms = draw(st.integers(1, 40)), draw(st.integers(1, 45))
    floors, groups = draw(st.integers(1, rooms)), draw(st.integers(1, entities))
    seed = draw(st.integers(0, MAX_ID))
    return Recipe(entities, rooms, floors, groups, seed, *(draw(rates) for _ in range(4)))


def made(**settings):
    return generate(Recipe(**settings), "made")


@given(recipes(st.just(0)))
def test_without_controls_the_planted_allocation_costs_only_the_spare_rooms(recipe):
    instance, planted = generate(recipe, "made")
    spare = int(instance.capacity[room_loads(instance, planted) == 0].sum())
    assert not violated(instance, planted).any()
    assert score(instance, planted, Weights()).penalty == spare / AREA_SCALE
    assert (spare > 0) == (recipe.rooms > recipe.entities)


@given(recipes(st.floats(0, 1)))
def test_any_recipe_gives_a_feasible_instance_of_its_size_that_survives_a_file(recipe):
    instance, planted = generate(recipe, "made")
    assert score(instance, planted, Weights()).feasible
    assert infeasibility_reasons(instance) == []
    sizes = (instance.entities, instance.rooms, instance.floors, len(set(instance.group)))
    assert sizes == (recipe.entities, recipe.rooms, recipe.floors, recipe.groups)
    assert instance.capacity.min() > 0
    assert parse_instance(instance_text(instance), "made").digest == instance.digest


@pytest.mark.parametrize("size", [{"entities": 6}, {}, {"entities": 500, "rooms": 600}])
def test_all_nine_kinds_occur(size):
    assert set(made(**size)[0].kind) == set(Kind)


@pytest.mark.parametrize(("rate", "name"), [(0, "s000_v000"), (1, "s000_v100")])
def test_the_mix_of_constraints_is_that_of_the_public_instances(shared, rate, name):
    def mix(instance):
        return sorted(zip(instance.kind, instance.hard, strict=True))

    public = read_instance(shared / "benchmarks" / "SVe150" / f"{name}.txt")
    assert mix(made(violation_rate=rate)[0]) == mix(public)


def test_slack_resizes_its_share_of_rooms_within_its_bounds():
    plain, _ = made()
    slack, _ = made(slack_rate=0.5, positive_slack=0.1, negative_slack=0.25)
    ratio = slack.capacity / plain.capacity
    assert (ratio != 1).sum() == 46
    assert 0.75 <= ratio.min() < 0.85
    assert 1.05 < ratio.max() <= 1.1
    assert replace(slack, capacity=plain.capacity).digest == plain.digest


def test_violation_rate_adds_only_soft_constraints_that_the_planted_allocation_breaks():
    plain, planted = made()
    harder, same = made(violation_rate=1)
    assert (planted == same).all()
    assert violated(harder, planted).sum() == harder.constraints - plain.constraints == 29
    assert harder.hard.sum() == plain.hard.sum()


def test_ids_do_not_give_the_planted_allocation_away():
    instance, planted = made(entities=3000)
    for clue in (instance.entity_ids, instance.group):
        assert abs(np.corrcoef(clue, planted)[0, 1]) < 0.2


def test_a_recipe_gives_the_same_instance_in_every_release():
    settings = {"slack_rate": 0.5, "violation_rate": 0.5, "negative_slack": 0.2}
    assert made(seed=7, **settings)[0].digest[:16] == "85997207724da423"
    assert made(seed=8, **settings)[0].digest[:16] != "85997207724da423"


def test_the_fullest_rooms_stay_within_the_area_limit():
    instance, _ = made(entities=16_000, rooms=2, slack_rate=1, positive_slack=1)
    assert instance.capacity.max() <= MAX_AREA * AREA_SCALE


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"entities": 0}, "entities must"),
        ({"entities": 10**9}, "entities must"),
        ({"entities": 1.5}, "entities must"),
        ({"rooms": 0}, "rooms must"),
        ({"rooms": 4, "floors": 5}, "number of rooms"),
        ({"groups": 151}, "number of entities"),
        ({"entities": 100_000, "rooms": 1}, "at least 13 rooms"),
        ({"seed": -1}, "seed must"),
        ({"slack_rate": 60}, "slack rate must"),
        ({"negative_slack": float("nan")}, "negative slack must"),
    ],
)
def test_a_bad_recipe_is_refused_when_built(settings, cause):
    with pytest.raises(OsaError, match=cause):
        Recipe(**settings)
