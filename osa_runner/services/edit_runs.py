"""`osa runs delete` and `osa runs label`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from osa_runner.analysis.tables.run_list import RunList
from osa_runner.campaign.spec.model import checked_name
from osa_runner.errors import OsaError
from osa_runner.services.query import Query
from osa_runner.store import deletion, editing, queries
from osa_runner.store.filters import Filters
from osa_runner.store.view import open_view


@dataclass(frozen=True)
class RunDeletion:
    """What deleting the chosen runs would do."""

    runs: Mapping[str, int]
    """How many are chosen, by the label of their configuration."""
    shared_runs: int
    """These would only leave the named campaigns, since others hold them too."""

    @property
    def own_runs(self) -> int:
        """These would be deleted."""
        return sum(self.runs.values()) - self.shared_runs


def delete_runs(request: Query, confirm: Callable[[RunDeletion], bool]) -> int | None:
    """Delete them if `confirm` agrees, and return how many they were; else None."""
    if request.filters == Filters():
        raise OsaError("choose the runs to delete with a filter, such as `algorithm` or `where`")
    with open_view(request.db) as view:
        removal = deletion.plan_removal(view, request.filters)
        labels, counts = RunList(view, request.filters).labels, Counter[str]()
        for cell in queries.cell_sizes(view, request.filters):
            counts[labels[cell.key[1]]] += cell.runs
    if not removal.runs and not removal.cells:
        raise OsaError("no run matches, so nothing was deleted")
    if not confirm(RunDeletion(counts, removal.shared)):
        return None
    return deletion.remove(request.db, removal)


def label_runs(request: Query, label: str | None) -> int:
    """Give their configurations this display label or none, and count all runs of those."""
    return editing.set_label(request.db, request.filters, checked_name(label) if label else None)
