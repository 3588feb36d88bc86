"""Grouping the chosen runs into campaign files.

The files are worked out from the runs themselves. The campaign files that were launched would not
do: their code may have changed, and their runs may since have been deleted or filtered out.
"""

from __future__ import annotations

import posixpath
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import numpy as np
import tomli_w

from osa_runner.campaign.recipe.entries import (
    Entry,
    as_grids,
    entry_of,
    stated_params,
    why_not_repeatable,
)
from osa_runner.campaign.recipe.places import Places, code_folder, needs_start_file
from osa_runner.campaign.spec.seeds import seeds_text
from osa_runner.campaign.unpacking import local_reference
from osa_runner.errors import Caution, encodable
from osa_runner.natural_order import natural_key
from osa_runner.problem.instance import Ints
from osa_runner.store import queries
from osa_runner.store.campaigns import campaigns_holding
from osa_runner.store.filters import Filters
from osa_runner.store.launches import Launch
from osa_runner.store.records import canonical
from osa_runner.store.row_conditions import CellKey
from osa_runner.store.superseded import find_superseded
from osa_runner.store.view import DatabaseView


@dataclass(frozen=True)
class CampaignFile:
    """One file of a recipe."""

    path: str
    campaign: int
    settings: dict[str, Any]
    """Its instances and start are paths from the recipe's folder, wherever the file itself lies."""
    configurations: frozenset[int]

    @property
    def text(self) -> str:
        """The file's content, in which paths start at its own folder."""
        up = "../" * self.path.count("/")

        def moved(path: str) -> str:
            is_name = not PurePosixPath(path).suffix
            return path if is_name or path.startswith("~") else posixpath.join(up, path)

        settings = {**self.settings, "instances": list(map(moved, self.settings["instances"]))}
        if "start" in settings:
            settings["start"] = moved(settings["start"])
        return encodable(tomli_w.dumps(settings))


@dataclass(frozen=True)
class Recipe:
    """Run in their order on an empty database, the files give the chosen runs."""

    files: list[CampaignFile]
    unpacked: dict[str, int]
    """The folders that users' code must be put in, each with a configuration that has that code."""
    cautions: list[Caution]
    """How its runs or their labels will differ from the chosen ones."""


class _Common(NamedTuple):
    """What all runs of one file share."""

    is_current: bool
    """Superseded code is launched first, so that it is superseded again."""
    campaign: int
    folder: str
    seeds: str
    weights: tuple[tuple[str, float], ...]
    start: str


def make_recipe(
    view: DatabaseView, filters: Filters, places: Places, *, every_campaign: bool
) -> Recipe:
    """Without `every_campaign`, one is left out if earlier ones hold all of its chosen runs."""
    chosen = dict(_seeds_by_campaign(view, filters, every_campaign))
    reasons = {
        row: why_not_repeatable(view.configurations[row])
        for row in {row for cells in chosen.values() for _, row in cells}
    }
    repeatable = [cell for cells in chosen.values() for cell in cells if not reasons[cell[1]]]
    params = stated_params(view, repeatable)
    unpacked = {
        row: code_folder(view.configurations[row])
        for row in params
        if view.configurations[row].source and places.unpacks(row)
    }
    cells_of: dict[_Common, dict[str, set[CellKey]]] = defaultdict(lambda: defaultdict(set))
    entries: dict[str, Entry] = {}
    for campaign, cells in chosen.items():
        for (instance, row), seeds in sorted(cells.items(), key=lambda item: item[0][::-1]):
            if row in params:
                folder, entry = _placed_entry(view, row, params[row], unpacked.get(row))
                settings = view.settings[row]
                common = _Common(
                    not settings["superseded"],
                    campaign,
                    folder,
                    seeds_text(seeds),
                    tuple(settings["weights"].items()),
                    places.start(instance, row) if needs_start_file(view, instance, row) else "",
                )
                entries[key := canonical(entry)] = entry
                cells_of[common][key].add((instance, row))
    files = _named(list(_files(view, cells_of, entries, places)))
    cautions = [
        f"Some runs cannot be made again, since {reason}."
        for reason in sorted(set(filter(None, reasons.values())))
    ]
    cautions += _cautions_on_versions(view, files, unpacked)
    folders = {folder: row for row, folder in unpacked.items()}
    return Recipe(files, folders, list(map(Caution, cautions)))


def _cautions_on_versions(
    view: DatabaseView, files: Sequence[CampaignFile], unpacked: Mapping[int, str]
) -> list[str]:
    """Where old code is gone, or launching the files in turn would supersede other code."""
    used = {row: view.configurations[row] for file in files for row in file.configurations}
    superseded = {row for row in used if view.settings[row]["superseded"]}
    lost = {used[row].algorithm for row in superseded if row not in unpacked}
    launches = [
        Launch(
            0,
            datetime.fromordinal(day),
            [(0, row) for row in file.configurations],
            np.empty(0, np.int64),
        )
        for day, file in enumerate(files, 1)
    ]
    current = {used[row].algorithm for row in used.keys() - superseded}
    changed = {
        used[row].algorithm for row in find_superseded(used, launches) ^ superseded
    } & current
    return [
        *(
            f"The superseded code of {name} is not stored; put it back first."
            for name in sorted(lost)
        ),
        *(
            f"Made again, other versions of {name} will count as superseded."
            for name in sorted(changed)
        ),
    ]


def _seeds_by_campaign(
    view: DatabaseView, filters: Filters, every_campaign: bool
) -> Iterator[tuple[int, dict[CellKey, Ints]]]:
    covered = np.empty(0)
    for campaign in campaigns_holding(view, filters):
        own = replace(filters, campaign=[view.campaigns[campaign]])
        runs = queries.measures(view, own, ())
        if every_campaign or not np.isin(runs["id"], covered).all():
            covered = np.union1d(covered, runs["id"])
            yield campaign, queries.seeds_by_cell(runs)


def _placed_entry(
    view: DatabaseView, row: int, params: dict[str, Any], unpacked_in: str | None
) -> tuple[str, Entry]:
    """The folder in which the campaign file must lie, and the configuration's entry in it.

    A command's files and a `module:object` are sought beside the campaign file.
    """
    configuration = view.configurations[row]
    folder, python = unpacked_in or "", None
    if configuration.origin == "python" and configuration.source:
        python = configuration.source["place"]["reference"]
        if unpacked_in:
            python = local_reference(configuration)
            if python.rpartition(":")[0].lower().endswith(".py"):
                folder, python = "", f"{unpacked_in}/{python}"
    return folder, entry_of(configuration, params, python)


def _files(
    view: DatabaseView,
    cells_of: Mapping[_Common, Mapping[str, set[CellKey]]],
    entries: Mapping[str, Entry],
    places: Places,
) -> Iterator[CampaignFile]:
    """Entries that ran on the same instances share a file. Its path is only its folder as yet."""
    for common in sorted(cells_of):
        sharing: dict[frozenset[int], list[str]] = defaultdict(list)
        for key, cells in cells_of[common].items():
            sharing[frozenset(instance for instance, _ in cells)].append(key)
        for own_instances, keys in sharing.items():
            settings = {
                "name": view.campaigns[common.campaign],
                "instances": sorted(map(places.instance, own_instances), key=natural_key),
                "seeds": common.seeds,
                "start": common.start,
                "weights": dict(common.weights),
                "algorithms": as_grids(entries[key] for key in keys),
            }
            stated = {key: value for key, value in settings.items() if value}
            rows = frozenset(row for key in keys for _, row in cells_of[common][key])
            yield CampaignFile(common.folder, common.campaign, stated, rows)


def _named(files: list[CampaignFile]) -> list[CampaignFile]:
    """Several files are numbered in the order in which they are to be run."""
    width = len(str(len(files)))
    names = [f"campaign-{number:0{width}}.toml" for number in range(1, len(files) + 1)]
    return [
        replace(file, path=posixpath.join(file.path, name if len(files) > 1 else "campaign.toml"))
        for file, name in zip(files, names, strict=True)
    ]
