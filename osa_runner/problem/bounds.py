"""A lower bound that needs no solver."""

from __future__ import annotations

from osa_runner.problem.constraints import Weights
from osa_runner.problem.instance import Instance
from osa_runner.problem.units import FACTOR_SCALE


def area_bound(instance: Instance, weights: Weights) -> int:
    """The space penalty if the building were one room, in units of `COST_SCALE`."""
    spare = int(instance.capacity.sum()) - int(instance.area.sum())
    return spare * FACTOR_SCALE if spare >= 0 else -spare * weights.overuse_units
