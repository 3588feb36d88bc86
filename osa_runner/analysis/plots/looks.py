"""The colour, dashes and marker of each configuration.

A look has a number, and numbers go to a database's configurations in the order in which they were
first stored. Filters, labels and later configurations therefore change no look.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from osa_runner.store import queries
from osa_runner.store.filters import Filters
from osa_runner.store.labels import is_scoring, settings
from osa_runner.store.run_row import CellSettings, Settings
from osa_runner.store.view import DatabaseView

BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
_COLOURS = (BLUE, ORANGE, GREEN, "#000000", "#CC79A7", "#56B4E9", VERMILION, "#882255")
"""Okabe and Ito's palette for colour-blind readers, with Tol's wine in place of its pale yellow."""
_DASHES = (
    (),
    (4, 1.5),
    (1, 1.2),
    (5, 1.2, 1, 1.2),
    (8, 2),
    (2.2, 2.2),
    (3, 1.2, 1, 1.2, 1, 1.2),
    (7, 1, 2.5, 1),
    (1, 1, 1, 3),
)
"""The lengths of strokes and gaps, in line widths."""
_MARKERS = "os^DvPX*<>"

LOOKS = len(_DASHES) * len(_MARKERS) // len(_COLOURS) * len(_COLOURS)
"""Whole rounds of the colours. The counts of dashes and markers share no factor, so all these looks
differ in grey too, and any eight in a row differ in colour, dashes and marker at once."""

_SIZED_PARAMETER = "subset"
"""Its default follows an instance's size, so one request stores several configurations."""

_Search = tuple[str, frozenset[tuple[str, str]]]
"""An algorithm and its settings, apart from those of the scoring."""


@dataclass(frozen=True)
class Look:
    """How one configuration is drawn."""

    number: int

    @property
    def colour(self) -> str:
        """As matplotlib takes it."""
        return _COLOURS[self.number % len(_COLOURS)]

    @property
    def marker(self) -> str:
        """As matplotlib takes it."""
        return _MARKERS[self.number % len(_MARKERS)]

    @property
    def line(self) -> dict[str, Any]:
        """The keyword arguments for a line with markers."""
        dashes = _DASHES[self.number % len(_DASHES)]
        style = (0, dashes) if dashes else "-"
        return {"color": self.colour, "linestyle": style, "marker": self.marker}


class LookBook:
    """The looks of one database's configurations."""

    def __init__(self, view: DatabaseView) -> None:
        stored = dict.fromkeys(_search(view.settings[row]) for row in sorted(view.settings))
        instances: dict[_Search, set[str]] = {search: set() for search in stored}
        for cell in queries.cell_sizes(view, Filters()):
            instances[_search(cell.settings)].add(cell.settings["instance"])
        self._age = {search: place for place, search in enumerate(stored)}
        self._numbers = _numbers(list(stored))
        self._originals = _originals(instances)

    def looks(self, series: Mapping[str, Sequence[CellSettings]]) -> dict[str, Look]:
        """A different look for each series of a figure, given the cells that it is drawn from.

        Where two have a claim to one look, the older keeps it.
        """
        oldest = {
            name: min(map(_search, cells), key=self._age.__getitem__)
            for name, cells in series.items()
        }
        by_age = sorted(oldest, key=lambda name: self._age[oldest[name]])
        claims = [(name, self._numbers[self._originals[oldest[name]]]) for name in by_age]
        claims += [(name, self._numbers[oldest[name]]) for name in by_age]
        given: dict[str, int] = {}
        for name, number in claims:
            if name not in given and number not in given.values():
                given[name] = number
        for name in by_age:
            if name not in given:
                given[name] = next(number for number in count() if number not in given.values())
        return {name: Look(given[name]) for name in series}


def _search(stored: Settings) -> _Search:
    own = settings({**stored, "instance": ""}).items()
    return stored["algorithm"], frozenset(item for item in own if not is_scoring(item[0]))


def _without(search: _Search, names: set[str]) -> _Search:
    algorithm, own = search
    return algorithm, frozenset(item for item in own if item[0] not in names)


def _numbers(searches: Sequence[_Search]) -> dict[_Search, int]:
    """Each one's own number, which depends only on those that were stored before it.

    One that repeats an earlier one but for `_SIZED_PARAMETER` seldom needs its number. Such ones
    count down from the end, which leaves the first eight colours to eight real rivals.
    """
    upwards, downwards = count(), count(-1, -1)
    seen, numbers = set(), {}
    for search in searches:
        rest = _without(search, {_SIZED_PARAMETER})
        numbers[search] = next(downwards if rest in seen else upwards) % LOOKS
        seen.add(rest)
    return numbers


def _originals(instances: Mapping[_Search, set[str]]) -> dict[_Search, _Search]:
    """For each, the oldest that is the same configuration as fitted to other instances.

    As in a label, a setting tells two apart only if it takes several values on one instance.
    `_SIZED_PARAMETER` does so only from the first one stored that gave an instance a second value,
    so that a later sweep of it leaves the earlier default's looks alone.
    """
    fitted = _fitted_settings(instances)
    covered: dict[_Search, set[str]] = defaultdict(set)
    swept: set[_Search] = set()
    first: dict[_Search, _Search] = {}
    first_of_value: dict[_Search, _Search] = {}
    originals = {}
    for search, own in instances.items():
        names = fitted[search[0]]
        family, value = _without(search, names | {_SIZED_PARAMETER}), _without(search, names)
        if not own.isdisjoint(covered[family]):
            swept.add(family)
        covered[family] |= own
        original = search if family in swept else first.setdefault(family, search)
        originals[search] = first_of_value.setdefault(value, original)
    return originals


def _fitted_settings(instances: Mapping[_Search, set[str]]) -> dict[str, set[str]]:
    """By algorithm, the settings that have one value on each instance."""
    fitted: dict[str, set[str]] = defaultdict(set)
    for algorithm, own in instances:
        fitted[algorithm].update(name for name, _ in own)
    first: dict[tuple[str, str], frozenset[tuple[str, str]]] = {}
    for (algorithm, own), names in instances.items():
        for instance in names:
            differences = own ^ first.setdefault((algorithm, instance), own)
            fitted[algorithm].difference_update(name for name, _ in differences)
    return fitted
