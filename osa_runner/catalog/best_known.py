"""Our best known results on the public instances. No search reads them."""

from __future__ import annotations

import csv
import functools
import importlib.resources

COLUMNS = ("instance", "digest", "penalty", "lower_bound", "command", "bound_command", "allocation")


@functools.cache
def best_known() -> dict[str, dict[str, str]]:
    """The rows of `instances/best_known.csv`, by the instance's digest. Default weights."""
    file = importlib.resources.files("osa_runner.instances") / "best_known.csv"
    with file.open(encoding="utf-8") as lines:
        return {row["digest"]: row for row in csv.DictReader(lines)}
