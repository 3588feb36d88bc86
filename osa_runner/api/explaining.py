"""The function that says why."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from osa_runner.api.arguments import optional_text, text_of
from osa_runner.paths import PathLike


def explain(
    instance: PathLike,
    *,
    who: str | int | None = None,
    room: str | int | None = None,
    start: PathLike | None = None,
    max_moves: int | None = None,
    time_limit: float | None = None,
    allocation: PathLike | None = None,
    run_id: int | None = None,
    algorithm: str | None = None,
    params: Mapping[str, object] | None = None,
    seed: int | None = None,
    iterations: int | None = None,
    weights: Mapping[str, float] | None = None,
    db: PathLike | None = None,
) -> dict[str, Any]:
    """Say why no plan is feasible, or why someone is not in a room, as `osa explain` does.

    The question of a room is about the plan that `solve` gives with the same arguments, unless
    `allocation` or `run_id` gives another.

    Args:
        instance: The path of an instance, or the name of a bundled or fetched one.
        who: The name of a person, or in a numbered instance the id of an entity.
        room: The name or id of the room that `who` is to be in.
        start: The file of today's allocation.
        max_moves: The most entities that may leave today's rooms. It can be part of a conflict.
        time_limit: The seconds for the search for a conflict, and again for the search with the
            room forced. By default it is 60.
        allocation: A file with the plan to ask about.
        run_id: A stored run to ask about. It brings its own weights, start and limit.
        algorithm: The name of the algorithm that makes the plan.
        params: Its parameters, and the charge for each move, as in `{"move_penalty": 10}`.
        seed: Its random seed, which is 0 by default.
        iterations: Its limit on iterations.
        weights: The weights to change, such as `{"nearby": 20, "overuse": 3}`.
        db: The database, as a path or a URL. By default it is `OSA_DB`, or else runs.db.

    Returns:
        The `status`, the ids in `conflict`, and the same in sentences. With `who`, the
        `comparison` of the plan with the best one that was found with the room forced.
    """
    from osa_runner.services.explain import answer, rows

    request = rows.ExplainRequest(
        instance=text_of(instance),
        who=who,
        room=room,
        start=optional_text(start),
        max_moves=max_moves,
        time_limit=time_limit,
        allocation=optional_text(allocation),
        run_id=run_id,
        algorithm=algorithm,
        params=params or {},
        seed=seed,
        iterations=iterations,
        weights=weights or {},
        db=db,
    )
    return dict(answer.explain(request))
