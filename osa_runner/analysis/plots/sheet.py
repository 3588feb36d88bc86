"""A figure's sheet: the legend at the top, the caption at the foot, and the body between them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from osa_runner.analysis.plots.kinds import PlotOptions
from osa_runner.analysis.plots.lettering import (
    POINTS_PER_INCH,
    text_height,
    text_width,
    wrapped,
)
from osa_runner.analysis.plots.style import DARK_GREY, font_size, note_size
from osa_runner.errors import OsaError

MARGIN = 0.05
"""Around the sheet and between its parts, in inches."""

_HANDLE, _HANDLE_GAP, _COLUMN_GAP = 3.0, 0.5, 1.0
"""The lengths in a legend, in font sizes."""


class Sheet:
    """Lengths are in inches. `width` and `body_height` count only where no size was asked for."""

    def __init__(
        self,
        options: PlotOptions,
        width: float,
        body_height: float,
        *,
        legend: Mapping[str, Artist] | None = None,
        caption: str = "",
    ) -> None:
        self._options, size = options, options.inches
        self.width = size.width if size else width
        self.figure = Figure(figsize=(self.width, 1))
        above = self._add_legend(legend) if legend else 0.0
        caption = wrapped(caption * options.caption, self.width - 2 * MARGIN, note_size())
        self.bottom = text_height(caption, note_size()) + 2 * MARGIN if caption else 0.0
        self.height = size.height if size else self.bottom + body_height + above
        self.top = self.height - above
        if self.top <= self.bottom:
            raise self.too_small("the legend and the caption")
        self.figure.set_size_inches(self.width, self.height)
        if caption:
            place = MARGIN / self.width, MARGIN / self.height
            self.figure.text(*place, caption, size=note_size(), color=DARK_GREY, va="bottom")

    @property
    def body(self) -> tuple[float, float, float, float]:
        """Its left, bottom, width and height, as shares of the sheet."""
        return 0, self.bottom / self.height, 1, (self.top - self.bottom) / self.height

    def too_small(self, what: str, less: str = "choose fewer runs") -> OsaError:
        """The error for a size at which the figure could not be read."""
        caption = ", or leave out the caption" * self._options.caption
        return OsaError(
            f"{self.width:.3g}x{self.height:.3g} inches is too small for {what}: "
            f"give a larger `size`, or {less}{caption}"
        )

    def _add_legend(self, entries: Mapping[str, Artist]) -> float:
        """In as few rows as the width allows. Returns the height that it takes."""
        room = self.width - 2 * MARGIN
        layouts = (_legend_layout(list(entries), room, font) for font in (font_size(), note_size()))
        _, columns, font, names = min(layouts, key=lambda layout: layout.rows)
        legend = self.figure.legend(
            entries.values(),
            ["?"] * len(entries),  # matplotlib would drop a name that starts with an underscore
            loc="upper center",
            ncols=columns,
            fontsize=font,
            handlelength=_HANDLE,
            handletextpad=_HANDLE_GAP,
            columnspacing=_COLUMN_GAP,
            labelspacing=0.25,
            borderpad=0,
            borderaxespad=MARGIN * POINTS_PER_INCH / font,
        )
        for text, name in zip(legend.get_texts(), names, strict=True):
            text.set_text(name)
        return legend.get_window_extent().height / self.figure.dpi + 2 * MARGIN


class _LegendLayout(NamedTuple):
    rows: int
    columns: int
    font: float
    wrapped_names: list[str]


def _legend_layout(names: list[str], room: float, font: float) -> _LegendLayout:
    em = font / POINTS_PER_INCH
    handle = (_HANDLE + _HANDLE_GAP) * em
    names = [wrapped(name, room - handle, font) for name in names]
    widths = np.array([handle + text_width(name, font) for name in names])
    for rows in range(1, len(names)):
        columns = -(-len(names) // rows)
        needed = sum(column.max() for column in np.array_split(widths, columns))
        if needed + (columns - 1) * _COLUMN_GAP * em <= room:
            return _LegendLayout(rows, columns, font, names)
    return _LegendLayout(len(names), 1, font, names)
