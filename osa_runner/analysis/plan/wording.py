"""Counts, amounts and lists in the words of a plan."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from osa_runner.text import plain_text

_DECIMALS = 2
"""Of areas and costs alike. An area that was converted from square feet has four."""


def counted(count: int, one: str, several: str) -> str:
    """Such as "1 person moves" or "2,000 people move"."""
    return f"{count:,} {one if count == 1 else several}"


def listed(everyone: Iterable[str], count: int, most: int = 4, rest: str = "others") -> str:
    """Such as "A, B and C", or "A, B, C and 7 others". It reads only those that it shows."""
    names = list(islice(everyone, most))
    if count > most:
        names[-1] = f"{count - most + 1:,} {rest}"
    return " and ".join([", ".join(names[:-1]), names[-1]] if len(names) > 1 else names)


def rounded(figure: float) -> float:
    """An area or a cost as it is shown. It is never rounded to nothing."""
    return round(figure, _DECIMALS) or figure


def rounded_down(bound: float) -> float:
    """A lower bound as it is shown, which must stay true."""
    nearest = round(bound, _DECIMALS)
    return nearest if nearest <= bound else round(nearest - 10**-_DECIMALS, _DECIMALS)


def area_unit(*, has_names: bool, by_seats: bool) -> str:
    """A numbered instance does not say what its areas are measured in."""
    return "seats" if by_seats else "m²" if has_names else ""


def area_text(area: float, unit: str) -> str:
    """Such as "12.5 m²" or "1 seat"."""
    own_unit = "seat" if (area, unit) == (1, "seats") else unit
    return f"{plain_text(rounded(area))} {own_unit}".rstrip()


def group_text(name: str, *, has_names: bool) -> str:
    """Such as "Finance", "no group" or "group 3"."""
    return (name or "no group") if has_names else f"group {name}"
