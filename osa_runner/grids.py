"""Parameters with several values each, as campaigns and filters take them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from osa_runner.errors import OsaError


def grid_of(params: Mapping[str, object]) -> dict[str, list[object]]:
    """A single value is a list of one."""
    grid = {}
    for name, given in params.items():
        many = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
        grid[name] = list(given) if many else [given]  # type: ignore[call-overload]
        if not grid[name]:
            raise OsaError(f"parameter {name} has an empty list of values")
    return grid
