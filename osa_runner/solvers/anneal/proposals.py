"""Which kinds of move are proposed, and how often.

A kind of proposal is a *shape* of move (see `moves` and `repack`) with a *targeting*, the rule that
chooses the other room (see `targets`).
"""

from __future__ import annotations

from collections.abc import Mapping

Frequencies = Mapping[str, Mapping[str, int]]

FREQUENCIES: Frequencies = {
    "relocate": {"anywhere": 1, "linked": 1},
    "swap": {"anywhere": 2, "same-size": 2, "linked": 3},
    "interchange": {"anywhere": 1, "same-size": 1, "linked": 2},
    "two-for-one": {"anywhere": 1, "linked": 1},
    "repack": {"anywhere": 1, "same-floor": 2, "linked": 2},
}
"""One cycle of proposals has each shape with each targeting this many times."""


def proposal_cycle(without: str, frequencies: Frequencies = FREQUENCIES) -> list[tuple[str, str]]:
    """Return the shapes and targetings of one cycle, with the repeats of each spread evenly."""
    placed = [
        ((repeat + 0.5) / count, shape, "anywhere" if without == "aiming" else targeting)
        for shape, targetings in frequencies.items()
        for targeting, count in targetings.items()
        for repeat in range(count)
        if shape != without
    ]
    return [(shape, targeting) for _, shape, targeting in sorted(placed)]
