"""Measuring and wrapping text before it is drawn. Lengths are in inches, and fonts in points."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from osa_runner.text import plain_text

if TYPE_CHECKING:  # It is slow to import, and the pictures of a plan do without it.
    from matplotlib.figure import Figure

POINTS_PER_INCH = 72
_LINE_SPACING = 1.25
"""From one line to the next, in font sizes."""
_MEASURING_FONT = 100


def line_height(font: float) -> float:
    """The height that each line of a text takes."""
    return _LINE_SPACING * font / POINTS_PER_INCH


def text_height(text: str, font: float) -> float:
    """Of all its lines."""
    return len(text.splitlines()) * line_height(font)


def text_width(text: str, font: float) -> float:
    """Of its widest line. Adding up the letters is far quicker than laying each text out."""
    file = findfont(FontProperties())
    widest = max(sum(_advance(letter, file) for letter in line) for line in text.split("\n"))
    return widest * font / POINTS_PER_INCH


@functools.cache
def _advance(letter: str, file: str) -> float:
    """In font sizes. A letter is measured between two bars, since a space alone has no ink."""
    font = FontProperties(fname=file, size=_MEASURING_FONT)
    with_letter, without = (
        text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        for text in (f"|{letter}|", "||")
    )
    return float(with_letter - without) / _MEASURING_FONT


def missing_letters(figure: Figure) -> str:
    """Those of its letters that no font in use has, and which are therefore drawn as boxes."""
    letters = {letter for text in figure.findobj(Text) for letter in text.get_text()} - {"\n"}
    for family in FontProperties().get_family():
        font = get_font(findfont(FontProperties(family=[family])))
        letters = {letter for letter in letters if not font.get_char_index(ord(letter))}
    return "".join(sorted(letters))


def wrapped(text: str, width: float, font: float) -> str:
    """The text in lines of at most that width, and with no control characters."""
    return flowed(plain_text(text).split(" "), width, font)


def flowed(items: Iterable[str], width: float, font: float) -> str:
    """The items with spaces between. One is split only if it is too wide for a line of its own."""
    lines: list[str] = []
    for item in items:
        if lines and text_width(f"{lines[-1]} {item}", font) <= width:
            lines[-1] += f" {item}"
        else:
            lines.extend(_pieces(item, width, font))
    return "\n".join(lines)


def _pieces(item: str, width: float, font: float) -> Iterator[str]:
    """Split after a punctuation mark where there is one."""
    while len(item) > 1 and text_width(item, font) > width:
        end = 1
        while text_width(item[: end + 1], font) <= width:
            end += 1
        end = max(item.rfind(mark, 1, end) for mark in " -_=.") + 1 or end
        yield item[:end]
        item = item[end:]
    yield item
