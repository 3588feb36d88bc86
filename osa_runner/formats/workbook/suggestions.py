"""The nearest name to a misspelt one, found quickly among thousands."""

from __future__ import annotations

import difflib
import itertools
from collections import Counter
from collections.abc import Iterable

from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.cells import folded

_SHORTLIST = 30
"""How many names difflib compares in full."""
_LEAST_LIKENESS = 0.65
"""By difflib's ratio. Failing that, a name will do if it has all the words."""
_MOST_OFFERED = 3
"""Of names that are equally near."""
_RAREST = 6
"""How many of a word's trigrams are counted. The common ones say little, and are slow to count."""


class Suggestions:
    """Shortlists the names that share most trigrams with a word, and lets difflib choose."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = {_comparable(name): name for name in names}
        self._sharers: dict[str, list[str]] = {}
        for key in self._names:
            for trigram in _trigrams(key):
                self._sharers.setdefault(trigram, []).append(key)

    def hint(self, word: str) -> str:
        """The end of a message, such as "; did you mean 'Bursar'?". It is empty if none is near."""
        key = _comparable(word)
        shortlist = list(self._names)
        if len(shortlist) > _SHORTLIST:
            sharers = filter(None, map(self._sharers.get, _trigrams(key)))
            shared = Counter(itertools.chain(*sorted(sharers, key=len)[:_RAREST]))
            shortlist = [name for name, _ in shared.most_common(_SHORTLIST)]
        likeness = {name: difflib.SequenceMatcher(None, name, key).ratio() for name in shortlist}
        best = max([_LEAST_LIKENESS, *likeness.values()])
        near = [name for name in shortlist if likeness[name] == best] or [
            name for name in shortlist if set(key.split()) <= set(name.split())
        ]
        choices = " or ".join(quote(self._names[name]) for name in sorted(near)[:_MOST_OFFERED])
        return f"; did you mean {choices}?" if near else ""


def _comparable(name: str) -> str:
    return folded(name).replace(",", "")


def _trigrams(key: str) -> list[str]:
    padded = f"  {key} "
    return sorted({padded[start : start + 3] for start in range(len(padded) - 2)})
