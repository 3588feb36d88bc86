"""Values as text for people."""

from __future__ import annotations

import re
from collections.abc import Sequence

from osa_runner.errors import encodable

_LISTED_IN_FULL = 3


def value_text(value: object) -> str:
    """A setting as the user would type it."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, bool) or value is None:
        return str(value).lower()
    return encodable(str(value))


def plain_text(value: object) -> str:
    """A value for people to read, on one line and with no control characters."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.6f}".rstrip("0").rstrip(".")
    if isinstance(value, dict):
        value = " ".join(f"{name}={value_text(item)}" for name, item in value.items())
    elif isinstance(value, list):
        value = ", ".join(map(plain_text, value))
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", str(value))


def first_few(items: Sequence[object], most: int) -> str:
    """Such as "4, 7, 9 and 12 more"."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def short_list(names: Sequence[str]) -> str:
    """A few names in full, or else the first and a count of the others."""
    if len(names) <= _LISTED_IN_FULL:
        return ", ".join(names)
    return f"{names[0]} and {len(names) - 1} more"
