"""Stored runs are keyed by these digests, which the released code gave. They never change."""

from dataclasses import dataclass

import pytest

from osa_runner.catalog.resolve import resolve_one
from osa_runner.problem.constraints import Weights
from osa_runner.solvers.registry import BUILT_IN
from osa_runner.store.records import Configuration

INSTANCES = {"small": "c2a94907dbe35922", "medium": "82fe0684a20bedfe", "tight": "edc9cdfba033ae16"}
DEFAULT_CONFIGURATIONS = {
    "anneal": "99412fdfccfa2694",
    "exact": "e7561a4fa8b2441c",
    "allocate-rnd-rnd": "86121d14fc219852",
    "allocate-rnd-bestrnd": "0c91d68ca39d68d7",
    "allocate-wgt-bestrnd": "bdd490cd33a3ac60",
    "allocate-csrt-bestrnd": "9108373001c7679d",
    "allocate-best-all": "995315077fad9e0c",
    "allocate-peckish": "b39f78415122ce91",
    "iia-rnd-rnd": "76379f4bc1483ccf",
    "iia-rnd-bestrnd": "b785314708b7fb16",
    "saa-rnd-rnd": "5209f2a262fec941",
    "saa-rnd-bestrnd": "81326140a45e659c",
    "late-acceptance": "13e4e132d9d115af",
    "tabu": "098dc2da15151ad8",
    "memetic": "072f04898d16d97c",
    "harmony": "dc89f59e59638ebb",
    "bee-colony": "0cc4ed9be72cfd43",
}
"""Each algorithm at revision 1, with its defaults on `small` and 100 iterations."""
PLAIN = "77f10eb31276a6a0"


@pytest.mark.parametrize("name", INSTANCES)
def test_an_instances_digest(name):
    assert resolve_one(name).digest.startswith(INSTANCES[name])


@pytest.mark.parametrize("name", DEFAULT_CONFIGURATIONS)
def test_an_algorithms_digest(name):
    """If a new parameter fails this, list it in the algorithm's `later_parameters`."""
    params = BUILT_IN[name].resolve({}, resolve_one("small"))
    digest = Configuration(name, 1, params, iteration_limit=100).digest
    assert digest.startswith(DEFAULT_CONFIGURATIONS[name])


def test_the_digest_of_a_configuration_with_every_field():
    source = {"python": "f", "files": {"m": "00"}, "place": {"folder": "x"}}
    params, weights = {"x": 0.5, "move_penalty": 3}, Weights(nearby=1.5, overuse=3)
    configuration = Configuration("a", 2, params, weights, 7, 0.25, [0, -1, 2], source)
    assert configuration.digest.startswith("529bf3c20e0d6952")


def test_a_new_weight_enters_a_digest_only_where_it_is_changed():
    @dataclass(frozen=True)
    class MoreWeights(Weights):
        daylight: float = 5

    assert Configuration("a", 1, {}).digest.startswith(PLAIN)
    assert Configuration("a", 1, {}, MoreWeights()).digest.startswith(PLAIN)
    assert not Configuration("a", 1, {}, MoreWeights(daylight=6)).digest.startswith(PLAIN)
