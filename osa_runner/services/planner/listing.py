"""The plans that a planner can go on with: the open drafts, and the latest in the database."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice

from osa_runner.analysis.plan.wording import rounded
from osa_runner.errors import NoDatabaseError, OsaError, warn
from osa_runner.paths import PathLike
from osa_runner.services.planner.drafts import Slot
from osa_runner.services.solve import CAMPAIGN
from osa_runner.store.filters import Filters
from osa_runner.store.queries import run_fields
from osa_runner.store.view import DatabaseView, open_view

MAX_SAVED = 12
"""So many saved plans are listed, beside those that are open."""


@dataclass(frozen=True, kw_only=True)
class Entry:
    """A plan, and what tells it from others of its building."""

    building: str
    is_edited: bool
    made_at: datetime
    """In the server's time zone."""
    run: int
    """The run that holds it, or else the one that it began as."""
    point: int | None = None
    penalty: float
    is_feasible: bool
    is_saved: bool = True
    slot: Slot | None = None
    """Its draft, if it is open."""


def plans_to_go_on_with(db: PathLike | None, slots: Sequence[Slot]) -> list[Entry]:
    """Those of these slots that have a plan, and then the other saved plans, the latest first."""
    slots = [slot for slot in slots if slot.draft]
    try:
        with open_view(db) as view:
            ids = [run for slot in slots if (run := slot.ready().state.stored_as)]
            stored_at = {row.id: row.finished_at for row in run_fields(view, Filters(ids=ids))}
            drafts = [_of_draft(slot, stored_at) for slot in slots]
            shown = {entry.run for entry in drafts if entry.is_saved and not entry.point}
            others = (entry for entry in _saved(view) if entry.run not in shown)
            return [*drafts, *islice(others, MAX_SAVED)]
    except NoDatabaseError:
        pass
    except OsaError as error:
        warn(f"The saved plans cannot be listed: {error}")
    return [_of_draft(slot, {}) for slot in slots]


def _of_draft(slot: Slot, stored_at: dict[int, datetime]) -> Entry:
    draft = slot.ready()
    basis, state = draft.basis, draft.state
    plan, run = state.board.plan, state.stored_as or basis.run_id
    made_at = stored_at.get(run) if state.stored_as else None
    return Entry(
        building=plan.name,
        is_edited=plan.origin.is_edited,
        made_at=_local(made_at) if made_at else draft.changed_at,
        run=run,
        point=basis.point if run == basis.run_id else None,
        penalty=rounded(plan.standing.score.penalty),
        is_feasible=plan.standing.score.feasible,
        is_saved=state.stored_as is not None,
        slot=slot,
    )


def _saved(view: DatabaseView) -> Iterator[Entry]:
    """Edited plans, and what `osa solve` or this page has made for an instance with names."""
    edited = {row for row, settings in view.configurations.items() if settings.is_edited}
    sources = [Filters(campaign=[CAMPAIGN])] if CAMPAIGN in view.campaigns.values() else []
    if edited:
        sources.append(Filters(cells=[cell for cell in view.cells_with_runs if cell[1] in edited]))
    rows = {row.id: row for filters in sources for row in run_fields(view, filters)}
    for run, row in sorted(rows.items(), reverse=True):
        if row.penalty is None or row.instance_id not in view.instances:
            continue  # It has failed or is damaged, so it has no plan to open.
        is_edited = row.configuration_id in edited
        if is_edited or view.instance(row.instance_id).names:
            yield Entry(
                building=view.instances[row.instance_id].names[0],
                is_edited=is_edited,
                made_at=_local(row.finished_at),
                run=run,
                penalty=rounded(row.penalty),
                is_feasible=row.feasible,
            )


def _local(stored: datetime) -> datetime:
    return stored.replace(tzinfo=UTC).astimezone()
