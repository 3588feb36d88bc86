"""The two questions: is there a feasible plan, and why is someone not in some room?"""

from __future__ import annotations

from osa_runner.analysis.conflict.reasons import entity_phrase
from osa_runner.campaign.progress import OnProgress, unwatched
from osa_runner.catalog.resolve import resolve_one
from osa_runner.errors import OsaError, warn
from osa_runner.formats.sentences import room_phrase
from osa_runner.problem.instance import Instance, Label
from osa_runner.services.explain import conflict
from osa_runner.services.explain.basis import Basis, basis_of, solved
from osa_runner.services.explain.comparison import comparison_of
from osa_runner.services.explain.lookup import entity_called, room_called
from osa_runner.services.explain.rows import (
    DEFAULT_SECONDS,
    FEASIBLE,
    OUT_OF_USE,
    UNDECIDED,
    Comparison,
    ExplainRequest,
    Explanation,
    RoomExplanation,
)
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.conflicts.annealing import Clock
from osa_runner.solvers.conflicts.search import Finding, find_conflict
from osa_runner.solvers.forcing.added import with_forced
from osa_runner.solvers.forcing.pruning import Question
from osa_runner.solvers.forcing.search import Trial, try_forced
from osa_runner.text import plain_text


def explain(request: ExplainRequest, on_progress: OnProgress = unwatched) -> Explanation:
    """With `who` and `room`, the answer is a `RoomExplanation`. No trial is stored as a run."""
    if (request.who is None) != (request.room is None):
        raise OsaError("`who` and `room` go together: they ask why someone is not in some room")
    seconds = Budget(time_limit=request.time_limit).time_limit or DEFAULT_SECONDS
    instance = resolve_one(request.instance)
    basis = basis_of(instance, request)
    if request.who is None or request.room is None:
        found = find_conflict(instance, basis.start, Clock(seconds))
        return conflict.explanation_of(instance, basis.start, found)

    entity = entity_called(instance, request.who)
    room, label = room_called(instance, request.room)
    asked = _Asked(instance, entity, label)
    if room is None:
        summary = f"{asked.who} cannot be in {asked.where}, because it is out of use."
        return asked.answer(conflict.without_conflict(OUT_OF_USE, summary))
    forced = with_forced(instance, entity, room)
    found = find_conflict(forced, basis.start, Clock(seconds))
    if found.conflict is not None:
        return asked.forbidden(forced, basis, found, Clock(seconds))

    if basis.plan is None:
        basis = solved(instance, request, on_progress)
        if request.time_limit is not None:
            warn(
                f"`time_limit` is not passed on to the search for the plan, run {basis.run_id}; "
                "to ask about a run that had one, give its id with `run_id`"
            )
    assert basis.plan is not None
    question = Question(instance, basis.weights, basis.start, basis.plan, entity, room)
    if basis.plan[entity] == room and question.score(basis.plan).feasible:
        trial = Trial(basis.plan, basis.lower_bound)
    else:
        trial = try_forced(question, found.allocation, basis.lower_bound, Clock(seconds))
    if trial.allocation is None:
        summary = (
            f"It is undecided whether {asked.phrase} is possible: the search found neither a "
            "feasible plan with that, nor a proof that there is none."
        )
        return asked.answer(conflict.without_conflict(UNDECIDED, summary, conflict.MORE_TIME))
    return asked.priced(comparison_of(question, trial.allocation, trial.lower_bound, basis.run_id))


class _Asked:
    """The person and the room, and the answers about them."""

    def __init__(self, instance: Instance, entity: int, room: Label) -> None:
        self._instance, self._entity, self._room = instance, entity, room
        name = entity_phrase(instance, entity)
        self.who = name if instance.names else name.capitalize()
        self.where = room_phrase(str(room))
        self.phrase = f"{name} in {self.where}"

    def answer(self, said: Explanation, comparison: Comparison | None = None) -> RoomExplanation:
        who = str(self._instance.entity_label(self._entity))
        return {**said, "who": who, "room": str(self._room), "comparison": comparison}

    def forbidden(
        self, forced: Instance, basis: Basis, found: Finding, clock: Clock
    ) -> RoomExplanation:
        """The room is blamed only after a search for a conflict that does without it."""
        given = forced.constraints - 1
        if given not in (found.conflict or ()):
            return self._infeasible(conflict.conflict_of(forced, basis.start, found))
        unforced = find_conflict(self._instance, basis.start, clock)
        if unforced.conflict is not None:
            return self._infeasible(conflict.conflict_of(self._instance, basis.start, unforced))
        said = conflict.conflict_of(forced, basis.start, found, given)
        cannot = conflict.cannot_hold(len(said["reasons"]))
        said["summary"] = f"{self.who} cannot be in {self.where}, because then {cannot}:"
        if unforced.allocation is None:
            doubt = f"It is undecided whether any plan is feasible without {self.phrase}."
            said["remark"] = f"{said['remark']} {doubt}".strip()
        return self.answer(said)

    def _infeasible(self, said: Explanation) -> RoomExplanation:
        cannot = conflict.cannot_hold(len(said["reasons"]))
        said["summary"] = f"No plan is feasible, with or without {self.phrase}, as {cannot}:"
        return self.answer(said)

    def priced(self, comparison: Comparison) -> RoomExplanation:
        if not comparison["moves"]:
            summary, remark = f"{self.who} is in {self.where} already, in this plan.", ""
        else:
            summary = f"{self.who} can be in {self.where}. {self._effect(comparison)}"
            remark = self._certainty(comparison)
        return self.answer(conflict.without_conflict(FEASIBLE, summary, remark), comparison)

    def _effect(self, comparison: Comparison) -> str:
        before, after = (
            plain_text(s["penalty"]) for s in (comparison["plan"], comparison["forced"])
        )
        change = comparison["change"]["penalty"]
        if not comparison["plan"]["feasible"]:
            return (
                "The plan is not feasible, and this one is, so it is better. Some of its changes "
                "are there to make it feasible."
            )
        if change > 0:
            return f"That raises the penalty by {plain_text(change)}, from {before} to {after}."
        if change < 0:
            return (
                f"That is better than the plan, which is therefore not the best: the penalty falls "
                f"by {plain_text(-change)}, from {before} to {after}."
            )
        return f"That is as good as the plan: the penalty stays at {before}."

    def _certainty(self, comparison: Comparison) -> str:
        if comparison["proven"]:
            return f"It is proven that no plan with {self.phrase} has a lower penalty."
        bound = comparison["lower_bound"]
        floor = f", but not below {plain_text(bound)}" if bound else ""
        return (
            "This is the best that was found close to the plan, and it is not proven. A plan with "
            f"{self.phrase} may have a lower penalty{floor}."
        )
