"""The chosen runs as two tables: one row for each cell, and one for each run."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from osa_runner.analysis.compare.rows import Cell
from osa_runner.catalog.best_known import best_known_penalty
from osa_runner.errors import OsaError
from osa_runner.natural_order import natural_key
from osa_runner.store import queries
from osa_runner.store.filters import Filters
from osa_runner.store.labels import labels
from osa_runner.store.records import sortable
from osa_runner.store.run_row import CellSettings
from osa_runner.store.view import DatabaseView


@dataclass(frozen=True)
class Sample:
    """Runs are pooled only within a cell: one instance's content with one configuration."""

    cells: list[Cell]
    runs: pd.DataFrame
    """`cell` (a place in `cells`), `id`, `seed`, `failed`, `feasible` and the measures."""
    edited_left_out: int = 0
    """How many of the chosen runs are edited plans that it does not hold."""


def load_sample(
    view: DatabaseView, filters: Filters, measures: Iterable[str], *, with_edited: bool
) -> Sample:
    """Cells are in order of instance, algorithm and settings, and runs of cell and seed.

    So no figure depends on ids, or on the order in which the runs were stored. An edited plan is
    no rival of a search, so it is left out unless it is asked for or there is nothing else.
    """
    columns = queries.measures(view, filters, list(dict.fromkeys(["feasible", *measures])))
    edited = [row for row, found in view.configurations.items() if found.is_edited]
    left_out = np.isin(columns["configuration_id"], [] if with_edited else edited)
    if edited_left_out := 0 if left_out.all() else int(left_out.sum()):
        columns = {name: values[~left_out] for name, values in columns.items()}
    instance, configuration = columns.pop("instance_id"), columns.pop("configuration_id")
    codes, pairs = pd.factorize(instance.astype(np.int64) << 32 | configuration.astype(np.int64))
    try:
        cells = [_cell(view, *divmod(pair, 2**32)) for pair in pairs.tolist()]
    except KeyError:
        raise OsaError("a run refers to a row that is gone; see `osa verify`") from None
    order = sorted(range(len(cells)), key=lambda number: sort_key(cells[number]))
    cells = [cells[number] for number in order]
    for cell, label in zip(cells, labels(cells), strict=True):
        cell["configuration"] = label
    for name, kind in {"id": int, "seed": int, "failed": bool, "feasible": bool}.items():
        columns[name] = columns[name].astype(kind)
    columns["cell"] = np.argsort(order)[codes]
    run_order = np.lexsort((columns["seed"], columns["cell"]))
    for name in columns:
        columns[name] = columns[name][run_order]
    return Sample(cells, pd.DataFrame(columns, copy=False), edited_left_out)


def _cell(view: DatabaseView, instance: int, configuration: int) -> Cell:
    """Its label is left empty, since that depends on the other cells."""
    stored, settings = view.instances[instance], view.settings[configuration]
    return {
        **settings,
        "instance": stored.label,
        "configuration": "",
        "instance_digest": stored.digest[:16],
        "entities": stored.entities,
        "rooms": stored.rooms,
        "best_known": best_known_penalty(stored.digest, settings["weights"], settings["params"]),
    }


def sort_key(cell: CellSettings) -> tuple[Any, ...]:
    """By instance in natural order, then algorithm, then settings."""
    settings = sortable(cell["params"]), sortable(cell["weights"])
    numbers = cell["iteration_limit"] or 0, cell["time_limit"] or 0, cell["revision"]
    sources = cell["start"] or "", cell["source"] or "", cell["origin"]
    return natural_key(cell["instance"]), cell["algorithm"], settings, numbers, sources
