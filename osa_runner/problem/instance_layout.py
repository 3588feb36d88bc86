"""The outline of an instance file: its header, its three sections and their rows."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from osa_runner.errors import InputError, warn
from osa_runner.problem.limits import MAX_ADJACENCIES, MAX_CONSTRAINTS, MAX_ENTITIES, MAX_ROOMS
from osa_runner.problem.numerals import number_like, whole
from osa_runner.problem.rows import cells, lines, quote, tidy

Row = tuple[int, str, list[str]]
"""A line's number, its text and its cells."""

_LIMITS = {
    "entities": MAX_ENTITIES,
    "rooms": MAX_ROOMS,
    "floors": MAX_ROOMS,
    "constraints": MAX_CONSTRAINTS,
    "hard constraints": MAX_CONSTRAINTS,
    "soft constraints": MAX_CONSTRAINTS,
}
_COUNTED = {name.replace(" ", ""): name for name in _LIMITS}
COLUMNS = {
    "entities": "id group area",
    "rooms": "id floor capacity count neighbour...",
    "constraints": "id code hard subject target",
}
_TITLE_WORDS = {
    "entities": ("id entity", "group", "area size space"),
    "rooms": ("id room", "floor", "capacity area size space", "count"),
    "constraints": ("id", "code kind type", "hard hardness", "subject", "target"),
}
"""Words that name each column in a row of titles."""

_SECTION = re.compile(
    r'\n(?:[^\S\n]|["\[,;])*+(entities|rooms|constraints)(?:[^\S\n]|["\]:,;])*+(?:(?:#|//).*)?$',
    re.IGNORECASE | re.MULTILINE | re.ASCII,
)
_HEADER = re.compile(
    r'[\s",;]*+no[ _.]*+of[ _]*+(entities|rooms|floors|(?:hard|soft)?[ _]*+constraints)\b'
    r'[\s":=,;]*+(.*)',
    re.IGNORECASE | re.ASCII,
)
_NUMBERED_LINE = re.compile(r'\n[ \t",;]*+\d')


@dataclass(frozen=True)
class Count:
    """A count that the header states."""

    value: int
    line: int


class Layout:
    """Finds the header and the sections, and refuses a file that is past the limits."""

    def __init__(self, text: str, source: str) -> None:
        self.source = source
        self._text = text = tidy(text, source)
        self._spans: dict[str, tuple[int, int]] = {}
        self.counts: dict[str, Count] = {}
        # The pattern begins with a line end, which makes the search fast; the one put in front
        # shifts the offsets so that a match starts where its line starts in the text itself.
        marks = list(islice(_SECTION.finditer("\n" + text), len(COLUMNS) + 1))
        if not marks:
            cause = "no ENTITIES section, so not an instance" if text.strip() else "an empty file"
            raise InputError(source, None, cause)
        self._read_header(marks[0].start())
        for mark, end in zip(marks, [m.start() for m in marks[1:]] + [len(text)], strict=True):
            name = mark[1].lower()
            if name in self._spans:
                line = text.count("\n", 0, mark.start()) + 1
                raise InputError(source, line, f"a second {name.upper()} section")
            self._spans[name] = (min(mark.end(), end), end)
        self._check_sizes()

    def rows(self, section: str) -> Iterator[Row]:
        """A section's data rows. Only rows above the first of them can be titles."""
        titles: list[list[str]] = []
        started = False
        for number, line in lines(self._text, *self._spans.get(section, (0, 0))):
            row = cells(line)
            if not row:
                continue
            if not row[0].isdigit():
                if row in titles or self._read_count(number, line):
                    continue
                if not started and len(titles) < 5 and not any(map(number_like, row)):
                    self._check_titles(section, number, line)
                    titles.append(row)
                    continue
            started = True
            yield number, line, row

    def check_count(self, name: str, found: int, unused: int = 0) -> None:
        """Refuse a count that the header contradicts; the header may count `unused` rows too."""
        count = self.counts.get(name)
        if count is None or count.value in (found, found + unused):
            return
        if name == "floors" and found < count.value:
            return
        hint = "; is the file cut off?" if found < count.value else ""
        cause = f"the header says {count.value} {name}, but the file has {found}{hint}"
        raise InputError(self.source, count.line, cause)

    def warn_of_unseen_cut(self) -> None:
        """Warn where the file may have lost its end although no count says so."""
        if missing := [f"NoOf{name.title()}" for name in COLUMNS if name not in self.counts]:
            warn(
                f"{self.source}: the header lacks {', '.join(missing)}, "
                "so a cut-off file cannot be noticed"
            )
        *above, last = self._text[-1000:].split("\n")[-6:]
        widths = {len(line.rstrip()) for line in above}
        aligned = len(above) == 5 and len(widths) == 1 and all("  " in line for line in above)
        if aligned and last[-1:].isdigit() and cells(last) and len(last) < min(widths):
            line = self._text.count("\n") + 1
            warn(f"{self.source}, line {line}: the last row stops short; is the file cut off?")

    def _read_header(self, end: int) -> None:
        for number, line in lines(self._text, 0, end):
            if self._read_count(number, line):
                continue
            row = cells(line)
            if len(row) > 1 and all(map(number_like, row)):
                raise InputError(self.source, number, "a row of numbers above the first section")

    def _read_count(self, number: int, line: str) -> bool:
        """Note the count if the line states one."""
        match = _HEADER.match(line)
        if match is None:
            return False
        name = _COUNTED[re.sub("[ _]", "", match[1].lower())]
        stated = re.split("#|//", match[2], maxsplit=1)[0].strip('",; \t')
        try:
            value = whole(stated, f"the number of {name}")
        except ValueError as error:
            raise InputError(self.source, number, str(error)) from None
        if value > _LIMITS[name]:
            cause = f"{value:,} {name} are more than the limit of {_LIMITS[name]:,}"
            raise InputError(self.source, number, cause)
        first = self.counts.setdefault(name, Count(value, number))
        if first.value != value:
            cause = f"{value} {name} here, but {first.value} on line {first.line}"
            raise InputError(self.source, number, cause)
        return True

    def _check_sizes(self) -> None:
        """Count without parsing, so that a refusal is quick and takes no memory."""
        for name, (start, end) in self._spans.items():
            limit = _LIMITS[name]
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

    def check_neighbours(self, line: int, listed: int) -> None:
        """Refuse more neighbours, in all the rooms up to this line, than the limit."""
        if listed > MAX_ADJACENCIES:
            cause = f"more than the limit of {MAX_ADJACENCIES:,} neighbours in all rooms together"
            raise InputError(self.source, line, cause)

    def _check_titles(self, section: str, number: int, line: str) -> None:
        """Columns are read by position, so titles in another order must not pass."""
        columns = _TITLE_WORDS[section]
        position = {word: at for at, words in enumerate(columns) for word in words.split()}
        words = re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", line[:1000])
        order = list(dict.fromkeys(position[w] for w in map(str.lower, words) if w in position))
        if order != sorted(order):
            cause = f"the columns must be in the order '{COLUMNS[section]}', not {quote(line)}"
            raise InputError(self.source, number, cause)
