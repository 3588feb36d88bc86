"""Lines and cells of a text table, as editors and spreadsheets save them."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator

from osa_runner.errors import InputError
from osa_runner.formats.text import plain_line_ends
from osa_runner.problem.limits import MAX_CONSTRAINTS, MAX_ENTITIES, MAX_ROOMS

Line = tuple[int, str]
"""A line's number, from 1, and its text."""

MAX_LINES = 3 * (MAX_ENTITIES + MAX_ROOMS + MAX_CONSTRAINTS)
MAX_LINE_LENGTH = 20 * MAX_CONSTRAINTS
"""This is long enough for the course format's line that lists every constraint's id."""
MAX_CELLS = MAX_CONSTRAINTS + 1
"""A longer row is not split further, which bounds its memory; its last cell is then no number."""
MAX_TITLE_LENGTH = 1000
"""How much of a line is looked at to tell a title from a row."""

_LOOKALIKES = {
    **dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060", ""),
    **dict.fromkeys("\xa0\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\u2212\u2013", "-"),
    **dict.fromkeys("\u201c\u201d", '"'),
    **{chr(ord(plain) + 0xFEE0): plain for plain in "0123456789.,;:-"},  # full-width forms
}
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*+m")
"""The ANSI escape codes that surround coloured text in a terminal's output."""
_ANY_LINE = re.compile(r".+")
_FILLED_LINE = re.compile(r"^[^\w?\n]*+[\w?].*", re.MULTILINE)
# A spreadsheet's error values, in any language, begin with "#" too, but stand where data should be.
ERROR_VALUE = (
    r"#(?:N/A|N/[BD]\b|NV\b|\u041d/\u0414|[\xa1\xbf]?[A-Z/0\xc0-\xde\u0410-\u042f]{3,8}[!?])"
)
_COMMENT_MARK = rf"(?:(?!{ERROR_VALUE})#|//)"
_COMMENT_LINE = re.compile(rf'[\s"]*+(?:{_COMMENT_MARK}|%)[#/%]*+')
_INSIDE_NUMBER = r"(?<=\d)(?:#|//)\d++(?![^\s,;])"
_COMMENT = re.compile(rf'(?:(?<=[\s,;])")?(?!{_INSIDE_NUMBER}){_COMMENT_MARK}')
_NOT_PLAIN = re.compile(r'[,;"#/]')
_FIRST_CELL = re.compile(r'\s*+(?:"[^"]*+"|[^\s,;]*+) *+([,;\t]?)')


def normalise_text(text: str, source: str) -> str:
    """`text` with plain line ends, spaces, digits and signs, and no invisible characters."""
    text = plain_line_ends(text)
    if text.count("\n") > MAX_LINES:
        raise InputError(source, None, f"more than the limit of {MAX_LINES:,} lines")
    start = 0
    while len(text) - start > MAX_LINE_LENGTH:
        end = text.rfind("\n", start, start + MAX_LINE_LENGTH + 1)
        if end < 0:
            cause = f"longer than the limit of {MAX_LINE_LENGTH:,} characters"
            raise InputError(source, text.count("\n", 0, start) + 1, cause)
        start = end + 1
    if "\x1b" in text:
        text = _COLOUR_CODE.sub("", text)
    if not text.isascii():
        for odd, plain in _LOOKALIKES.items():
            text = text.replace(odd, plain)
    return text


def lines(
    text: str, start: int = 0, end: int | None = None, *, with_punctuation: bool = False
) -> Iterator[Line]:
    """The lines between two offsets that are more than blanks or punctuation, comments included.

    A reader also passes its text to `LeftOut.add_placeholders`, which notes the punctuation.
    """
    number, counted = 1, 0
    pattern = _ANY_LINE if with_punctuation else _FILLED_LINE
    for match in pattern.finditer(text, start, len(text) if end is None else end):
        number += text.count("\n", counted, match.start())
        counted = match.start()
        yield number, match[0]


def is_filled(line: str) -> bool:
    """Whether a line is more than blanks or punctuation."""
    return _FILLED_LINE.match(line) is not None


def comment_text(line: str) -> str | None:
    """The text of a comment line, or None if the line is not a comment."""
    mark = _COMMENT_LINE.match(line)
    return line[mark.end() :] if mark else None


def without_comment(line: str) -> str:
    """`line` up to the comment at its end."""
    mark = _COMMENT.search(line) if "#" in line or "//" in line else None
    return line[: mark.start()] if mark else line


def separator(line: str) -> str:
    """The separator that follows the first cell: a comma, a semicolon, a tab or else a space.

    Rows begin with an id, so a comma in that place is never a decimal comma.
    """
    match = _FIRST_CELL.match(line)
    return (match and match[1]) or " "


def cells(line: str) -> list[str]:
    """A row's cells, without quotes, a closing comment or empty cells at the end."""
    if line.lstrip().startswith("%"):
        return []
    if not _NOT_PLAIN.search(line):
        return line.split(None, MAX_CELLS)
    if comment_text(line) is not None:
        return []
    found = _cells(without_comment(line))
    # A spreadsheet that did not split the row holds all of it in one cell.
    return _cells(found[0]) if len(found) == 1 else found


def _cells(line: str) -> list[str]:
    line = line.rstrip(",; \t")
    delimiter = separator(line)
    if delimiter in ",;":
        return split(line, delimiter)
    if '"' in line:
        return split(line.replace("\t", " ").strip(), " ")
    return line.split(None, MAX_CELLS)


def split(line: str, delimiter: str, further: Iterable[str] = ()) -> list[str]:
    """The cells between each `delimiter`. A quoted cell may run on into the `further` lines."""
    found = None
    if '"' in line and line.count(delimiter) < MAX_CELLS:
        found = _split_quoted(line.rstrip(), delimiter, further)
    if found is None:
        found = line.split(delimiter, MAX_CELLS)
    found = [cell.strip() for cell in found]
    while found and not found[-1]:
        found.pop()
    return found


def _split_quoted(line: str, delimiter: str, further: Iterable[str]) -> list[str] | None:
    """Split a line that has quoted cells. Returns None if the quotes do not pair up."""
    taken = 0

    def feed() -> Iterator[str]:
        nonlocal taken
        yield line
        for more in further:
            taken += 1
            yield more

    try:
        return next(csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        if taken:
            raise ValueError("a quotation mark is never closed") from None
        return None


def quote(text: str) -> str:
    """A short, printable excerpt of the file for a message."""
    text = " ".join(text[:200].split())
    shown = "".join(letter if letter.isprintable() else "?" for letter in text[:36])
    return f"'{shown}{'...' if len(text) > 36 else ''}'"
