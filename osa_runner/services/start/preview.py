"""What a form's campaign would run, and how much of that is stored already."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from osa_runner.campaign.pending import cells_of, find_pending, plan_rows
from osa_runner.campaign.spec.model import Entry
from osa_runner.errors import Caution, NoDatabaseError, collected_warnings, plural
from osa_runner.services.start.draft import Campaign, Draft
from osa_runner.services.start.instances import Chosen
from osa_runner.services.start.texts import Texts, texts_of
from osa_runner.store.backends.location import Db
from osa_runner.store.labels import labels
from osa_runner.store.view import open_view


class Planned(NamedTuple):
    """One configuration, over all instances."""

    label: str
    budget: str
    runs: int


@dataclass(frozen=True)
class Preview:
    """It counts as `osa run --dry-run` does."""

    runs: int
    stored: int
    instances: int
    seeds: int
    configurations: Sequence[Planned]
    notes: Sequence[str]
    texts: Texts
    files: Sequence[tuple[str, Chosen]]
    """The instances that the texts name by a path, each after that path."""


def preview_of(draft: Draft, db: Db) -> Preview | None:
    """None while the form has faults. Neither creates nor changes the database."""
    if (campaign := draft.campaign) is None:
        return None
    plan = campaign.plan
    with collected_warnings() as warnings:
        pending = find_pending(plan, db)
    cautions = map(Caution, dict.fromkeys([*draft.warnings, *warnings]))
    cells = cells_of(pending)
    rows = plan_rows(pending, cells, labels(cells))
    runs: Counter[tuple[str, str]] = Counter()
    for row in rows:
        runs[row["configuration"], row["budget"]] += row["runs"]
    failed = sum(item.failed for item in pending)
    paths = zip(campaign.spec.instances, campaign.chosen, strict=True)
    return Preview(
        runs=plan.runs,
        stored=sum(row["stored"] for row in rows),
        instances=len({cell.instance.digest for cell in plan.cells}),
        seeds=len(plan.seeds),
        configurations=[Planned(*key, count) for key, count in runs.items()],
        notes=[*cautions, *plan.notes, *_notes(campaign, db, failed)],
        texts=texts_of(campaign, db),
        files=[(path.removeprefix("./"), one) for path, one in paths if one.file],
    )


def _budget_cautions(entries: Sequence[Entry]) -> Iterator[Caution]:
    """Default budgets that differ are the sign that algorithms' iterations are not alike."""
    budgets = [(entry.algorithm, entry.algorithm.budget(entry.budget)) for entry in entries]
    defaults = {one.default_budget for one, budget in budgets if budget.iterations is not None}
    if len({budget for _, budget in budgets if budget}) > 1:
        yield Caution("These budgets differ. For a fair comparison, give the seconds for each run.")
    elif len(defaults) > 1:
        yield Caution(
            "These algorithms do different amounts of work in an iteration, so one number of "
            "iterations is unfair to some. For a fair comparison, give only the seconds for each "
            "run."
        )


def _notes(campaign: Campaign, db: Db, failed: int) -> Iterator[str]:
    yield from _budget_cautions(campaign.spec.entries)
    with suppress(NoDatabaseError), open_view(db) as view:
        if campaign.plan.name in view.campaigns.values():
            yield "A campaign of this name exists, so these runs will be part of it."
    if failed:
        yield f"What is stored includes {plural(failed, 'failed run')}, which will not be repeated."
