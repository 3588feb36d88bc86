"""`osa campaigns`: listing campaigns, and renaming, annotating or deleting one."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from osa_runner.errors import OsaError, encodable
from osa_runner.paths import PathLike
from osa_runner.store import deletion, editing
from osa_runner.store.campaigns import CampaignRow, campaign_rows
from osa_runner.store.columns import RowSet, columns_of
from osa_runner.store.view import open_view

__all__ = [
    "CampaignRow",
    "Deletion",
    "delete_campaign",
    "list_campaigns",
    "note_campaign",
    "rename_campaign",
]

_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")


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


def rename_campaign(db: PathLike | None, name: str, new_name: str) -> None:
    """Its runs keep their identity."""
    from osa_runner.campaign.spec.model import checked_name  # Listing need not load the solvers.

    editing.rename_campaign(db, name, checked_name(new_name))


def note_campaign(db: PathLike | None, name: str, note: str | None) -> str | None:
    """Give it this note, or none if the text is empty, and return the note that it had."""
    text = encodable(note or "").replace("\r\n", "\n").strip()
    if _CONTROL_CHARACTER.search(text):
        raise OsaError("a note must be printable text")
    return editing.set_note(db, name, text or None)
