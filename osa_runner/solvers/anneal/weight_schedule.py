"""How fast the weights of hard constraints adapt in each stage.

After every epoch, the kernel in `hard_weights` multiplies the weight of each broken hard constraint
by an increase, and that of each kept one by a decrease, down to a minimum. This module sets those
three figures in the workspace's `control` record.
"""

from __future__ import annotations

from typing import Any

from osa_runner.problem.limits import MAX_WEIGHT
from osa_runner.problem.units import COST_SCALE
from osa_runner.solvers.algorithm import Job
from osa_runner.solvers.anneal.cooling import STAGES, TypicalCosts

INCREASE = 1.1
"""A broken constraint's weight is multiplied by this after an epoch."""

REPAIR_INCREASE = 2
"""This replaces `INCREASE` in the repair stages, which force the search to become feasible."""

DECREASE = 0.98
"""A kept constraint's weight is multiplied by this after an epoch of the first stage."""

LATE_STAGE = 80
"""The decrease fades out by this stage. Repair starts here if nothing feasible has been found."""

REPAIR_STAGES = 3
"""This many of the last stages are repair stages in any case."""

MIN_WEIGHT_INCREASE = 1.3
"""The minimum weight is multiplied by this in each repair stage while nothing is feasible."""

MAX_MIN_WEIGHT = MAX_WEIGHT * COST_SCALE
"""The minimum weight never exceeds this, the most that a soft constraint can cost."""

FIXED_WEIGHT_FACTOR = 10
"""Without adaptation, every hard weight stays at this multiple of `firmness`."""

REFERENCE_EPOCHS = 4
"""The factors above are for this many epochs in a round of the population.

A larger population has more epochs and takes smaller steps, which compound to the same.
"""

_DECIMALS = 9
"""Factors are rounded, so that a last digit of the machine's power function cannot matter."""


def set_first_min_weight(control: Any, job: Job, typical: TypicalCosts, short_run: float) -> None:
    """Set the minimum weight with which the search begins."""
    factor = FIXED_WEIGHT_FACTOR if job.params["without"] == "adaptation" else short_run
    weight = job.params["firmness"] * typical.larger * factor
    control["min_weight"] = max(1, round(min(weight, MAX_MIN_WEIGHT)))


def adapt_weights(control: Any, stage: int, epochs: int, *, found_feasible: bool) -> None:
    """Set how the weights adapt in this stage, which has `epochs` in a round of the population."""
    repairing = stage >= STAGES - REPAIR_STAGES or (stage >= LATE_STAGE and not found_feasible)
    if repairing and not found_feasible:
        control["min_weight"] = min(control["min_weight"] * MIN_WEIGHT_INCREASE, MAX_MIN_WEIGHT)
    step = REFERENCE_EPOCHS / epochs
    fading = max(0, 1 - (stage / LATE_STAGE) ** 2)
    increase = REPAIR_INCREASE if repairing else INCREASE
    control["weight_increase"] = round(increase**step, _DECIMALS)
    control["weight_decrease"] = round(DECREASE ** (step * fading), _DECIMALS)


def freeze_weights(control: Any) -> None:
    """Keep the weights as they are when an epoch ends."""
    control["weight_increase"] = control["weight_decrease"] = 1
