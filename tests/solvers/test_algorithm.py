"""A parameter that is added to a released algorithm leaves its stored runs their identity."""

from dataclasses import replace

import pytest

from osa_runner.catalog.resolve import resolve_one
from osa_runner.solvers import registry
from osa_runner.solvers.parameters import Derived, Parameter

RELEASED = registry.find("tabu")
ADDED = (
    Parameter("noise", float, 0),
    Parameter("reach", int, Derived("rooms", lambda instance: instance.rooms)),
)
EXTENDED = replace(
    RELEASED, parameters=(*RELEASED.parameters, *ADDED), later_parameters=("noise", "reach")
)


@pytest.fixture(scope="module")
def small():
    return resolve_one("small")


def test_a_later_parameter_at_its_default_is_left_out(small):
    released = RELEASED.resolve({"tenure": 3}, small)
    assert EXTENDED.resolve({"tenure": 3}, small) == released
    assert EXTENDED.resolve({"tenure": 3, "noise": "0.0", "reach": small.rooms}, small) == released


def test_a_later_parameter_at_another_value_is_kept(small):
    assert EXTENDED.resolve({"noise": 0.5}, small) == RELEASED.resolve({}, small) | {"noise": 0.5}


def test_the_defaults_are_restored_for_a_run(small):
    resolved = EXTENDED.resolve({"noise": 0.5, "move_penalty": 2}, small)
    assert EXTENDED.with_defaults(resolved, small) == resolved | {"reach": small.rooms}
    assert "reach" not in resolved


def test_nothing_is_added_for_an_algorithm_without_later_parameters(small):
    assert RELEASED.with_defaults({"tenure": 3}, small) == {"tenure": 3}


def test_a_later_parameter_must_be_a_parameter():
    with pytest.raises(ValueError, match="'nosie' is no parameter"):
        replace(EXTENDED, later_parameters=("nosie",))
