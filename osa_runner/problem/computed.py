"""Settings that a script has computed, as with `np.arange` or `np.logspace`."""

from __future__ import annotations

import numbers

from osa_runner.errors import warn
from osa_runner.problem.units import scaled

_MEANT_DIGITS = 8
_NOISE = 2e-13
"""The relative error that a thousand steps of `np.arange` can leave."""
_HARMLESS = 1e-4
"""The largest relative change by which a cost is rounded, and not refused."""


def plain_number(value: object) -> int | float | None:
    """A Python or NumPy number as Python's own, without noise; None for anything else."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return None
    if isinstance(value, numbers.Integral):
        return int(value)
    try:
        return without_noise(float(str(value)))  # by its text, a 32-bit 0.1 is still 0.1
    except ValueError:
        return without_noise(float(value))


def without_noise(number: float) -> float:
    """0.3 for 0.30000000000000004. A number that is near no short decimal, as 1/3, stays."""
    if number.is_integer():
        return number
    meant = float(f"{number:.{_MEANT_DIGITS}g}")
    return meant if abs(meant - number) <= _NOISE * abs(number) else number


def nearest_on_scale(number: float, scale: int) -> float:
    """The nearest number that is a whole count of `1 / scale`."""
    return round(number, len(str(scale)) - 1)


def exact_cost(name: str, number: float, scale: int) -> float:
    """A number that the integer score can hold. Raises ValueError if none is very near."""
    nearest = nearest_on_scale(number, scale)
    if nearest != number and abs(nearest - number) <= _HARMLESS * abs(number):
        warn(f"{name} {number} is rounded to {nearest}, so that scores stay exact")
        return nearest
    scaled(number, scale)
    return number
