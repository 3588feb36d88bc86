"""`osa verify`: rescoring stored runs, and making them again."""

from __future__ import annotations

from dataclasses import dataclass

from osa_runner.campaign.audit import FaultRow, audit
from osa_runner.errors import Caution, OsaError
from osa_runner.services.query import Query
from osa_runner.store.columns import RowSet, columns_of


@dataclass(frozen=True, kw_only=True)
class VerifyRequest(Query):
    """`osa_runner.verify` describes the fields."""

    replay: bool = False
    allow_code: bool = False
    jobs: int | None = None


@dataclass(frozen=True)
class VerifyResult:
    """What was checked, and what was wrong."""

    faults: RowSet[FaultRow]
    fault_count: int
    checked: int
    replayed: int
    notes: tuple[str, ...]
    """Which checks had to pass over some runs, and why. Each is a `Caution`."""


def verify(request: VerifyRequest) -> VerifyResult:
    """Check the chosen runs. To check none is an error, since it would look like success."""
    found = audit(
        request.db,
        request.filters,
        replay=request.replay,
        allow_code=request.allow_code,
        jobs=request.jobs,
    )
    if not found.checked and not found.faults:
        raise OsaError("no run matches, so nothing was verified")
    notes = tuple(
        Caution(f"{reason}: {count:,} of the runs.") for reason, count in found.skipped.items()
    )
    faults = RowSet(columns_of(FaultRow), found.faults)
    return VerifyResult(faults, len(found.faults), found.checked, found.replayed, notes)
