"""The names of a configuration's settings. Every printed table imports this, so it stays light."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any


def setting_values(described: Mapping[str, Any]) -> dict[str, Any]:
    """All that sets a configuration apart but the algorithm, as labels and filters name it."""
    found = {f"weight.{name}": value for name, value in described["weights"].items()}
    found |= {"iterations": described["iteration_limit"], "time_limit": described["time_limit"]}
    found |= {name: described[name] for name in ("revision", "start", "source")}
    # A user's parameter may have any name, and must not be hidden behind one of ours.
    own = {
        f"param.{name}" if name in found or name.startswith(("weight.", "param.")) else name: value
        for name, value in described["params"].items()
    }
    return own | {name: value for name, value in found.items() if value is not None}
