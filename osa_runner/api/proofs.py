"""Functions for certificates."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from osa_runner.api.arguments import optional_text, text_of
from osa_runner.paths import PathLike


def check_proof(
    instance: PathLike,
    certificate: PathLike,
    *,
    weights: Mapping[str, float] | None = None,
    start: PathLike | None = None,
    params: Mapping[str, object] | None = None,
) -> dict[str, Any]:
    """Check the certificate of a lower bound, as `osa check-proof` does.

    If the proof does not hold, it raises an `InputError` with the line and the cause.

    Args:
        instance: The path of an instance, or the name of a bundled or fetched one.
        certificate: The file that `solve` or `osa bound` wrote.
        weights: The changed weights under which the bound was proved, such as `{"nearby": 20}`.
        start: The file of today's allocation, if the bound is for a reorganisation.
        params: With `start`, the charge for each move, as in `{"move_penalty": 10}`.

    Returns:
        The `lower_bound` that it has checked, the `penalty` of the certificate's allocation, and
        whether that is `optimal`.
    """
    from osa_runner.services import check_proof as service

    request = service.CheckProofRequest(
        instance=text_of(instance),
        certificate=text_of(certificate),
        weights=weights or {},
        start=optional_text(start),
        params=params or {},
    )
    result = service.check_proof(request)
    if result.fault:
        raise result.fault
    return dict(result.row)
