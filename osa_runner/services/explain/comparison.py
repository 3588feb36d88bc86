"""A plan beside the one with a room forced."""

from __future__ import annotations

from collections import Counter
from typing import cast

from osa_runner.analysis.plan.unmet import unmet_wishes
from osa_runner.problem.instance import Ints
from osa_runner.problem.units import COST_SCALE
from osa_runner.services.evaluate import ScoreRow
from osa_runner.services.explain.rows import Comparison, WishChange
from osa_runner.solvers.forcing.pruning import Question


def comparison_of(question: Question, forced: Ints, bound: int, run_id: int | None) -> Comparison:
    """Both sides are scored by the plain evaluator, on the same terms."""
    instance, plan = question.instance, question.plan
    before, after = question.score(plan), question.score(forced)
    changed: list[int] = instance.file_order[(plan != forced)[instance.file_order]].tolist()
    return Comparison(
        run=run_id,
        plan=cast(ScoreRow, before.as_dict()),
        forced=cast(ScoreRow, after.as_dict()),
        change={
            "penalty": (after.cost - before.cost) / COST_SCALE,
            "space_penalty": (after.space_cost - before.space_cost) / COST_SCALE,
            "soft_penalty": (after.soft_cost - before.soft_cost) / COST_SCALE,
            "move_penalty": (after.move_cost - before.move_cost) / COST_SCALE,
        },
        lower_bound=bound / COST_SCALE,
        proven=after.feasible and after.cost <= bound,
        breaks=_broken_more(question, forced, plan, sign=1),
        mends=_broken_more(question, plan, forced, sign=-1),
        moves=[
            {
                "entity": instance.entity_label(entity),
                "from": instance.room_label(plan[entity]),
                "to": instance.room_label(forced[entity]),
            }
            for entity in sorted(changed, key=lambda entity: entity != question.entity)
        ],
    )


def _broken_more(question: Question, one: Ints, other: Ints, *, sign: int) -> list[WishChange]:
    """The wishes of which one allocation breaks more constraints than the other."""
    violations: Counter[tuple[str, str]] = Counter()
    costs: Counter[tuple[str, str]] = Counter()
    instead: dict[tuple[str, str], str] = {}
    for allocation, side in ((one, 1), (other, -1)):
        for wish in unmet_wishes(question.instance, allocation, question.weights, question.start):
            key = wish.sentence, wish.place
            violations[key] += side * wish.violations
            costs[key] += side * round(wish.cost * COST_SCALE)
            instead.setdefault(key, wish.instead)
    return [
        WishChange(
            sentence=key[0],
            instead=instead[key],
            place=key[1],
            change=sign * costs[key] / COST_SCALE,
        )
        for key, more in violations.items()
        if more > 0
    ]
