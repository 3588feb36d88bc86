"""`osa campaigns`: listing campaigns, and deleting one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from osa_runner.paths import PathLike
from osa_runner.store import deletion
from osa_runner.store.campaigns import CampaignRow, campaign_rows
from osa_runner.store.columns import RowSet, columns_of
from osa_runner.store.view import open_view


@dataclass(frozen=True)
class Deletion:
    """What deleting a campaign would do."""

    own_runs: int
    """These would go with it."""
    shared_runs: int
    """These would stay, since other campaigns hold them too."""


def list_campaigns(db: PathLike | None) -> RowSet[CampaignRow]:
    """Every campaign, the oldest first."""
    with open_view(db) as view:
        return RowSet(columns_of(CampaignRow), campaign_rows(view))


def delete_campaign(
    db: PathLike | None, name: str, confirm: Callable[[Deletion], bool]
) -> int | None:
    """Delete it if `confirm` agrees, and return how many runs went with it; else None."""
    if not confirm(Deletion(*deletion.count_runs(db, name))):
        return None
    return deletion.delete_campaign(db, name)
