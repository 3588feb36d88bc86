"""Telling the current version of an algorithm from the versions that it has superseded."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime

from osa_runner.store.launches import Launch
from osa_runner.store.records import Configuration, canonical

_Recency = tuple[datetime, int]


def has_several_versions(configurations: Mapping[int, Configuration]) -> bool:
    """A quick test. If it is false, nothing is superseded."""
    versions = {(c.algorithm, c.revision, c.code_digest) for c in configurations.values()}
    return len(versions) > len({algorithm for algorithm, _, _ in versions})


def find_superseded(
    configurations: Mapping[int, Configuration], launches: Sequence[Launch]
) -> set[int]:
    """The row ids of those whose algorithm has been launched with other code since.

    A built-in algorithm is superseded by a higher revision. A user's is superseded when one of its
    parts, such as a file, had other content at the last launch of that name which had that part.
    So going back to old code makes it current again, two versions in one launch are both current,
    and so are `a.py:search` and `b.py:search`.
    """
    recency = _recency(configurations, launches)
    highest_revision: dict[str, int] = defaultdict(int)
    newest: dict[tuple[str, str], tuple[_Recency, set[str]]] = {}
    for row in sorted(configurations, key=recency.__getitem__, reverse=True):
        found = configurations[row]
        highest_revision[found.algorithm] = max(highest_revision[found.algorithm], found.revision)
        for part, content in _parts(found).items():
            when, contents = newest.setdefault((found.algorithm, part), (recency[row], set()))
            if when == recency[row]:
                contents.add(content)

    def is_superseded(found: Configuration) -> bool:
        if found.origin == "built-in":
            return found.revision < highest_revision[found.algorithm]
        parts = _parts(found).items()
        return any(content not in newest[found.algorithm, part][1] for part, content in parts)

    return {row for row, found in configurations.items() if is_superseded(found)}


def _recency(rows: Mapping[int, object], launches: Sequence[Launch]) -> dict[int, _Recency]:
    """Those of an older release have no launch, and count in the order of their storing."""
    launched = {row: (launch.launched_at, 0) for launch in launches for _, row in launch.cells}
    return {row: launched.get(row, (datetime.min, row)) for row in rows}


def _parts(configuration: Configuration) -> dict[str, str]:
    """The hash of each file of a user's code, and the command or the name of the object."""
    code = configuration.code or {}
    files = {f"file {name}": content for name, content in code.get("files", {}).items()}
    return files | {kind: canonical(code[kind]) for kind in ("python", "command") if kind in code}
