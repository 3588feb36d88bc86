"""Fonts and other settings that all figures share, and saving."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import matplotlib

from osa_runner.analysis.plots.size import Size

if TYPE_CHECKING:  # It is slow to import, and the pictures of a plan do without it.
    from matplotlib.figure import Figure

GREY, DARK_GREY = "#777777", "#444444"

_FONT, _SMALL_FONT = 9.0, 7.0
"""In points. Seven is about the least that journals accept."""
_SMALL_BELOW = Size(5.0, 3.0)
"""A figure that is asked to be narrower or lower than this gets the small font."""

_SCREEN_DPI, _PRINT_DPI, _MOST_PIXELS = 160, 300, 8000
"""A PNG's resolution without and with a chosen size, and the limit on its longer side."""

_SETTINGS: Any = {
    "axes.titlesize": "medium",
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
    "axes.labelpad": 2.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "xtick.major.pad": 2,
    "ytick.major.pad": 2,
    "grid.color": "#e6e6e6",
    "hatch.linewidth": 0.6,
    "legend.frameon": False,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "savefig.bbox": "standard",  # "tight" would change the size
    "text.hinting": "no_hinting",  # so that a text is as wide in a PNG as in a PDF
    "text.parse_math": False,  # a name may hold dollar signs
    "text.usetex": False,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.hashsalt": "osa",
}


@contextmanager
def styled(size: Size | None = None) -> Iterator[None]:
    """Draw and save in here."""
    small = size and (size.width < _SMALL_BELOW.width or size.height < _SMALL_BELOW.height)
    font = _SMALL_FONT if small else _FONT
    scaled: Any = {"font.size": font, "lines.linewidth": font / 6.5, "lines.markersize": font / 2}
    with matplotlib.rc_context(_SETTINGS | scaled), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def font_size() -> float:
    """Of labels, in points."""
    return float(matplotlib.rcParams["font.size"])


def note_size() -> float:
    """Of captions and remarks, in points."""
    return font_size() - 1


def rendered(figure: Figure, format: str, *, for_print: bool = False) -> bytes:
    """The figure as a PNG, SVG or PDF file. The same figure gives the same bytes."""
    out = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format)
    dpi = min(
        _PRINT_DPI if for_print else _SCREEN_DPI, _MOST_PIXELS / max(figure.get_size_inches())
    )
    figure.savefig(out, format=format, dpi=dpi, metadata=undated, facecolor="white")
    return out.getvalue()
