"""The file of `osa bound --certificate`: where it may go, and what to say about it."""

from __future__ import annotations

import io
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypedDict

from osa_runner import proof_checker
from osa_runner.campaign.plan import Cell
from osa_runner.catalog.protection import check_holds_no_instance, check_holds_no_sheets
from osa_runner.errors import Caution, OsaError
from osa_runner.files import check_writable, replacing
from osa_runner.problem.units import COST_SCALE
from osa_runner.services.check_proof import plain_problem
from osa_runner.store.backends.location import Db, locate
from osa_runner.store.records import INFEASIBLE, Result
from osa_runner.text import plain_text

if TYPE_CHECKING:
    from osa_runner.store.run_row import RunDetails

CERTIFYING = "exact"
"""The one algorithm that writes certificates."""


class CertificateColumns(TypedDict):
    """What a request for a certificate adds to the run that is shown."""

    certificate: Annotated[str | None, "The file that was written, or empty if there is none."]
    certificate_bound: Annotated[
        float | None, "The lower bound that the file claims, which `osa check-proof` checks."
    ]


@dataclass(frozen=True)
class Certified:
    """What came of a request for a certificate."""

    columns: CertificateColumns
    failed: bool
    """Whether the run that was made for it failed."""
    notes: tuple[str, ...]


def check_request(path: Path, cell: Cell, db: Db, output: Path | None, *inputs: Path) -> None:
    """Refuse, before the run, what could give no certificate or would overwrite another file."""
    if cell.algorithm.name != CERTIFYING or cell.configuration.source is not None:
        raise OsaError(
            f"`certificate` needs the algorithm {CERTIFYING}; {cell.algorithm.name} writes none"
        )
    check_writable(path, *inputs)
    check_holds_no_instance(path)
    check_holds_no_sheets(path)
    for other, what in ((output, "the allocation"), (str(locate(db)), "the database")):
        if other and os.path.realpath(other) == os.path.realpath(path):
            raise OsaError(f"{path} cannot hold both the certificate and {what}")


def deliver(path: Path, cell: Cell, made: Result, shown: RunDetails) -> Certified:
    """Write the certificate of the run just made. If it has none, leave no file in its place.

    The run that is shown may be an older one, which the clock took to another bound.
    """
    if made.certificate is None:
        note = f"There is no certificate, because {_why_none(made)}."
        if _removed(path):
            note += f" The older file {path} was removed."
        nothing = CertificateColumns(certificate=None, certificate_bound=None)
        return Certified(nothing, made.failed, (Caution(note),))
    bound, penalty = _claims(cell, made.certificate)
    with replacing(path) as draft:
        draft.write_bytes(made.certificate)
    notes = [f"Wrote {path}, which `osa check-proof` checks."]
    if bound != shown["lower_bound"]:
        notes.append(
            Caution(
                f"The certificate is for a lower bound of {plain_text(bound)}, but the stored run "
                f"that is shown has {plain_text(shown['lower_bound']) or 'none'}."
            )
        )
    if penalty != shown["penalty"]:
        notes.append(
            Caution(
                f"The certificate's allocation has a penalty of {plain_text(penalty)}, and is not "
                "that of the stored run. To store such a run too, choose another `seed`."
            )
        )
    columns = CertificateColumns(certificate=str(path), certificate_bound=bound)
    return Certified(columns, failed=False, notes=tuple(notes))


def _claims(cell: Cell, certificate: bytes) -> tuple[float, float]:
    """Read the bound and the penalty from the file, so that no run's are passed off as these."""
    settings = cell.configuration
    problem = plain_problem(cell.instance, settings.weights, settings.today)
    try:
        header = next(proof_checker.objects(io.BytesIO(certificate)), {})
        checker = proof_checker.Checker(problem, header)
        return checker.lower_bound / COST_SCALE, checker.penalty / COST_SCALE
    except proof_checker.RefusedError as refusal:
        raise OsaError(f"the run is stored, but its certificate is unusable: {refusal}") from None


def _why_none(made: Result) -> str:
    if made.failed:
        return f"the run failed ({made.values['error'].strip().splitlines()[-1]})"
    if made.values["proof"] == INFEASIBLE:
        return "CP-SAT proves infeasibility, and its results have none"
    return (
        "branch and price did not give this bound. CP-SAT's results have none, and neither has "
        "an instance that is too large to model"
    )


def _is_certificate(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return "claim" in next(proof_checker.objects(file), {})
    except (OSError, proof_checker.RefusedError):
        return False


def _removed(path: Path) -> bool:
    """Remove an older certificate, since it could be taken for this run's. Any other file stays."""
    if not (path.is_file() and _is_certificate(path)):
        return False
    check_writable(path)
    try:
        path.unlink()
    except OSError as error:
        raise OsaError(
            f"this run has no certificate, and the older {path} cannot be removed: {error.strerror}"
        ) from None
    return True
