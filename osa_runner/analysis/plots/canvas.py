"""What all figures share: colours, a grid of panels, the legend, and saving."""

from __future__ import annotations

import io
import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

BLUE, ORANGE, GREEN, VERMILION, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9"
PURPLE, GREY = "#CC79A7", "#777777"
_COLOURS = (BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, "#000000")
"""From Okabe and Ito's palette, which colour-blind readers can tell apart."""
_LINES = ("-", "--", "-.", ":")
_MARKERS = "osD^vP"

_SETTINGS: Any = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "text.parse_math": False,  # a name may hold dollar signs
    "text.usetex": False,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.hashsalt": "osa",
}


@contextmanager
def styled() -> Iterator[None]:
    """Draw and save in here."""
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def look(number: int) -> dict[str, Any]:
    """Colour and line style of the so-manyth series. The first 28 all differ."""
    return {"color": _COLOURS[number % len(_COLOURS)], "linestyle": _LINES[number % len(_LINES)]}


def marker(number: int) -> str:
    """Its marker."""
    return _MARKERS[number % len(_MARKERS)]


class Canvas:
    """A grid of panels. Margins are worked out, since a layout engine is slow on many panels."""

    def __init__(
        self,
        titles: Sequence[str],
        *,
        height: float = 2.3,
        row_labels: Sequence[str] = (),
        legend: Sequence[Any] = (),
        caption: str = "",
        stacked: int = 1,
    ) -> None:
        count = len(titles)
        self.columns = min(count, 2 if count == 4 or (row_labels and count < 9) else 3)
        self.columns = self.columns if count <= 24 else 6
        rows, width = math.ceil(count / self.columns), 5.2 if count == 1 else 2.9
        left = 0.25 + 0.072 * max(map(len, row_labels)) if row_labels else 0.75
        total_width = left + self.columns * (width + 0.6) - (0 if row_labels else 0.3)
        longest = max((len(handle.get_label()) for handle in legend), default=1)
        across = max(1, min(len(legend), int(total_width / (0.07 * longest + 0.7))))
        caption = "\n".join(textwrap.wrap(caption, int(total_width * 15)))
        below = 0.16 * len(caption.splitlines()) + 0.08
        above = 0.2 * math.ceil(len(legend) / across) + 0.1 * bool(legend)
        total_height = above + rows * (height + 0.9) + below
        self.figure = Figure(figsize=(total_width, total_height))
        self.panels: list[list[Axes]] = []
        for number, title in enumerate(titles):
            row, column = divmod(number, self.columns)
            x, top = (
                left + column * (width + 0.6),
                total_height - above - 0.35 - row * (height + 0.9),
            )
            panel = []
            for share, drop in [(1.0, 1.0)] if stacked == 1 else [(0.64, 0.64), (0.27, 1.0)]:
                bottom, tall = (top - drop * height) / total_height, share * height / total_height
                panel.append(
                    self.figure.add_axes((x / total_width, bottom, width / total_width, tall))
                )
            panel[0].set_title(title if len(title) < 45 else f"{title[:42]}...", loc="left")
            if row_labels:
                panel[0].set_yticks(
                    range(len(row_labels)), row_labels if column == 0 else [""] * len(row_labels)
                )
                panel[0].set_ylim(len(row_labels) - 0.4, -0.6)
            self.panels.append(panel)
        if legend:
            names = [handle.get_label() for handle in legend]
            self.figure.legend(legend, names, loc="upper center", ncols=across, handlelength=3)
        self.figure.text(0.1 / total_width, 0.06 / total_height, caption, size=8, color="#444444")

    def label_y(self, *labels: str) -> None:
        """On the first column's panels."""
        for panel in self.panels[:: self.columns]:
            for axes, label in zip(panel, labels, strict=True):
                axes.set_ylabel(label)


def line_legend(names: Sequence[str], *, markers: bool = False) -> list[Line2D]:
    """A handle for each series."""
    return [
        Line2D([], [], label=name, marker=marker(i) if markers else "", markersize=4, **look(i))
        for i, name in enumerate(names)
    ]


def plain_log(axis: Axis) -> None:
    """Plain numbers on a logarithmic axis, however narrow its range."""
    low, high = sorted(axis.get_view_interval())
    steps = (1,) if high > 200 * low else (1, 2, 5) if high > 15 * low else (1, 1.5, 2, 3, 5, 7)
    axis.set_major_locator(LogLocator(subs=steps, numticks=8))
    plain_numbers(axis)
    axis.set_minor_formatter(NullFormatter())


def plain_numbers(axis: Axis) -> None:
    """20k and 3M, rather than long numbers or an exponent in the corner."""

    def text(value: float, _: object) -> str:
        size, suffix = next(
            (s, x) for s, x in ((1e9, "G"), (1e6, "M"), (1e3, "k"), (0, "")) if abs(value) >= s
        )
        return f"{value / (size or 1):g}{suffix}"

    axis.set_major_formatter(FuncFormatter(text))


def say(axes: Axes, text: str) -> None:
    """Explain an empty panel."""
    axes.text(0.5, 0.5, text, ha="center", va="center", color=GREY, transform=axes.transAxes)


def rendered(figure: Figure, format: str) -> bytes:
    """The figure as a PNG, SVG or PDF file. The same figure gives the same bytes."""
    out = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format)
    dpi = min(160, 8000 / max(figure.get_size_inches()))
    figure.savefig(out, format=format, dpi=dpi, metadata=undated, facecolor="white")
    return out.getvalue()
