"""Storing a plan that someone has edited. It is an imported run, and never a search's result."""

from __future__ import annotations

import itertools

from osa_runner.campaign.execution.provenance import environment
from osa_runner.campaign.execution.result import score_values
from osa_runner.problem.evaluate import score
from osa_runner.problem.instance import Instance, Ints
from osa_runner.solvers.parameters import MAX_MOVES, MOVE_PENALTY, Value
from osa_runner.store import codec, database
from osa_runner.store.backends.location import Db
from osa_runner.store.filters import Filters
from osa_runner.store.records import DONE, EDITED_ALGORITHM, EDITED_SOURCE, Configuration, Result
from osa_runner.store.stored_run import stored_runs
from osa_runner.store.view import open_view
from osa_runner.store.writer import Writer

CAMPAIGN = "edited-plans"


def move_params(settings: Configuration) -> dict[str, Value]:
    """The charge for a move and the limit on moves by which its runs are scored."""
    if (today := settings.today) is None:
        return {}
    charge = {MOVE_PENALTY.name: MOVE_PENALTY.parse(settings.params.get(MOVE_PENALTY.name, 0))}
    return charge if today.max_moves is None else {**charge, MAX_MOVES.name: today.max_moves}


def store_edited(
    db: Db, instance: Instance, scored_as: Configuration, allocation: Ints, note: str
) -> int:
    """The id of the plan's run, which is stored unless the same plan is there already.

    It is scored on the terms of `scored_as`. Its seed only tells it from other edited plans.
    """
    settings = Configuration(
        algorithm=EDITED_ALGORITHM,
        revision=0,
        params=move_params(scored_as),
        weights=scored_as.weights,
        start=scored_as.start,
        source=EDITED_SOURCE,
    )
    encoded = codec.encode_allocation(allocation, instance.rooms)
    found = score(instance, allocation, settings.weights, settings.today)
    values = score_values(found)
    values.update(status=DONE, allocation=encoded, note=note)
    with database.writing(db) as connection:
        writer = Writer(connection)
        (cell,) = writer.register([(instance, settings)])
        while True:  # Another writer may take the same seed first, so the run is read back.
            with open_view(db) as view:
                stored = {run.result.seed: run for run in stored_runs(view, Filters(cells=[cell]))}
                for run in stored.values():
                    if run.result.values["allocation"] == encoded:
                        return run.row["id"]
            seed = next(seed for seed in itertools.count() if seed not in stored)
            result = Result.of(seed, environment(), **values)
            result.sealed(instance.digest, settings.digest)
            writer.store(writer.launch(CAMPAIGN, None), [(cell, result)])
