"""How much of a comparison fits one screen.

The screen has a fixed size here, so a campaign closes with the same table wherever it runs.
"""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace

from osa_runner.analysis.tables.rounding import Table

_WIDTH, _HEIGHT = 80, 24
_TOLERATED_HEIGHT = 30
"""A full table says so much more than a short one that it may be a little taller than a screen."""

_FRAME = 3
"""The lines of a table's title, headings and rule."""
_LABEL_WIDTH_IN_FULL, _LABEL_WIDTH_IN_SHORT = 20, 34
"""About what the figures of the two kinds of table leave for a configuration's label."""
_LAST_LINE = 1
"""Below a short table, for the command that gives the full one."""
_FEWEST_ROWS = 5


def fits_a_screen(tables: Sequence[Table], notes: Sequence[str]) -> bool:
    """Whether tables in the long layout do, with their notes. It is an estimate."""
    height = _lines(notes)
    for table in tables:
        instances = len({row["instance"] for row in table.rows})
        labels = _lines((row["configuration"] for row in table.rows), _LABEL_WIDTH_IN_FULL)
        height += _FRAME + 2 * instances + labels + _lines([table.legend])  # a name and a space
    return height <= _TOLERATED_HEIGHT


def cut_to_a_screen(table: Table, notes: Sequence[str]) -> Table:
    """The first rows of a table of configurations, with a title that says if there are more."""
    room = _HEIGHT - _FRAME - _LAST_LINE - _lines([table.legend, *notes])
    for count, row in enumerate(table.rows):
        room -= _lines([row["configuration"]], _LABEL_WIDTH_IN_SHORT)
        if room < 0 and count >= _FEWEST_ROWS:
            title = f"{table.title}: the first {count} of {len(table.rows):,} configurations"
            return replace(table, title=title, rows=table.rows[:count])
    return table


def _lines(texts: Iterable[str], width: int = _WIDTH) -> int:
    return sum(
        len(textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False))
        for text in texts
    )
