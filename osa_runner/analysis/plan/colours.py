"""The colour of each group in the pictures of a plan."""

from __future__ import annotations

from collections import Counter, defaultdict

from osa_runner.analysis.plan.description import Plan

PALETTE = (
    *("#a6cee3", "#fdbf6f", "#b2df8a", "#f4b6d2", "#fff27a", "#c5b0e8"),
    *("#6fd6c4", "#fb8f80", "#d2b48c", "#7fa8f0", "#c3c94f", "#e08ae0"),
)
"""Pale enough for black lettering. More colours than these could not be told apart."""
NO_GROUP = "#ececec"


def group_colours(plan: Plan) -> dict[str, str]:
    """The largest groups choose first. One that must share a colour takes one from other floors."""
    floors: dict[str, set[str]] = defaultdict(set)
    for one in plan.people:
        floors[one.group].add(one.floor)
    sizes = Counter(one.group for one in plan.people if one.group)
    on_floor: Counter[tuple[str, str]] = Counter()
    in_all: Counter[str] = Counter()
    colours = {"": NO_GROUP}
    for group in sorted(sizes, key=lambda group: (-sizes[group], group)):
        clashes = {own: sum(on_floor[floor, own] for floor in floors[group]) for own in PALETTE}
        colours[group] = colour = min(PALETTE, key=lambda own: (clashes[own], in_all[own]))
        on_floor.update((floor, colour) for floor in floors[group])
        in_all[colour] += 1
    return colours
