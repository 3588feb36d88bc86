"""What every request that reads runs begins with: a database, and a choice of its runs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from osa_runner.errors import OsaError
from osa_runner.grids import grid_of
from osa_runner.paths import PathLike
from osa_runner.store.filters import Filters

__all__ = ["Filters", "Query", "run_filters"]


@dataclass(frozen=True, kw_only=True)
class Query:
    """Some runs of a database."""

    db: PathLike | None = None
    """A path or a URL. None means `OSA_DB`, or else runs.db."""
    filters: Filters = field(default_factory=Filters)


def run_filters(
    *,
    instance: Sequence[str] | None = None,
    algorithm: Sequence[str] | None = None,
    campaign: Sequence[str] | None = None,
    params: Mapping[str, object] | None = None,
    feasible: bool | None = None,
    where: Sequence[str] | None = None,
    latest: bool = False,
) -> Filters:
    """The filters that a user asked for. None leaves a filter out."""
    lists = {"instance": instance, "algorithm": algorithm, "campaign": campaign, "where": where}
    for name, given in lists.items():
        # An empty list is most likely a search that found nothing, and must not mean everything.
        if given is not None and not given:
            raise OsaError(f"the {name} filter is an empty list; leave it out to choose all")
    return Filters(
        instance=tuple(instance or ()),
        algorithm=tuple(algorithm or ()),
        campaign=tuple(campaign or ()),
        params=grid_of(params or {}),
        feasible=feasible,
        where=tuple(where or ()),
        latest=latest,
    )
