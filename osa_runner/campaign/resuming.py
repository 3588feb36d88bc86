"""Making a campaign's pending runs from what the database holds, and from nothing else.

No launch is recorded, so the campaign's plan and its latest launch stay what they were.
"""

from __future__ import annotations

import threading
from contextlib import closing

import numpy as np

from osa_runner.campaign.announcing import Announcement
from osa_runner.campaign.execution.opening import open_executor
from osa_runner.campaign.launching import Launched
from osa_runner.campaign.pending import Pending
from osa_runner.campaign.plan import Cell, most_threads
from osa_runner.campaign.progress import OnProgress, Progress, unwatched
from osa_runner.campaign.resumable import planned_algorithms
from osa_runner.campaign.runner import check_not_stopped, make_runs
from osa_runner.errors import OsaError
from osa_runner.problem.instance import DISPLACED, Instance, Ints
from osa_runner.solvers.algorithm import Algorithm
from osa_runner.store import database, queries
from osa_runner.store.backends.location import Db
from osa_runner.store.editing import campaign_id
from osa_runner.store.records import Configuration
from osa_runner.store.row_conditions import CellKey
from osa_runner.store.unfinished import standing_plans
from osa_runner.store.view import DatabaseView, open_view
from osa_runner.store.writer import Writer


def resume(
    db: Db,
    name: str,
    announcement: Announcement,
    *,
    jobs: int | None = None,
    on_progress: OnProgress = unwatched,
) -> Progress:
    """Make and store the pending runs. Those that are stored as failed stay so."""
    with open_view(db) as view:
        campaign = campaign_id(view.connection, name)
        algorithms, plans = planned_algorithms(view, campaign), standing_plans(view, [campaign])
        pending = {
            key: _pending(view, key, algorithms[key[1]], launch.seeds)
            for launch, keys in plans.items()
            for key in keys
        }
    launched, stop = Launched(campaign, list(pending), list(pending.values())), threading.Event()
    threads = most_threads(item.cell for item in launched.pending)
    with (
        closing(open_executor(jobs, threads)) as executor,
        database.writing(db, create=False) as connection,
    ):
        writer = Writer(connection)
        for launch, keys in plans.items():  # Another campaign may have made some of the runs.
            writer.adopt(campaign, keys, launch.seeds)
        progress = make_runs(launched, writer, executor, announcement, stop, on_progress)
    check_not_stopped(progress, announcement, stop)
    return progress


def _pending(view: DatabaseView, key: CellKey, algorithm: Algorithm, planned: Ints) -> Pending:
    instance, configuration = view.instance(key[0]), view.configurations[key[1]]
    _check_start(configuration, instance)
    done, failed = queries.stored_seeds(view, key)
    has_failed = np.isin(planned, failed)
    seeds = planned[~has_failed & ~np.isin(planned, done)]
    cell = Cell(instance, algorithm, configuration, configuration.digest)
    return Pending(cell, seeds, len(planned), int(has_failed.sum()))


def _check_start(configuration: Configuration, instance: Instance) -> None:
    if (start := configuration.start) is not None and not (
        len(start) == instance.entities and all(DISPLACED <= r < instance.rooms for r in start)
    ):
        raise OsaError(f"a stored start does not fit the instance {instance.name}")
