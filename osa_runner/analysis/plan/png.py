"""A drawing as a PNG file, which is what a workbook can hold.

Pillow draws it in the font that matplotlib measured, several times as fast as matplotlib would.
"""

from __future__ import annotations

import functools
import io

from matplotlib.font_manager import FontProperties, findfont, get_font
from PIL import Image, ImageDraw, ImageFont

from osa_runner.analysis.plan.drawing import NO_COLOUR, Drawing
from osa_runner.analysis.plots.lettering import POINTS_PER_INCH

_DPI = 180
"""Enough to print small lettering. The file says so, and thus keeps its size in inches."""
_COMPRESSION = 3
"""zlib's level. A higher one takes twice as long, and saves little."""


def png_of(drawing: Drawing) -> bytes:
    """The file's content."""
    image = Image.new("RGB", (_pixels(drawing.width), _pixels(drawing.height)), "white")
    pen = ImageDraw.Draw(image)
    for shape in drawing.shapes:
        corners = shape.left, shape.top, shape.left + shape.width, shape.top + shape.height
        fill, edge = (None if own == NO_COLOUR else own for own in (shape.fill, shape.edge))
        line = _pixels(shape.edge_points / POINTS_PER_INCH)
        pen.rectangle([_pixels(inches) for inches in corners], fill, edge, line)
    for label in drawing.labels:
        place = _pixels(label.left), _pixels(label.baseline)
        pen.text(place, label.text, label.colour, _font(label.font, label.is_bold), anchor="ls")
    out = io.BytesIO()
    image.save(out, "png", dpi=(_DPI, _DPI), compress_level=_COMPRESSION)
    return out.getvalue()


def lacking_letters(drawing: Drawing) -> set[str]:
    """Those of its letters that the font lacks, and which are therefore drawn as boxes."""
    font = get_font(findfont(FontProperties()))
    letters = {letter for label in drawing.labels for letter in label.text}
    return {letter for letter in letters if not font.get_char_index(ord(letter))}


def _pixels(inches: float) -> int:
    return round(inches * _DPI)


@functools.cache
def _font(points: float, is_bold: bool) -> ImageFont.FreeTypeFont:
    file = findfont(FontProperties(weight="bold" if is_bold else "normal"))
    return ImageFont.truetype(str(file), points * _DPI / POINTS_PER_INCH)
