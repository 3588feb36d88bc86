"""Wrapping text for the terminal, at spaces alone and by the width that it takes on the screen."""

from __future__ import annotations

import shutil

from rich.cells import cell_len


def screen_width() -> int:
    """In characters."""
    return shutil.get_terminal_size().columns


def wrapped(text: str, width: int, indent: int = 0) -> list[str]:
    """Lines after the first are indented. A word that is too long for any line stays whole."""
    if cell_len(text) <= width:
        return [text] if text else []
    lines: list[str] = []
    for word in _words(text):
        if lines and cell_len(lines[-1]) + 1 + cell_len(word) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(" " * min(indent if lines else 0, width - cell_len(word)) + word)
    return lines


def least_width(text: str, indent: int = 0) -> int:
    """The width that text needs if it is wrapped, and keeps its indent."""
    needs = (cell_len(word) + indent * bool(place) for place, word in enumerate(_words(text)))
    return min(cell_len(text), max(needs, default=0))


def _words(text: str) -> list[str]:
    return [word for word in text.split(" ") if word]
