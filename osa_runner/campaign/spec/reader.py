"""Reading a campaign file."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from osa_runner.campaign.spec.model import Entry, Override, Spec, check_known, checked_name
from osa_runner.campaign.spec.seeds import seed_ranges
from osa_runner.campaign.spec.toml_text import line_of, read_toml
from osa_runner.errors import InputError, OsaError, encodable, suggest
from osa_runner.formats.faults import Faults
from osa_runner.grids import grid_of
from osa_runner.paths import user_path
from osa_runner.problem.constraints import Weights
from osa_runner.solvers import registry
from osa_runner.solvers.algorithm import Algorithm
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.external.command import command_algorithm
from osa_runner.solvers.external.python import python_algorithm

_LIMITS = ("iterations", "time_limit")
_CAMPAIGN = ("name", "instances", "seeds", *_LIMITS, "algorithms", "weights", "overrides", "start")
_ENTRY = ("name", "params", *_LIMITS, "python", "command", "files", "label")

Keys = tuple[str | int, ...]


def read_spec(path: Path) -> Spec:
    """The campaign that the file describes. Paths in it are relative to the file."""
    document, lines = read_toml(path)
    if not document:
        raise InputError(path, None, "the campaign file has no settings")
    return _Reader(path, lines).spec(document)


class _Reader:
    def __init__(self, path: Path, lines: list[str]) -> None:
        self.path, self.lines, self.faults = path, lines, Faults(str(path))

    def spec(self, document: dict[str, Any]) -> Spec:
        """Each setting is checked even after a fault, so that the first bad line is named."""
        top = self.table(document, (), _CAMPAIGN)
        spec = Spec(
            base=self.path.parent,
            origin=(self.path, line_of(self.lines, "instances")),
            file=self.path,
        )
        with self.noting_faults(), self.at("name"):
            spec = replace(spec, name=checked_name(top.get("name", encodable(self.path.stem))))
        with self.noting_faults(), self.at("seeds"):
            seed_ranges(seeds := top.get("seeds", Spec.seeds))
            spec = replace(spec, seeds=seeds)
        with self.noting_faults():
            spec = replace(spec, instances=self.texts(top.get("instances", []), ("instances",)))
        with self.noting_faults():
            spec = replace(spec, start=self.start(top.get("start")))
        with self.noting_faults():
            spec = replace(spec, weights=self.weights(top.get("weights", {})))
        budget, entries, overrides = self.budget(top, (), Budget()), [], []
        for number, item in enumerate(listed := _listed(top.get("algorithms", []))):
            with self.noting_faults():
                entries.append(self.entry(item, ("algorithms", number), budget))
        if len(entries) == len(listed):  # else an override may be for the faulty algorithm
            for number, item in enumerate(_listed(top.get("overrides", []))):
                with self.noting_faults():
                    overrides.append(self.override(item, ("overrides", number), entries))
        self.faults.raise_first()
        return replace(spec, budget=budget, entries=entries, overrides=overrides)

    def weights(self, item: object) -> Weights:
        weights = self.table(item, ("weights",))
        for key, value in weights.items():
            with self.at("weights", key):
                weights[key] = _unquoted(value)
                Weights.of({key: weights[key]})
        return Weights.of(weights)

    def start(self, item: object) -> Path | None:
        if item is None:
            return None
        return self.path.parent / user_path(self.texts([item], ("start",))[0])

    def entry(self, item: object, keys: Keys, budget: Budget) -> Entry:
        table = self.table({"name": item} if isinstance(item, str) else item, keys, _ENTRY)
        if isinstance(item, dict) and len(table) < len(item):
            self.faults.raise_first()  # a misspelt key would otherwise be blamed on another line
        with self.at(*keys, *(["name"] if "name" in table and not isinstance(item, str) else [])):
            if "name" not in table:
                raise OsaError("an algorithm needs a name")
            name = checked_name(table["name"])
            if "python" in table or "command" in table:
                registry.check_unused(name)
            else:
                algorithm = registry.find(name, self.path.parent)
        params = self.table(table.get("params", {}), (*keys, "params"))
        if table.keys() & {"python", "command", "files"}:
            algorithm = self.outside(name, table, params, keys)
        for name, values in params.items():
            with self.at(*keys, name):
                Entry(algorithm, grid_of({name: values}))
        with self.at(*keys, "label"):
            label = checked_name(table["label"]) if "label" in table else None
        return Entry(algorithm, grid_of(params), self.budget(table, keys, budget), label)

    def outside(
        self, name: str, table: dict[str, Any], params: dict[str, Any], keys: Keys
    ) -> Algorithm:
        kind = next(key for key in ("python", "command", "files") if key in table)
        with self.at(*keys, kind):
            if table.keys() & {"python", "command", "files"} not in (
                {"python"},
                {"command"},
                {"command", "files"},
            ):
                raise OsaError("an algorithm has either python, or command with optional files")
            if kind == "python":
                (reference,) = self.texts([table[kind]], (*keys, kind))
                return python_algorithm(reference, self.path.parent, name)
            given = table[kind]
            if not (
                given
                and isinstance(given, list)
                and all(type(a) in (str, int, float) for a in given)
            ):
                raise OsaError(
                    'a command is a list, such as ["./solver", "{instance}"]; no shell reads it'
                )
            files = self.texts(table.get("files", []), (*keys, "files"))
            return command_algorithm(
                name, [str(a) for a in given], grid_of(params), self.path.parent, files
            )

    def override(self, item: object, keys: Keys, entries: list[Entry]) -> Override:
        table = self.table(item, keys, ("instances", "params"))
        with self.at(*keys):
            if len(table) < 2:
                self.faults.raise_first()  # such as a misspelt key
                raise OsaError("an override needs both instances and params")
        params = self.table(table["params"], (*keys, "params"))
        for name, values in params.items():
            with self.at(*keys, name):
                check_known([name], entries)
                for entry in entries:
                    entry.changed(grid_of({name: values}))
        return Override(self.texts(table["instances"], (*keys, "instances")), grid_of(params))

    def budget(self, table: dict[str, Any], keys: Keys, inherited: Budget) -> Budget:
        """Each limit that the table sets replaces the inherited one; `false` removes it."""
        budget = inherited
        for key in _LIMITS:
            if key in table:
                with self.noting_faults(), self.at(*keys, key):
                    limit = None if table[key] is False else _unquoted(table[key])
                    budget = replace(budget, **{key: limit})
        return budget

    def table(self, item: object, keys: Keys, known: Collection[str] = ()) -> dict[str, Any]:
        """A table whose keys are in lower case, with `_` for `-`."""
        with self.at(*keys):
            if not isinstance(item, dict):
                name = next(key for key in reversed(keys) if isinstance(key, str))
                raise OsaError(f"{name} must be a table of NAME = VALUE")
        table: dict[str, Any] = {}
        for typed, value in item.items():
            key = typed.strip().lower().replace("-", "_").replace(" ", "_")
            with self.noting_faults(), self.at(*keys, key):
                if key in table:
                    raise OsaError(f"'{key}' is set twice")
                if known and key not in known:
                    misplaced = "move it above the first [[...]] line" if key in _CAMPAIGN else ""
                    raise OsaError(f"unknown key '{typed}': {misplaced or suggest(key, known)}")
                table[key] = value
        return table

    def texts(self, item: object, keys: Keys) -> list[str]:
        with self.at(*keys):
            for text in (texts := _listed(item)):
                if not isinstance(text, str) or not text.strip():
                    raise OsaError(f"{keys[-1]} takes text in quotes, not {text!r}")
                if any(character < " " for character in text):
                    raise OsaError(
                        f"{text!r} has an escape; write paths with / or in single quotes"
                    )
        return texts

    @contextmanager
    def noting_faults(self) -> Iterator[None]:
        """Go on after a fault of this file. One of another file, such as a user's code, ends it."""
        try:
            yield
        except InputError as error:
            if error.path != str(self.path):
                self.faults.raise_first()
                raise
            self.faults.add(error.line, error.cause)

    @contextmanager
    def at(self, *keys: str | int) -> Iterator[None]:
        """Give any error the place of this setting."""
        try:
            yield
        except InputError:
            raise
        except OsaError as error:
            raise InputError(self.path, line_of(self.lines, *keys), str(error)[:400]) from None


def _unquoted(value: Any) -> Any:
    """A number that was typed in quotes is that number. "20.000" may mean thousands, so is not."""
    plain = isinstance(value, str) and re.fullmatch(r"[0-9]{1,16}(\.(?![0-9]{3}$)[0-9]+)?", value)
    return float(value) if plain else value


def _listed(item: object) -> list[Any]:
    return item if isinstance(item, list) else [item]
