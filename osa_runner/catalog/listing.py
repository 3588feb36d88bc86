"""A row of sizes for each instance."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from osa_runner.catalog.resolve import available, bundled, fetched, find_files
from osa_runner.formats.instance.reader import read_instance
from osa_runner.problem.units import AREA_SCALE


def describe(patterns: Sequence[str]) -> list[dict[str, Any]]:
    """The instances that the patterns match; with no pattern, those bundled and fetched."""
    sources = dict.fromkeys(bundled().values(), "bundled")
    sources |= dict.fromkeys(fetched().values(), "fetched")
    rows = []
    for path in find_files(patterns) if patterns else available().values():
        instance = read_instance(path)
        hard = int(instance.hard.sum())
        rows.append(
            {
                "instance": instance.name,
                "entities": instance.entities,
                "rooms": instance.rooms,
                "floors": instance.floors,
                "hard": hard,
                "soft": instance.constraints - hard,
                "entity_area": int(instance.area.sum()) / AREA_SCALE,
                "room_area": int(instance.capacity.sum()) / AREA_SCALE,
                "location": sources.get(path, str(path)),
            }
        )
    return rows
