"""The lines that a reader leaves out, and the warnings that say so.

Blank lines, rules, comments, `Name: value` headers and known column titles are the formats' own
and need no warning. A reader refuses any other line that could be data, and notes the rest here.
"""

from __future__ import annotations

import re

from osa_runner.errors import warn
from osa_runner.formats.rows import quote

MAX_WARNINGS = 5
"""How many lines of one file are quoted. One more warning counts the others."""

_NAME_AND_VALUE = re.compile(r'[\s"]*+[^\W\d_][^:=,;\t]*+(?:=|(?<!\d):|:(?!\d))')
_RULE_MARKS = r"\-=*_~+`\u2014\u2500-\u257f"
_RULE = re.compile(rf'(?=.*[{_RULE_MARKS}]{{2}})[{_RULE_MARKS}\s|:",;]++|\s*+```\w*+\s*+')
# Both patterns begin with a line end, which makes the search through a large file fast.
_PUNCTUATION_LINE = re.compile(r'\n((?:[^\S\n]|[",;])*+(?!#|%|//)[^\w\s?][^\w?\n]*+)(?![^\n])')
_MARK_FOR_AN_ID = re.compile(r'\n([ \t"]*+(?:[#%]++"?[,;]|###++[ \t])[-\d#"., \t;]*+)(?![^\n])')


def is_name_and_value(line: str) -> bool:
    """Whether a line is a header such as `UpperBound: 251.94`, or a spreadsheet's `sep=;`."""
    return _NAME_AND_VALUE.match(line) is not None


def is_rule(line: str) -> bool:
    """Whether a line only draws a rule, as `-----` does, or is a Markdown code fence."""
    return _RULE.fullmatch(line) is not None


class LeftOut:
    """Collects the lines of one file that are not read, to warn of them in the file's order."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._first: dict[int, str] = {}
        self._numbers: set[int] = set()

    def add(self, number: int, line: str, treatment: str = "is left out as a title") -> None:
        """Note a line. `treatment` ends the sentence that begins with the line's text."""
        if number in self._numbers:
            return
        self._numbers.add(number)
        self._first[number] = f"{quote(line)} {treatment}"
        if len(self._first) > MAX_WARNINGS + 1:
            del self._first[max(self._first)]

    def add_placeholders(self, text: str) -> None:
        """Note the lines that `rows.lines` and `rows.cells` pass over but that may stand for rows.

        These are lines of punctuation other than rules, such as `-,-,-` or `...`, and rows with a
        comment mark in the place of the id, as a spreadsheet shows `###` in a narrow column.
        """
        text = "\n" + text
        for pattern in (_PUNCTUATION_LINE, _MARK_FOR_AN_ID):
            number = counted = 0
            for match in pattern.finditer(text):
                number += text.count("\n", counted, match.start(1))
                counted = match.start(1)
                if pattern is _PUNCTUATION_LINE and not is_rule(match[1]):
                    self.add(number, match[1], "is left out, as it holds only punctuation")
                elif pattern is _MARK_FOR_AN_ID and re.search(r"\d", match[1]):
                    self.add(number, match[1], "is left out as a comment, but may be a row")

    def warn(self) -> None:
        """Issue the warnings."""
        for place, (number, note) in enumerate(sorted(self._first.items())):
            if place == MAX_WARNINGS and (more := len(self._numbers) - place - 1):
                note += f" (further lines with such a warning: {more:,})"
            warn(f"{self._source}, line {number}: {note}")
