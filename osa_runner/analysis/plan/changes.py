"""What a change does to a plan, and how one person's own wishes stand."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from osa_runner.analysis.plan.description import Plan, UnmetWish
from osa_runner.analysis.plan.unmet import by_wish, constraints_naming, wish_and_place
from osa_runner.analysis.plan.wording import rounded
from osa_runner.problem.constraints import Operand
from osa_runner.problem.instance import Instance
from osa_runner.problem.units import COST_SCALE


@dataclass(frozen=True)
class WishState:
    """A wish, and whether it holds."""

    sentence: str
    must: bool
    is_good: bool
    label: str
    """Such as "met" or "now broken"."""
    instead: str = ""


@dataclass(frozen=True)
class Effect:
    """The difference between two plans of one instance."""

    penalty: float
    """By how much it has risen."""
    hard_violations: int
    """By how many they have risen."""
    wishes: tuple[WishState, ...]
    """Those that fare better or worse. The musts come first, and among each the bad news."""


def effect_of(before: Plan, after: Plan) -> Effect:
    """A group's wish that stays unmet is listed too, if more or fewer people now break it."""
    old, new = _violations(before), _violations(after)
    unmet = {_key(wish): wish for plan in (before, after) for wish in plan.standing.unmet}
    wishes = [
        WishState(wish.sentence, wish.must, new[key] < old[key], _label(wish, old[key], new[key]))
        for key, wish in unmet.items()
        if new[key] != old[key]
    ]
    first, second = before.standing.score, after.standing.score
    return Effect(
        rounded((second.cost - first.cost) / COST_SCALE),
        second.hard_violations - first.hard_violations,
        tuple(sorted(wishes, key=lambda wish: (not wish.must, wish.is_good))),
    )


def own_wishes(instance: Instance, plan: Plan, entity: int) -> list[WishState]:
    """The wishes that name someone or their group, the unmet ones first."""
    is_named = constraints_naming(instance, Operand.ENTITY, np.array([entity]))
    unmet, wishes = {_key(wish): wish for wish in plan.standing.unmet}, []
    for first, *_ in by_wish(instance, np.flatnonzero(is_named)):
        sentence, place = wish_and_place(instance, first)
        must = bool(instance.hard[first])
        if wish := unmet.get((sentence, place)):
            wishes.append(WishState(sentence, must, False, _failing(wish), wish.instead))
        else:
            wishes.append(WishState(sentence, must, True, "met"))
    return sorted(wishes, key=lambda wish: (wish.is_good, not wish.must))


def _key(wish: UnmetWish) -> tuple[str, str]:
    return wish.sentence, wish.place


def _violations(plan: Plan) -> Counter[tuple[str, str]]:
    """A stored instance knows no places, so two rows that say the same count together."""
    counts: Counter[tuple[str, str]] = Counter()
    for wish in plan.standing.unmet:
        counts[_key(wish)] += wish.violations
    return counts


def _failing(wish: UnmetWish) -> str:
    return "broken" if wish.must else "unmet"


def _label(wish: UnmetWish, before: int, after: int) -> str:
    if not after:
        return "now met"
    if not before:
        return f"now {_failing(wish)}"
    return "closer" if after < before else "further off"
