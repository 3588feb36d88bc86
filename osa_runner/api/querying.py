"""Functions that read a database."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Unpack

from osa_runner.api.arguments import RunFilters, filters_of, optional_text
from osa_runner.api.notes import run_as_dict
from osa_runner.paths import PathLike

if TYPE_CHECKING:
    import pandas as pd

    from osa_runner.services.query import Filters


def runs(
    *,
    sort: str | None = None,
    limit: int | None = None,
    db: PathLike | None = None,
    **filters: Unpack[RunFilters],
) -> pd.DataFrame:
    """List the stored runs, as `osa runs` does.

    Args:
        sort: The column to sort by, with a minus sign before it for descending order. Sorting by
            `penalty` puts feasible runs first.
        limit: The most rows to return.
        db: The database, as a path or a URL. By default it is `OSA_DB`, or else runs.db.
        **filters: The runs to use, chosen as `RunFilters` describes.

    Returns:
        A row for each run.
    """
    return runs_frame(db, filters_of(filters), sort, limit)


def show(
    run_id: int, *, file: PathLike | None = None, db: PathLike | None = None
) -> dict[str, Any]:
    """Read one run in full, as `osa show` does.

    Args:
        run_id: The run's `id`, from a list of runs.
        file: Where to write the allocation. A name that ends in `.csv` gets the columns
            `entity,room`, one in `.out` the course format, and one in `.txt` the report.
        db: The database, as a path or a URL. By default it is `OSA_DB`, or else runs.db.

    Returns:
        The run's columns, with its allocation, trace and provenance.
    """
    from osa_runner.services import show as service

    shown = service.show(service.ShowRequest(run_id=run_id, file=optional_text(file), db=db))
    return run_as_dict(shown, file_wanted=file is not None)


def campaigns(*, db: PathLike | None = None) -> pd.DataFrame:
    """List the campaigns, as `osa campaigns` does.

    Args:
        db: The database, as a path or a URL. By default it is `OSA_DB`, or else runs.db.

    Returns:
        A row for each campaign, the oldest first.
    """
    from osa_runner.services.campaigns import list_campaigns
    from osa_runner.services.frames import frame

    return frame(list_campaigns(db))


def runs_frame(
    db: PathLike | None, filters: Filters, sort: str | None = None, limit: int | None = None
) -> pd.DataFrame:
    """The chosen runs."""
    from osa_runner.services.frames import frame
    from osa_runner.services.runs import RunsRequest, list_runs

    with list_runs(RunsRequest(db=db, filters=filters, sort=sort, limit=limit)) as listing:
        return frame(listing.rows)
