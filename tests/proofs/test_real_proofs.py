"""The solver's own certificates, and changed copies of them, with brute force as the oracle."""

import copy
import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from buildings import feasible_allocations, random_site
from certificates import checked, unpacked
from osa_runner.problem.constraints import Weights
from osa_runner.problem.start import Start
from osa_runner.problem.units import COST_SCALE
from osa_runner.proof_checker import RefusedError
from osa_runner.services.check_proof import plain_problem

pytest.importorskip("ortools")
pytestmark = pytest.mark.slow

EXTREME = Weights(overuse=100, allocation=1_000_000, nearby=0.001, not_sharing=999_999)
WEIGHTS = [
    Weights(),
    Weights(overuse=0, capacity=3),
    Weights(overuse=1.25, nearby=0, allocation=0.5, not_sharing=7, same_room=33),
    Weights(overuse=0.5, not_sharing=2, same_room=1, not_same_room=2, adjacency=3, nearby=1),
    EXTREME,
]


def proved(instance, weights, start, hint, seconds=60):
    from osa_runner.solvers.exact.solve import prove

    options = {"seconds": seconds, "threads": 1, "seed": 0, "start": start, "certify": True}
    return prove(instance, weights, hint=np.array(hint), **options)


@pytest.fixture(scope="module")
def proofs():
    """Buildings with their weights, start, feasible allocations and the lines of their proofs."""
    rng, found = np.random.default_rng(0), []
    for number in range(120):
        n, m = [(6, 3), (5, 4), (7, 3), (6, 4)][number % 4]
        instance = random_site(rng, n, m, rng.choice([1, 3, 8, 16, 24]), hard=0.08)
        weights = WEIGHTS[number % 5]
        start = Start(rng.integers(-1, m, n), COST_SCALE // 2) if number % 7 == 0 else None
        if ranked := feasible_allocations(instance, weights, start):
            certificate = proved(instance, weights, start, ranked[-1][1]).certificate
            if certificate or weights != EXTREME:  # Those weights may be too much for the solver.
                found.append((instance, weights, start, ranked, unpacked(certificate)))
    return found


def test_every_proof_holds_and_its_bound_is_the_optimum(proofs):
    for instance, weights, start, ranked, lines in proofs:
        verdict = checked(instance, lines, weights, start)
        assert verdict.lower_bound == verdict.penalty == ranked[0][0]
        assert verdict.nodes == len(lines) - 1


def test_the_proofs_have_cuts_bans_and_splits_to_check(proofs):
    used = {key for *_, lines in proofs for node in lines[1:] for key in node if node[key]}
    assert used >= {"prices", "cuts", "bans", "split"}


def test_a_tree_that_is_cut_off_proves_no_more_than_the_optimum(proofs):
    """With the root alone, some claims hold: those up to the bound of its prices."""
    below = 0
    for instance, weights, start, ranked, (head, root, *rest) in proofs:
        leaf, low, high = {key: root[key] for key in root.keys() & {"prices", "cuts"}}, 0, 2**40
        while rest and high - low > 1:
            try:
                claim = (low + high) // 2
                verdict = checked(instance, [head | {"claim": claim}, leaf], weights, start)
                assert verdict.lower_bound <= ranked[0][0]
                low = claim
            except RefusedError:
                high = claim
        below += 0 < low < head["claim"]
    assert below >= 3


def test_a_search_that_runs_out_of_time_certifies_its_bound(proofs):
    is_open = 0
    for (instance, weights, start, ranked, _), seconds in zip(
        proofs, [0, 0.005] * 20, strict=False
    ):
        proof = proved(instance, weights, start, ranked[-1][1], seconds)
        verdict = checked(instance, proof.certificate, weights, start)
        assert verdict.lower_bound == proof.lower_bound <= ranked[0][0]
        is_open += verdict.lower_bound < verdict.penalty
    assert is_open


def places(value):
    """Each list or object within a JSON value, with each of its keys."""
    for key in range(len(value)) if isinstance(value, list) else value:
        yield value, key
        if isinstance(value[key], list | dict):
            yield from places(value[key])


def mutate(rng, lines, instance, links):
    """Change one thing: a number, a set of rooms, a list, or the shape of the tree."""
    n, m, head = instance.entities, instance.rooms, lines[0]
    at = int(rng.integers(1, len(lines)))
    node, worth = lines[at], head["scale"] * COST_SCALE * 10 // max(head["unit"], 1)

    def below(count):
        return int(rng.integers(max(count, 1)))

    def rooms():
        return f"{below(2**m):x}"

    splits = [
        {"link": below(links)},
        {"room": below(m), "load": below(12)},
        {"private": below(m)},
        {"entity": below(n), "twins": [below(n) for _ in range(below(3))], "rooms": rooms()},
    ]
    match below(10):
        case 0:
            key = ("claim", "unit", "step", "scale")[below(4)]
            head[key] = (head[key] * 2, head[key] // 2, head[key] + 1)[below(3)]
        case 1:
            order = rng.permutation(n).tolist()
            head["clusters"] = [[], [order[:2]], [order[:3], order[3:5]], [order[:6]]][below(4)]
        case 2:
            node.setdefault("bans", []).append([below(n), rooms()])
        case 3:
            node.setdefault("holds", []).append(below(links))
        case 4:
            cut = [below(links), below(3 * worth) - worth, rooms(), rooms()]
            node.setdefault("cuts", []).append(cut)
        case 5:
            if "split" not in node:
                lines[at + 1 : at + 1] = [copy.deepcopy(node), copy.deepcopy(node)]
            node["split"] = splits[below(4)]
        case 6:
            other = int(rng.integers(1, len(lines)))
            lines[at], lines[other] = lines[other], lines[at]
        case 7 if "split" in node:
            del node["split"], lines[at + 1 : at + 3]
        case _ if found := list(places(node)):
            holder, key = found[below(len(found))]
            if isinstance(old := holder[key], int):
                holder[key] = (old + 1, old - 1, -old, 2 * old, old + worth)[below(5)]
            elif isinstance(old, str):
                holder[key] = rooms()
            else:
                del holder[key]


def test_no_mutation_gets_a_bound_above_the_optimum_accepted(proofs):
    rng, outcomes = np.random.default_rng(1), Counter()
    for (instance, weights, start, ranked, lines), raised in itertools.product(proofs, [0, 1] * 8):
        changed = copy.deepcopy(lines)
        changed[0]["allocation"] = ranked[-1][1]  # The best one would refute a false claim itself.
        changed[0]["claim"] += raised
        for _ in range(rng.integers(1 - raised, 4)):
            mutate(rng, changed, instance, links=instance.constraints // 3)
        try:
            bound = checked(instance, changed, weights, start).lower_bound
        except RefusedError:
            outcomes["refused"] += 1
        else:
            assert bound <= ranked[0][0], changed
            outcomes["accepted"] += 1
    assert min(outcomes["accepted"], outcomes["refused"]) > 200


def test_a_proof_under_a_forged_fingerprint_does_not_overstate_another_problem(proofs):
    """The problem changes only a little, so that nearly every step still holds."""
    rng, refused = np.random.default_rng(2), 0
    for instance, weights, start, _, (head, *tree) in proofs[:60]:
        changes = [{"capacity": np.roll(instance.capacity, 1)}, {"floor": instance.floor[::-1]}]
        changes += [{"hard": np.zeros_like(instance.hard)}]
        changes += [
            {"subject": np.where(rng.random(instance.constraints) < 0.1, 0, instance.subject)}
        ]
        other = replace(instance, **changes[rng.integers(4)])
        if ranked := feasible_allocations(other, weights, start):
            fingerprint = plain_problem(other, weights, start).fingerprint()
            forged = head | {"fingerprint": fingerprint, "allocation": ranked[-1][1]}
            try:
                bound = checked(other, [forged, *tree], weights, start).lower_bound
            except RefusedError:
                refused += 1
            else:
                assert bound <= ranked[0][0]
    assert refused >= 10
