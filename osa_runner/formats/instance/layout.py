"""The outline of an instance file: its header, its three sections and their rows."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from osa_runner.errors import InputError, warn
from osa_runner.formats.faults import CUT_OFF_HINT, Faults
from osa_runner.formats.instance.header import (
    LIMITS,
    HeaderCount,
    closest_spelling,
    header_name,
    misspelt_count,
    stated_count,
)
from osa_runner.formats.instance.titles import (
    COLUMNS,
    are_known_titles,
    are_out_of_order,
    has_numbers,
)
from osa_runner.formats.left_out import LeftOut, is_name_and_value, is_rule
from osa_runner.formats.numerals import has_adjacent_numbers, number_like
from osa_runner.formats.rows import Line, cells, comment_text, lines, normalise_text, quote
from osa_runner.problem.limits import MAX_ADJACENCIES

Row = tuple[int, str, list[str]]
"""A line's number, its text and its cells."""

_MAX_TITLE_ROWS = 5
_SECTION = re.compile(
    r'\n(?:[^\S\n]|["\[,;])*+(entities|rooms|constraints)(?:[^\S\n]|["\]:,;])*+(?:(?:#|//).*)?$',
    re.IGNORECASE | re.MULTILINE | re.ASCII,
)
_NUMBERED_LINE = re.compile(r'\n[ \t",;]*+\d')


class InstanceLayout:
    """Finds the header and the sections, and collects the faults of the whole file.

    A fault in the header or a file past the limits is refused at once. Any other fault waits in
    `faults`, since a check that is made later may find one on an earlier line.
    """

    def __init__(self, text: str, source: str) -> None:
        self.source = source
        self.counts: dict[str, HeaderCount] = {}
        self.faults = Faults(source)
        self.left_out = LeftOut(source)
        self.damaged: set[str] = set()
        """The sections with a faulty row, which may be a row too many or two rows in one."""
        self.with_bad_area: set[str] = set()
        """The sections with a well-formed row whose area is faulty, which may be a row too many."""
        self.unknown_titles: dict[str, Line] = {}
        """Each section's first row of words that was left out as a title."""
        self.sections: list[str] = []
        """The sections that the file has, in its order."""
        self.is_fully_read = True
        """False if a repeated section name ends the reading."""
        self._text = normalise_text(text, source)
        self._spans: dict[str, tuple[int, int]] = {}
        self._read_header(self._find_sections())
        self._check_sizes()
        self.left_out.add_placeholders(self._text)

    def rows(self, section: str) -> Iterator[Row]:
        """A section's data rows. Titles stand above the first of them, or repeat such a title."""
        titles: list[list[str]] = []
        started = False
        for number, line in lines(self._text, *self._spans.get(section, (0, 0))):
            row = cells(line)
            if not row:
                if not started:
                    self._check_commented_titles(section, number, line)
                continue
            if not row[0].isdigit():
                try:
                    if is_rule(line) or self._read_count(number, line):
                        continue
                    self._check_section_name(line)
                    may_be_title = not started and len(titles) < _MAX_TITLE_ROWS
                    if row in titles or (may_be_title and not has_numbers(line)):
                        self._leave_out_title(section, number, line)
                        titles += [] if row in titles else [row]
                        continue
                except ValueError as error:
                    self.refuse_row(section, number, str(error))
                    continue
            started = True
            yield number, line, row

    def refuse_row(self, section: str, line: int, cause: str) -> None:
        """Note a faulty row."""
        self.damaged.add(section)
        self.faults.add(line, cause)

    def check_neighbours(self, line: int, listed: int) -> None:
        """Refuse more neighbours, in all the rooms up to this line, than the limit."""
        if listed > MAX_ADJACENCIES:
            cause = f"more than the limit of {MAX_ADJACENCIES:,} neighbours in all rooms together"
            raise InputError(self.source, line, cause)

    def warn_of_possible_truncation(self) -> None:
        """Warn where the file may have lost its end although no count says so."""
        if missing := [header_name(name) for name in COLUMNS if name not in self.counts]:
            warn(
                f"{self.source}: the header lacks {', '.join(missing)}, "
                "so a cut-off file cannot be noticed"
            )
        *above, last = self._text[-1000:].split("\n")[-6:]
        widths = {len(line.rstrip()) for line in above}
        aligned = len(above) == 5 and len(widths) == 1 and all("  " in line for line in above)
        if aligned and last[-1:].isdigit() and cells(last) and len(last) < min(widths):
            line = self._text.count("\n") + 1
            warn(f"{self.source}, line {line}: the last row stops short{CUT_OFF_HINT}")

    def _find_sections(self) -> int:
        """Note where each section's rows are, and return the offset at which the header ends."""
        text = self._text
        # The pattern begins with a line end, which makes the search fast; the one put in front
        # shifts the offsets so that a match starts where its line starts in the text itself.
        marks = list(islice(_SECTION.finditer("\n" + text), len(COLUMNS) + 1))
        if not marks:
            cause = "no ENTITIES section, so not an instance" if text.strip() else "an empty file"
            raise InputError(self.source, None, cause)
        for mark, end in zip(marks, [m.start() for m in marks[1:]] + [len(text)], strict=True):
            name = mark[1].lower()
            if name in self._spans:
                line = text.count("\n", 0, mark.start()) + 1
                self.refuse_row(name, line, f"a second {name.upper()} section")
                self.is_fully_read = False
                break
            self.sections.append(name)
            self._spans[name] = (min(mark.end(), end), end)
        return marks[0].start()

    def _read_header(self, end: int) -> None:
        for number, line in lines(self._text, 0, end):
            try:
                if cells(line) and not is_rule(line) and not self._read_count(number, line):
                    self._leave_out_header_line(number, line)
            except ValueError as error:
                raise InputError(self.source, number, str(error)) from None

    def _leave_out_header_line(self, number: int, line: str) -> None:
        self._check_section_name(line)
        if is_name_and_value(line):
            return
        row = cells(line)
        if has_adjacent_numbers(line) or (len(row) > 1 and all(map(number_like, row))):
            raise ValueError(f"{quote(line)} may be a row, but stands above the first section")
        self.left_out.add(number, line)

    def _read_count(self, number: int, line: str) -> bool:
        """Note the count if the line states one."""
        stated = stated_count(line)
        if stated is None:
            stated = misspelt_count(line)
            if stated is None:
                return False
            self.left_out.add(number, line, f"is read as {header_name(stated[0])}")
        name, value = stated
        first = self.counts.setdefault(name, HeaderCount(value, number))
        if first.value != value:
            raise ValueError(f"{value} {name} here, but {first.value} on line {first.line}")
        return True

    def _check_section_name(self, line: str) -> None:
        """Refuse a line that is nearly the name of a section which the file lacks."""
        absent = [name for name in COLUMNS if name not in self._spans]
        if absent and (
            meant := closest_spelling(re.sub(r"[\W\d_]", "", line[:100]).lower(), absent)
        ):
            raise ValueError(f"{quote(line)} is no section's name; did you mean {meant.upper()}?")

    def _leave_out_title(self, section: str, number: int, line: str) -> None:
        """Skip a title row. Columns are read by position, so reordered titles are refused."""
        if are_out_of_order(section, line):
            order = COLUMNS[section]
            raise ValueError(f"the columns must be in the order '{order}', not {quote(line)}")
        if not are_known_titles(section, line):
            self.unknown_titles.setdefault(section, (number, line))
            treatment = f"is left out as a title; the rows are read as '{COLUMNS[section]}'"
            self.left_out.add(number, line, treatment)

    def _check_commented_titles(self, section: str, number: int, line: str) -> None:
        comment = comment_text(line) or ""
        if are_known_titles(section, comment) and are_out_of_order(section, comment):
            treatment = f"is left out as a comment; the rows are read as '{COLUMNS[section]}'"
            self.left_out.add(number, line, treatment)

    def _check_sizes(self) -> None:
        """Refuse a file that is past the limits. Rows are counted unparsed, to be quick."""
        for name, (start, end) in self._spans.items():
            limit = LIMITS[name]
            if self._text.count("\n", start, end) >= limit:
                numbered = _NUMBERED_LINE.finditer(self._text, start - 1, end)
                if extra := next(islice(numbered, limit, None), None):
                    line = self._text.count("\n", 0, extra.end()) + 1
                    raise InputError(self.source, line, f"more than the limit of {limit:,} {name}")
        start, end = self._spans.get("rooms", (0, 0))
        if end - start > 2 * MAX_ADJACENCIES:
            listed = 0
            for number, _, row in self.rows("rooms"):
                listed += len(row) - 4
                self.check_neighbours(number, listed)
