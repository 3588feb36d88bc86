"""The size of a figure, as users write it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from osa_runner.errors import OsaError

_PER_INCH = {"in": 1.0, "cm": 2.54, "mm": 25.4}
_LENGTH = r"\s*(\d+\.?\d*|\.\d+)\s*(in|cm|mm)?\s*"
_SHORTEST, _LONGEST = 1, 50
"""The limits of a side, in inches."""


class Size(NamedTuple):
    """In inches."""

    width: float
    height: float


def parse_size(given: str | Sequence[float]) -> Size:
    """From `3.3x2.5`, `84x60mm`, `8.4cm x 6cm`, or a pair of numbers of inches."""
    is_pair = isinstance(given, Iterable) and not isinstance(given, str)
    text = "x".join(map(str, given)) if is_pair else str(given)
    if not (match := re.fullmatch(f"{_LENGTH}x{_LENGTH}", text.lower())):
        raise OsaError(
            f"`size` is a width and a height, such as 3.3x2.5 (inches) or 84x60mm, not '{text}'"
        )
    width, width_unit, height, height_unit = match.groups()
    size = Size(
        float(width) / _PER_INCH[width_unit or height_unit or "in"],
        float(height) / _PER_INCH[height_unit or width_unit or "in"],
    )
    if min(size) < _SHORTEST or max(size) > _LONGEST:
        raise OsaError(
            f"each side of `size` must be from {_SHORTEST} to {_LONGEST} inches, "
            f"not {size.width:.3g}x{size.height:.3g}; other units are cm and mm"
        )
    return size
