"""What a plan comes to, in plain words. Every form of a plan begins with this."""

from __future__ import annotations

from collections import Counter

from osa_runner.analysis.plan.description import Change, Plan
from osa_runner.analysis.plan.goals import goal_sentences
from osa_runner.analysis.plan.wording import (
    area_text,
    area_unit,
    counted,
    listed,
    rounded,
    rounded_down,
)
from osa_runner.text import plain_text
from osa_runner.version import __version__

WRITTEN_BY = f"Written by osa-runner {__version__}."


def title(plan: Plan) -> str:
    """What the plan is called."""
    if plan.is_today:
        return f"Today's seating in {plan.name}"
    if plan.origin.is_edited:
        return f"Edited plan for {plan.name}"
    return f"Plan for {plan.name}" + f", point {plan.origin.point}" * bool(plan.origin.point)


def verdict(plan: Plan) -> str:
    """Whether it can be used."""
    broken = counted(len(plan.standing.broken_musts), "must", "musts")
    if plan.is_today:
        return f"Today's seating breaks {broken if plan.standing.broken_musts else 'no must'}."
    if plan.standing.broken_musts:
        return f"NOT FEASIBLE: this plan breaks {broken}, so it cannot be used as it is."
    return "This plan gives everyone a room, and meets every must."


def findings(plan: Plan, *, with_directions: bool = True) -> list[str]:
    """The sentences that follow the verdict. Directions say where to read about broken musts."""
    sentences = [
        _obstacle(plan),
        _broken(plan) if with_directions else "",
        *(topic(plan) for topic in (_unplaced, _moves, _wishes, _space)),
        *goal_sentences(plan, unit_of(plan)),
        *(topic(plan) for topic in (_penalty, _proof, _left_out)),
    ]
    return [sentence for sentence in sentences if sentence]


def footnote(plan: Plan) -> str:
    """Where it comes from, and the settings that it takes to get the same score again."""
    parts = [plan.origin.sentence]
    if plan.today:
        limit = "" if plan.max_moves is None else f", and at most {plan.max_moves:,} may move"
        parts.append(f"Each move costs {plain_text(plan.move_cost)}{limit}.")
    if plan.changed_weights:
        parts.append(f"These weights are changed: {plain_text(plan.changed_weights)}.")
    return " ".join(filter(None, parts))


def unit_of(plan: Plan) -> str:
    """What the plan's areas are measured in."""
    return area_unit(has_names=plan.has_names, by_seats=plan.by_seats)


def _obstacle(plan: Plan) -> str:
    obstacle = plan.origin.obstacle
    return plain_text(f"No plan can meet every must: {obstacle}.") if obstacle else ""


def _broken(plan: Plan) -> str:
    if plan.is_today or not plan.standing.broken_musts:
        return ""
    answer = "whether any plan could meet every must"
    if plan.origin.is_impossible:
        answer = "which musts conflict"
    where = "What it breaks comes first among the unmet wishes."
    if plan.origin.obstacle:
        where = "What this one breaks comes first among the unmet wishes."
    return f"{where} The command osa explain says {answer}."


def _unplaced(plan: Plan) -> str:
    if not (unplaced := plan.standing.unplaced):
        return ""
    who = counted(len(unplaced), "person is", "people are")
    return (
        f"{who} not placed, and left out of the score: {listed(unplaced, len(unplaced), most=10)}."
    )


def _moves(plan: Plan) -> str:
    if plan.today is None:
        return ""
    changes = Counter(one.change for one in plan.people)
    displaced, newcomers = changes[Change.DISPLACED], changes[Change.NEWCOMER]
    moved = changes[Change.MOVES] + displaced
    text = counted(moved, "person moves", "people move") if moved else "Nobody moves"
    if displaced == moved > 0:
        text += ", from a room that is out of use" if moved == 1 else ", from rooms out of use"
    elif displaced:
        text += f", {displaced:,} of them from {'a room' if displaced == 1 else 'rooms'} out of use"
    text += f". {counted(changes[Change.STAYS], 'person stays', 'people stay')}"
    if newcomers:
        text += f", and {counted(newcomers, 'newcomer gets', 'newcomers get')} a room"
    return f"{text}."


def _wishes(plan: Plan) -> str:
    if not plan.wishes:
        return ""
    unmet = len(plan.standing.unmet_wishes)
    text = f"It meets {plan.wishes - unmet:,} of {counted(plan.wishes, 'wish', 'wishes')}"
    if plan.is_today:
        text = f"It leaves {unmet:,} of {counted(plan.wishes, 'wish', 'wishes')} unmet"
    return f"{text}, not counting the musts."


def _space(plan: Plan) -> str:
    in_use = [room for room in plan.rooms if room.in_use]
    overfull = [room for room in in_use if room.spare < 0]
    text = "No room is overfull"
    if overfull:
        lack = area_text(-sum(room.spare for room in overfull), unit_of(plan))
        text = f"{counted(len(overfull), 'room is', 'rooms are')} overfull, by {lack}"
        text += " in all" * (len(overfull) > 1)
    if empty := sum(not room.occupants for room in in_use):
        text += f", and {counted(empty, 'room is', 'rooms are')} empty"
    return f"{text}."


def _penalty(plan: Plan) -> str:
    """Today's penalty stands beside the plan's only if it counts everyone."""
    text = f"The penalty is {plain_text(rounded(plan.standing.score.penalty))}"
    breaks_musts = bool(plan.standing.broken_musts)
    if plan.today and not plan.today.unplaced:
        text += f", against {plain_text(rounded(plan.today.score.penalty))} today"
        breaks_musts |= bool(plan.today.broken_musts)
    return f"{text}. Lower is better{', but broken musts are not in it' * breaks_musts}."


def _left_out(plan: Plan) -> str:
    if not (plan.today or plan.standing).unplaced:
        return ""
    changes = Counter(one.change for one in plan.people)
    kinds = (
        (changes[Change.NEWCOMER], "newcomer", "newcomers"),
        (changes[Change.DISPLACED], "person whose room closes", "people whose rooms close"),
    )
    who = " and ".join(counted(count, one, several) for count, one, several in kinds if count)
    other = "a plan's" if plan.is_today else "this plan's"
    return f"Today's penalty cannot be compared with {other}, since it leaves out {who}."


def _proof(plan: Plan) -> str:
    origin = plan.origin
    if origin.is_impossible:
        return "" if origin.obstacle else "It is proven that no plan meets every must."
    if origin.is_optimal:
        return "It is proven that no plan which meets every must has a lower penalty."
    if origin.lower_bound is None:
        return ""
    bound = plain_text(rounded_down(origin.lower_bound))
    return f"It is proven that no plan which meets every must has a penalty below {bound}."
