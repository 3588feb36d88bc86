"""The order in which people expect names: site2 comes before site10.

The people and rooms of a workbook are numbered in this order, so it must never change.
"""

from __future__ import annotations

import re

NaturalKey = tuple[tuple[str | int, ...], str]


def natural_key(name: str) -> NaturalKey:
    """Runs of digits compare as numbers, and letters whatever their case.

    Text and numbers alternate, so like is always compared with like. The name itself breaks ties.
    """
    parts = re.split(r"([0-9]+)", name.casefold())
    return tuple(int(part) if place % 2 else part for place, part in enumerate(parts)), name
