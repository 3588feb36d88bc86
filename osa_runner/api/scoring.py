"""Functions for allocations that were made elsewhere."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from osa_runner.api.arguments import optional_text, text_of, texts_of
from osa_runner.api.notes import warn_of
from osa_runner.api.querying import runs_frame
from osa_runner.paths import PathLike

if TYPE_CHECKING:
    import pandas as pd


def evaluate(
    instance: PathLike,
    allocation: PathLike | Sequence[int | str] | Mapping[Any, int | str] | None = None,
    *,
    weights: Mapping[str, float] | None = None,
    start: PathLike | None = None,
    max_moves: int | None = None,
    params: Mapping[str, object] | None = None,
    file: PathLike | None = None,
) -> dict[str, Any]:
    """Score an allocation, as `osa evaluate` does.

    Args:
        instance: The path of an instance, or the name of a bundled or fetched one.
        allocation: A file, such as an edited plan; or a dict of rooms by entity; or a list of
            rooms, in the order of the entities in the instance's file. Rooms and entities are
            names where the instance has them, and otherwise ids. By default today's rooms are
            scored, even if someone has none.
        weights: The weights to change, such as `{"nearby": 20, "overuse": 3}`.
        start: The file of today's allocation, to count the moves from it.
        max_moves: The most entities that may leave today's rooms.
        params: With `start`, the charge for each move, as in `{"move_penalty": 10}`.
        file: Where to write the plan or the allocation, as for `solve`.

    Returns:
        The penalty, its parts, and the broken constraints by kind. For today's rooms, the key
        `unplaced` lists those who have none.
    """
    from osa_runner.services import evaluate as service

    request = service.EvaluateRequest(
        instance=text_of(instance),
        allocation=allocation,
        weights=weights or {},
        start=optional_text(start),
        max_moves=max_moves,
        params=params or {},
        file=optional_text(file),
    )
    result = service.evaluate(request)
    warn_of(result.notes)
    return dict(result.score)


def import_runs(
    instance: PathLike,
    files: PathLike | Sequence[PathLike],
    algorithm: str = "imported",
    *,
    params: Mapping[str, object] | None = None,
    seeds: int | str | Iterable[int] | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    weights: Mapping[str, float] | None = None,
    start: PathLike | None = None,
    name: str = "imported",
    db: PathLike | None = None,
) -> pd.DataFrame:
    """Score allocation files and store them as runs, as `osa runs import` does.

    Args:
        instance: The path of an instance, or the name of a bundled or fetched one.
        files: The allocation files or globs, with one file for each run.
        algorithm: A name for the solver that made them.
        params: The parameters that it ran with, for the record.
        seeds: One for each file, in the same order. By default the files get the lowest free seeds.
        iterations: The iteration limit that it ran with, for the record.
        time_limit: The time limit that it ran with, for the record.
        weights: The weights to change, such as `{"nearby": 20, "overuse": 3}`.
        start: The file of today's allocation, for a reorganisation. The parameter `move_penalty` is
            the charge for each entity that moves.
        name: The campaign that the runs join.
        db: The database, as a path or a URL. By default it is `OSA_DB`, or else runs.db.

    Returns:
        A row for each imported run.
    """
    from osa_runner.services import import_runs as service

    result = service.import_runs(
        service.ImportRequest(
            instance=text_of(instance),
            files=texts_of(files),
            algorithm=algorithm,
            params=params or {},
            seeds=seeds,
            iterations=iterations,
            time_limit=time_limit,
            weights=weights or {},
            start=optional_text(start),
            name=name,
            db=db,
        )
    )
    return runs_frame(db, result.filters)
