"""Removing floating-point noise from settings that a script computed, as with `np.arange`."""

from __future__ import annotations

import numbers

from osa_runner.errors import warn
from osa_runner.problem.units import scaled

_SIGNIFICANT_DIGITS = 8
_NOISE = 2e-13
"""The relative error that a thousand steps of `np.arange` can leave."""
_MAX_ROUNDING = 1e-4
"""The largest relative change by which a cost is rounded, and not refused."""


def plain_number(value: object) -> int | float | None:
    """Convert a Python or NumPy number to a noise-free int or float. Anything else gives None."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return None
    if isinstance(value, numbers.Integral):
        return int(value)
    try:
        return without_noise(float(str(value)))  # by its text, a 32-bit 0.1 is still 0.1
    except ValueError:
        return without_noise(float(value))


def without_noise(number: float) -> float:
    """Round 0.30000000000000004 to 0.3. A number near no short decimal, such as 1/3, is kept."""
    if number.is_integer():
        return number
    rounded = float(f"{number:.{_SIGNIFICANT_DIGITS}g}")
    return rounded if abs(rounded - number) <= _NOISE * abs(number) else number


def nearest_on_scale(number: float, scale: int) -> float:
    """The nearest number that is a whole count of `1 / scale`."""
    return round(number, len(str(scale)) - 1)


def exact_cost(name: str, number: float, scale: int) -> float:
    """Round a cost to a multiple of `1 / scale`. Raises ValueError if that changes it much."""
    nearest = nearest_on_scale(number, scale)
    if nearest != number and abs(nearest - number) <= _MAX_ROUNDING * abs(number):
        warn(f"{name} {number} is rounded to {nearest}, so that scores stay exact")
        return nearest
    scaled(number, scale)
    return number
