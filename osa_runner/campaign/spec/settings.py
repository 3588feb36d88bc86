"""A spec as plain data, under the keys of a campaign file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from osa_runner.campaign.spec.model import Entry, Spec


def settings_of(spec: Spec) -> dict[str, Any]:
    """All but the name, instances and seeds, with the keys of a campaign file."""

    def plain(entry: Entry) -> dict[str, Any]:
        parameter = entry.algorithm.parameter
        grid = {k: [parameter(k).parse(v) for v in values] for k, values in entry.params.items()}
        limits = {k: v for k, v in vars(entry.budget).items() if v is not None}
        return {
            "name": entry.algorithm.name,
            **({} if entry.label is None else {"label": entry.label}),
            **entry.algorithm.declaration,
            "params": grid,
            **limits,
        }

    return {
        "weights": spec.weights.changes,
        **({} if spec.start is None else {"start": _as_typed(spec.start, spec.base)}),
        "algorithms": [plain(entry) for entry in spec.entries],
        "overrides": [vars(override) for override in spec.overrides if override.params],
    }


def _as_typed(path: Path, base: Path | None) -> str:
    return (path.relative_to(base) if base and path.is_relative_to(base) else path).as_posix()
