"""What `osa explain` is asked, and what it answers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, TypedDict

from osa_runner.analysis.conflict.reasons import Reason
from osa_runner.paths import PathLike
from osa_runner.problem.instance import Label
from osa_runner.services.evaluate import ScoreRow

FEASIBLE, CONFLICT, OUT_OF_USE, UNDECIDED = "feasible", "conflict", "out_of_use", "undecided"

DEFAULT_SECONDS = 60
"""The time limit of each search, unless the user gives one."""


@dataclass(frozen=True, kw_only=True)
class ExplainRequest:
    """`osa_runner.explain` describes the fields."""

    instance: str
    who: Label | None = None
    room: Label | None = None
    start: PathLike | None = None
    max_moves: int | None = None
    time_limit: float | None = None
    allocation: PathLike | None = None
    run_id: int | None = None
    algorithm: str | None = None
    params: Mapping[str, object] = field(default_factory=dict)
    seed: int | None = None
    iterations: int | None = None
    weights: Mapping[str, float] = field(default_factory=dict)
    db: PathLike | None = None


class Explanation(TypedDict):
    """Whether the hard constraints can all hold, and if not, why."""

    status: Annotated[
        str,
        "`feasible`, `conflict`, or `undecided` if the time ran out first. With `--room` it may "
        "also be `out_of_use`.",
    ]
    summary: Annotated[str, "The answer in a sentence or two."]
    conflict: Annotated[
        list[int] | None,
        "The ids of hard constraints that cannot all hold. It is empty if the instance is "
        "feasible, and null if that is not known. With `--who`, they cannot all hold with the room "
        "forced, and it is also empty if the limit on moves alone forbids that.",
    ]
    max_moves: Annotated[int | None, "The limit on moves, if it is part of the conflict."]
    minimal: Annotated[
        bool | None, "Whether it is proven that no constraint or row of the conflict is spare."
    ]
    reasons: Annotated[list[Reason], "The conflict as sentences."]
    facts: Annotated[list[str], "Facts of the building that bear on the conflict."]
    remark: Annotated[str, "How sure the answer is, and what to do about it."]


class WishChange(TypedDict):
    """A wish that forcing the room breaks or mends, wholly or for some of a group."""

    sentence: Annotated[str, "The wish."]
    instead: Annotated[str, "What is the case in the plan that breaks it more."]
    place: Annotated[str, "Its row, or its id."]
    change: Annotated[float, "The change in its part of the penalty."]


class Comparison(TypedDict):
    """The plan beside the best one that was found with the room forced."""

    run: Annotated[int | None, "The id of the plan's run, unless the plan is from a file."]
    plan: Annotated[ScoreRow, "The plan's score, as `osa evaluate` gives it."]
    forced: Annotated[ScoreRow, "The score with the room forced."]
    change: Annotated[
        dict[str, float],
        "How much higher the `penalty`, `space_penalty`, `soft_penalty` and `move_penalty` are "
        "with the room forced.",
    ]
    lower_bound: Annotated[float, "No feasible plan with the room forced has a lower penalty."]
    proven: Annotated[bool, "Whether the forced plan meets that bound."]
    breaks: Annotated[list[WishChange], "The wishes that the forced plan breaks more."]
    mends: Annotated[list[WishChange], "The wishes that it breaks less."]
    moves: Annotated[
        list[dict[str, Label]],
        "Each `entity` whose room differs, `from` the plan's `to` the forced plan's. The one that "
        "was asked about is first.",
    ]


class RoomExplanation(Explanation):
    """Why someone is not in some room."""

    who: Annotated[str, "The person's name, or the entity's id."]
    room: Annotated[str, "The room's name or id."]
    comparison: Annotated[Comparison | None, "What it would cost, if the status is `feasible`."]
