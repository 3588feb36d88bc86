"""Our best known results on the public instances. No search reads them."""

from __future__ import annotations

import csv
import functools
import importlib.resources
from collections.abc import Mapping

COLUMNS = (
    *("instance", "digest", "penalty", "lower_bound", "checked_bound"),
    *("command", "bound_command", "allocation"),
)


@functools.cache
def best_known() -> dict[str, dict[str, str]]:
    """The rows of `instances/best_known.csv`, by the instance's digest. Default weights."""
    file = importlib.resources.files("osa_runner.instances") / "best_known.csv"
    with file.open(encoding="utf-8") as lines:
        return {row["digest"]: row for row in csv.DictReader(lines)}


def best_known_penalty(
    digest: str, changed_weights: Mapping[str, float], params: Mapping[str, object]
) -> float | None:
    """It holds only under the default weights, and with no charge for moves or limit on them."""
    known = best_known().get(digest)
    usual_scoring = not (changed_weights or params.get("move_penalty") or "max_moves" in params)
    return float(known["penalty"]) if known and usual_scoring else None
