"""`osa db`: upgrading a database, and merging others into it; and what a database holds."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from osa_runner.errors import OsaError
from osa_runner.paths import PathLike, expanded
from osa_runner.store import database, merging
from osa_runner.store.backends.location import from_anywhere, locate
from osa_runner.store.columns import RowSet, columns_of
from osa_runner.store.merging import Conflict, MergeRow
from osa_runner.store.models import HEAD
from osa_runner.store.view import open_view

__all__ = [
    "Conflict",
    "Holdings",
    "MergeResult",
    "UpgradeResult",
    "from_anywhere",
    "holdings",
    "merge",
    "printable_name",
    "upgrade",
]


@dataclass(frozen=True)
class Holdings:
    """How much a database holds."""

    runs: int
    campaigns: int


@dataclass(frozen=True)
class UpgradeResult:
    """A database that is at this release's schema."""

    schema: str
    backup: str | None
    """Where the old data is kept; None if there was nothing to upgrade."""


@dataclass(frozen=True)
class MergeResult:
    """What became of each source's runs."""

    rows: RowSet[MergeRow]

    @property
    def conflicts(self) -> list[Conflict]:
        """The runs that were not copied because they differ from the target's."""
        return [conflict for row in self.rows.rows for conflict in row["conflicting"]]


def printable_name(db: PathLike | None) -> str:
    """Its name without any password. It need not exist yet, but anything else there is refused."""
    database.exists(db)
    return str(locate(db))


def holdings(db: PathLike | None) -> Holdings:
    """A database that does not exist yet holds nothing."""
    if not database.exists(db):
        return Holdings(0, 0)
    with open_view(db) as view:
        return Holdings(view.run_count(), len(view.campaigns))


def upgrade(db: PathLike | None) -> UpgradeResult:
    """Bring the database to this release's schema, after backing it up."""
    return UpgradeResult(HEAD, database.upgrade(db))


def merge(
    sources: Sequence[PathLike],
    db: PathLike | None,
    on_progress: Callable[[MergeResult], None] = lambda _: None,
) -> MergeResult:
    """Copy the sources' runs and campaigns into the database.

    Each source is one transaction, after which `on_progress` gets the result so far. Those that
    went in before an error stay in.
    """
    if not (names := expanded(sources)):
        raise OsaError("give one or more databases to merge")
    rows: list[MergeRow] = []
    for row in merging.merge(names, db):
        rows = [*rows, row]
        on_progress(MergeResult(RowSet(columns_of(MergeRow), rows)))
    return MergeResult(RowSet(columns_of(MergeRow), rows))
