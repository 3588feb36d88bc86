"""Certificates written by hand, each of which overstates its bound by breaking one rule."""

import pytest

from buildings import feasible_allocations, site
from certificates import checked, every_case, header, split
from osa_runner import proof_checker
from osa_runner.problem.constraints import Kind, Weights
from osa_runner.problem.units import COST_SCALE
from osa_runner.proof_checker import RefusedError

SOFT, HARD = 0, 1
IN, NOT_IN, ALONE = Kind.ALLOCATION, Kind.NON_ALLOCATION, Kind.NOT_SHARING
TOGETHER, APART = Kind.SAME_ROOM, Kind.NOT_SAME_ROOM


def roomy(entities, *constraints):
    """Two rooms that nobody can overfill."""
    return site([1] * entities, [9, 9], constraints)


def optimum(instance):
    """The least sum of terms, in points."""
    spare = 100 * int(instance.capacity.sum() - instance.area.sum())
    return (feasible_allocations(instance, Weights())[0][0] - spare) // COST_SCALE


WISH = roomy(1, (IN, SOFT, 0, 0))
FRIENDS = roomy(2, (TOGETHER, SOFT, 0, 1))
TORN = roomy(2, (TOGETHER, SOFT, 0, 1), (IN, SOFT, 0, 0), (IN, SOFT, 1, 1))
"""It is best to part the two, for 10 points. To keep them together costs 20."""
PINNED = roomy(2, (TOGETHER, SOFT, 0, 1), (IN, HARD, 0, 0), (IN, SOFT, 1, 1))
"""The same, but the link's first end is decided."""
PAIR = [[0, 1]]
BREAKING = [{"split": {"link": 0}}, split(0), {}, {}]
"""The next node's region is the one in which link 0 is broken."""

FORGERIES = {
    "a ban on the best room": (
        *(WISH, 20, [], "the ban on entity 0"),
        [{"prices": [0], "bans": [[0, "1"]]} | split(0), {}, {}],
    ),
    "a ban that only reaches the limit": (
        roomy(2, (IN, SOFT, 0, 0), (IN, SOFT, 1, 0), (APART, HARD, 0, 1), (NOT_IN, SOFT, 1, 1)),
        *(21, [], "the ban on entity 0"),
        [{"prices": [0, 0], "bans": [[0, "2"]]} | split(0), {}, {}],
    ),
    "a hold of a link that is best broken": (
        *(TORN, 20, [], "holding link 0"),
        [{"prices": [0, 0], "holds": [0]} | split(0), {}, {}],
    ),
    "a hold that only reaches the limit": (
        *(TORN, 11, [], "holding link 0"),
        [{"prices": [0, 0], "holds": [0]} | split(0), {}, {}],
    ),
    "a hold of a broken link": (
        *(TORN, 20, [], "holding link 0"),
        [*BREAKING, {"prices": [0, 0], "holds": [0]} | split(0), {}, {}],
    ),
    "a hold of a link that a place term pays for": (
        *(PINNED, 20, [], "holding link 0"),
        [{"prices": [0, 10], "holds": [0]} | split(1), {}, {}],
    ),
    "a hold of an inner link": (
        *(TORN, 20, PAIR, "holding link 0"),
        [{"prices": [10, 0], "holds": [0]} | split(0), *[{"prices": [20, 20]}] * 2],
    ),
    "a cut with rooms that keep the link": (
        *(FRIENDS, 10, [], "two rooms that keep its rule"),
        [{"prices": [10, 10], "cuts": [[0, 10, "3", "3"]]}],
    ),
    "a cut for the rule that a broken link no longer has": (
        *(TORN, 20, [], "two rooms that keep its rule"),
        [*BREAKING, {"prices": [10, 10], "cuts": [[0, 10, "1", "2"]]}],
    ),
    "a cut of a link that a place term pays for": (
        *(PINNED, 20, [], "is not loose"),
        [{"prices": [10, 20], "cuts": [[0, 10, "1", "2"]]}],
    ),
    "a cut of an inner link": (
        *(TORN, 20, PAIR, "is not loose"),
        [{"prices": [20, 10], "cuts": [[0, 10, "1", "2"]]}],
    ),
    "a cut with a negative price": (
        *(FRIENDS, 10, [], "cuts needs an integer from 0"),
        [{"prices": [0, 0], "cuts": [[0, -10, "0", "0"]]}],
    ),
    "a leaf whose one allocation is below the claim": (
        *(TORN, 11, [], "an allocation is below"),
        every_case(2),
    ),
}  # fmt: skip

PINS = [(IN, HARD, 2, 0), (IN, HARD, 3, 1)]
FALSE_TWINS = {
    "area": site([1, 2], [2, 1]),
    "privacy": site([1, 1, 1], [1, 2], [(ALONE, HARD, 1, -1)]),
    "sharing term": site([1, 1, 1], [1, 2], [(ALONE, SOFT, 1, -1)]),
    "place terms": roomy(2, (IN, SOFT, 0, 1), (IN, SOFT, 1, 0)),
    "allowed rooms": roomy(2, (NOT_IN, HARD, 0, 0), (APART, SOFT, 0, 1)),
    "links' kinds": roomy(4, *PINS, (APART, SOFT, 0, 2), (TOGETHER, SOFT, 1, 2)),
    "links' other ends": roomy(4, *PINS, (TOGETHER, SOFT, 0, 3), (TOGETHER, SOFT, 1, 2)),
    "links' weights": roomy(
        4, *PINS, (APART, HARD, 0, 1), (TOGETHER, SOFT, 0, 2), *[(TOGETHER, SOFT, 1, 2)] * 2
    ),
}
"""The best allocations have entity 1 in room 0 and entity 0 in room 1, which the split loses."""
for trait, instance in FALSE_TWINS.items():
    tree = [split(0, twins=[1]), *every_case(instance.entities) * 2]
    FORGERIES[f"twins of other {trait}"] = (instance, optimum(instance) + 1, [], "no twin", tree)
FORGERIES["twins of other links' states"] = (
    roomy(3, (APART, HARD, 0, 1), (TOGETHER, SOFT, 0, 2), (TOGETHER, SOFT, 1, 2), (IN, SOFT, 2, 0)),
    *(11, [], "no twin"),
    [
        {"split": {"link": 0}},
        *[split(1, twins=[0]), *every_case(3) * 2],
        *[split(0, twins=[1]), *every_case(3) * 2],
    ],
)


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused_by_the_one_check_that_it_fails(name, monkeypatch):
    instance, claim, clusters, cause, tree = FORGERIES[name]
    lines = [header(instance, claim, clusters=clusters), *tree]
    with pytest.raises(RefusedError, match=cause):
        checked(instance, lines)

    require = proof_checker.require
    monkeypatch.setattr(proof_checker, "require", lambda ok, why: cause in why or require(ok, why))
    if "integer" in cause:
        monkeypatch.setattr(proof_checker, "validate", lambda *_: None)
    assert checked(instance, lines).lower_bound > feasible_allocations(instance, Weights())[0][0]


CROWDED = site([2, 2], [3, 1], [(IN, SOFT, 0, 0), (IN, SOFT, 1, 0), (Kind.CAPACITY, SOFT, 0, -1)])
LONER = roomy(2, (ALONE, SOFT, 0, -1), (IN, SOFT, 0, 0), (IN, SOFT, 1, 0))
HERMIT = roomy(2, (ALONE, HARD, 0, -1), (IN, SOFT, 0, 0), (IN, SOFT, 1, 0), (NOT_IN, SOFT, 0, 1))
BOTH_PINNED = roomy(3, (TOGETHER, SOFT, 0, 1), (IN, HARD, 0, 0), (IN, HARD, 1, 1), (IN, SOFT, 2, 0))
ONE_FLOOR = site([1, 1], [9, 9], [(Kind.AWAY_FROM, SOFT, 0, 1), (IN, SOFT, 0, 0)])
TWO_FLOORS = site(
    [1, 1], [9, 9], [(Kind.NEARBY, SOFT, 0, 1), (IN, SOFT, 0, 1), (IN, SOFT, 1, 1)], floors=[0, 1]
)

TIGHT = {
    "a cut's price beyond its link's weight is charged": (
        TORN, [], [{"prices": [20, 20], "cuts": [[0, 20, "1", "2"]]}]
    ),
    "an inner link is paid in one room": (TORN, PAIR, [{"prices": [10, 0]}]),
    "a link with two decided ends is paid once": (BOTH_PINNED, [], [{"prices": [10, 10, 0]}]),
    "a link within one floor is paid once": (ONE_FLOOR, [], [{"prices": [10, 10]}]),
    "an end with two floors is not decided": (TWO_FLOORS, [], [{"prices": [0, 10]}]),
    "an inner link with a decided end is paid once": (PINNED, PAIR, [{"prices": [10, 10]}]),
    "a held link is not paid": (FRIENDS, [], [{"split": {"link": 0}}, *[{"prices": [0, 0]}] * 2]),
    "a twin may stay outside the rooms": (
        site([2, 2], [2, 2]), [], [split(0, twins=[1]), {}, {"prices": [0, 0]}]
    ),
    "a broken inner link is paid once": (
        TORN, PAIR, [{"split": {"link": 0}}, {"prices": [10, 10]}, {"prices": [0, 0]}]
    ),
    "an entity alone pays no sharing term": (LONER, [], [{"prices": [20, 20]}]),
    "a private entity may have a room": (HERMIT, [], [{"prices": [20, 20]}]),
    "the down child of a private split is checked": (
        HERMIT, [], [{"split": {"private": 1}}, {"prices": [20, 20]}, {"prices": [30, 30]}]
    ),
    "the up child of a private split is checked": (
        HERMIT, [], [{"split": {"private": 0}}, {"prices": [30, 0]}, {"prices": [0, 20]}]
    ),
    "a load of t is in the down child": (
        CROWDED, [], [{"split": {"room": 0, "load": 4}}, {"prices": [23, 23]}, {"prices": [0, 0]}]
    ),
    "a load of t + 1 is in the up child": (
        CROWDED, [], [{"split": {"room": 0, "load": 3}}, {"prices": [23, 23]}, {"prices": [0, 0]}]
    ),
    "twins may both be in the rooms": (
        CROWDED, [], [split(0, twins=[1]), {}, {"prices": [13, 13]}]
    ),
}  # fmt: skip
"""Trees that prove the optimum. A checker that got the named rule wrong would accept more."""


@pytest.mark.parametrize("name", TIGHT)
def test_a_tight_proof_holds_and_one_point_more_does_not(name):
    instance, clusters, tree = TIGHT[name]
    verdict = checked(instance, [header(instance, optimum(instance), clusters=clusters), *tree])
    assert verdict.lower_bound == feasible_allocations(instance, Weights())[0][0]
    with pytest.raises(RefusedError, match=r"does not reach|an allocation is below"):
        checked(instance, [header(instance, optimum(instance) + 1, clusters=clusters), *tree])


def test_a_tree_without_its_up_child_is_refused():
    with pytest.raises(RefusedError, match="ends before the tree"):
        checked(WISH, [header(WISH, 20), split(0), {}])


def test_a_binding_link_cannot_be_split():
    link = {"split": {"link": 0}}
    with pytest.raises(RefusedError, match="binding already"):
        checked(TORN, [header(TORN, 10), link, link, *every_case(2) * 3])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"unit": 3 * COST_SCALE}, "unit does not divide"),
        ({"step": 3}, "step does not divide"),
        ({"scale": 2**58}, "too large for 64 bits"),
        ({"clusters": [[0, 1], [1, 0]]}, "not disjoint"),
        ({"clusters": [[0, 0]]}, "not disjoint"),
        ({"clusters": [[0]]}, "2 to 6"),
        ({"allocation": [1, 1]}, "not feasible"),
        ({"allocation": [0, 1], "claim": 11}, "the allocation is below the claim"),
    ],
)
def test_a_false_header_is_refused(changes, cause):
    with pytest.raises(RefusedError, match=cause):
        checked(PINNED, [header(PINNED, 10) | changes, *every_case(2)])


def test_a_claim_of_nothing_needs_no_prices_and_gives_the_area_bound():
    overfull = site([5, 5], [3, 3])
    verdict = checked(overfull, [header(overfull, 0), {}])
    assert (verdict.lower_bound, verdict.penalty) == (8 * COST_SCALE, 17 * COST_SCALE)
