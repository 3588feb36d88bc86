"""What is read from a list of rooms, whichever program wrote it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

NO_CATEGORY = "(none)"
"""The category of a room whose cell is empty, so that it can be counted and chosen too."""


@dataclass(frozen=True, kw_only=True)
class ListedRow:
    """A row below the headings that is not empty."""

    number: int
    """Its row in the file, from 1, as a spreadsheet shows it."""
    name: str
    floor: str = ""
    area: int = 0
    """In square metres, in units of `AREA_SCALE`."""
    description: str = ""
    categories: Mapping[str, str] = field(default_factory=dict)
    """Its category under each heading that has categories. A row that is no room has none."""
    fault: str = ""
    """Why it cannot be used, if it cannot."""
    guesses: tuple[str, ...] = ()
    """What had to be assumed to read it."""


@dataclass(frozen=True)
class RoomList:
    """Every row of a list."""

    rows: tuple[ListedRow, ...]
    notes: tuple[str, ...]
    """How the file was read."""
