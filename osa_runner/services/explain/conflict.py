"""What a search for a conflict has found, as an answer."""

from __future__ import annotations

from osa_runner.analysis.conflict.facts import facts_of
from osa_runner.analysis.conflict.reasons import reasons_of
from osa_runner.problem.instance import Instance
from osa_runner.problem.start import Start
from osa_runner.services.explain.rows import CONFLICT, FEASIBLE, UNDECIDED, Explanation
from osa_runner.solvers.conflicts.demands import LIMIT
from osa_runner.solvers.conflicts.search import Finding

MORE_TIME = "A longer `time_limit` may settle it."


def musts(instance: Instance) -> str:
    """What the instance's user calls hard constraints."""
    return "musts" if instance.names else "hard constraints"


def without_conflict(status: str, summary: str, remark: str = "") -> Explanation:
    """Only what is proven feasible has an empty conflict."""
    return Explanation(
        status=status,
        summary=summary,
        conflict=[] if status == FEASIBLE else None,
        max_moves=None,
        minimal=None,
        reasons=[],
        facts=[],
        remark=remark,
    )


def explanation_of(instance: Instance, start: Start | None, found: Finding) -> Explanation:
    """The answer to whether the instance is feasible."""
    if found.conflict is not None:
        return conflict_of(instance, start, found)
    within = " within the limit on moves" if start and start.max_moves is not None else ""
    if found.allocation is not None:
        summary = f"There is no conflict: all the {musts(instance)} can hold together{within}."
        return without_conflict(FEASIBLE, summary)
    summary = (
        f"It is undecided: the time ran out before a plan was found that meets all the "
        f"{musts(instance)}{within}, or a proof that there is none."
    )
    return without_conflict(UNDECIDED, summary, MORE_TIME)


def conflict_of(
    instance: Instance, start: Start | None, found: Finding, given: int | None = None
) -> Explanation:
    """The constraint `given` is the user's question, so it is not listed with the others."""
    assert found.conflict is not None
    constraints = sorted(found.conflict - {LIMIT})
    limit = start if LIMIT in found.conflict else None
    max_moves = limit.max_moves if limit else None
    listed = [constraint for constraint in constraints if constraint != given]
    reasons = reasons_of(instance, listed, max_moves)
    if not found.minimal:
        remark = (
            "The conflict is proven, but the time ran out before it was shown to be minimal, so "
            f"some of it may be spare. {MORE_TIME}"
        )
    elif len(reasons) > 1:
        remark = "None of these is spare: without any one, the rest can hold."
    else:
        remark = "No part of this is spare." if len(listed) > 1 else ""
    if found.minimal:
        remark = f"{remark} There may be other conflicts too, so ask again after a change.".strip()
    return Explanation(
        status=CONFLICT,
        summary=f"No plan is feasible, because {cannot_hold(len(reasons))}:",
        conflict=instance.constraint_ids[listed].tolist(),
        max_moves=max_moves,
        minimal=found.minimal,
        reasons=reasons,
        facts=facts_of(instance, constraints, limit),
        remark=remark,
    )


def cannot_hold(reasons: int) -> str:
    """The words that lead to a list of this many reasons."""
    return "this cannot hold" if reasons == 1 else "these cannot all hold"
