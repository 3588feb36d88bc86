"""The names of a configuration's settings. Every printed table imports this, so it stays light."""

from __future__ import annotations

from typing import Any

from osa_runner.store.run_row import Settings


def setting_values(settings: Settings) -> dict[str, Any]:
    """All that sets a configuration apart but the algorithm, as labels and filters name it."""
    found: dict[str, Any] = {f"weight.{name}": value for name, value in settings["weights"].items()}
    found |= {
        "iterations": settings["iteration_limit"],
        "time_limit": settings["time_limit"],
        "revision": settings["revision"],
        "start": settings["start"],
        "source": settings["source"],
    }
    # A user's parameter may have any name, and must not be hidden behind one of ours.
    own = {
        f"param.{name}" if name in found or name.startswith(("weight.", "param.")) else name: value
        for name, value in settings["params"].items()
    }
    return own | {name: value for name, value in found.items() if value is not None}
