"""`osa check-proof`."""

import time
from pathlib import Path
from typing import Annotated

import typer

from osa_runner.cli import options as o
from osa_runner.cli.options import Format

_PROGRESS_SECONDS = 10
"""The time between two lines on how far a long check has got."""


def check_proof(
    instance: o.InstanceArgument,
    certificate: Annotated[
        Path, typer.Argument(metavar="FILE", help="What `osa bound --certificate` wrote.")
    ],
    weight: o.WeightOption = None,
    start: o.StartOption = None,
    param: o.MovePenaltyOption = None,
    format: o.FormatOption = Format.TABLE,
) -> None:
    """Check the certificate of a lower bound, without the solver.

    Give the weights, start and move penalty under which the bound was proved. The exit status is 1
    if the proof does not hold.
    """
    from osa_runner.cli.output import note, print_record
    from osa_runner.services import check_proof as service

    told = time.monotonic()

    def tell(nodes: int, share: float) -> None:
        nonlocal told
        if time.monotonic() - told >= _PROGRESS_SECONDS:
            told = time.monotonic()
            note(f"Checked {nodes:,} nodes, about {share:.0%} of the file.")

    request = service.CheckProofRequest(
        instance=instance,
        certificate=certificate,
        weights=o.weights_of(weight),
        start=start,
        params=o.assignments(param),
    )
    result = service.check_proof(request, tell)
    print_record(result.row, format)
    if result.fault:
        note(f"The proof does not hold: {result.fault}")
        raise typer.Exit(1)
