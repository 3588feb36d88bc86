"""Scaled integers, which keep scores exact: 0.1 + 0.2 fits in 0.3."""

from __future__ import annotations

from decimal import Decimal

AREA_SCALE = 10_000
"""Integer units in one unit of area."""

FACTOR_SCALE = 100
"""Integer units in an overuse factor of 1."""

COST_SCALE = AREA_SCALE * FACTOR_SCALE
"""Integer units in one penalty point."""


def scaled(value: float, scale: int) -> int:
    """`value` in integer units. Raises ValueError rather than round."""
    exact = Decimal(str(value)) * scale
    if not exact.is_finite():
        raise ValueError(f"{value} is not a finite number")
    if exact != exact.to_integral_value():
        raise ValueError(f"{value} has more than {len(str(scale)) - 1} decimals")
    return int(exact)


def decimal_text(units: int, scale: int) -> str:
    """The shortest decimal that equals `units / scale` exactly."""
    whole, part = divmod(abs(int(units)), scale)
    decimals = str(part + scale)[1:].rstrip("0")
    return f"{'-' if units < 0 else ''}{whole}{'.' if decimals else ''}{decimals}"
