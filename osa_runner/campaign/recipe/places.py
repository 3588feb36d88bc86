"""Where a recipe finds its inputs: where the user had them, or in a bundle."""

from __future__ import annotations

import os
import re
from collections import Counter
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path, PureWindowsPath
from typing import Protocol

from osa_runner.campaign.unpacking import stays_inside, unchanged_files
from osa_runner.catalog.best_known import best_known
from osa_runner.catalog.instance_paths import is_csv_folder
from osa_runner.errors import encodable
from osa_runner.paths import WORKBOOK_SUFFIXES
from osa_runner.store import queries
from osa_runner.store.campaigns import specs_of
from osa_runner.store.code_files import stored_code
from osa_runner.store.filters import Filters
from osa_runner.store.records import Configuration
from osa_runner.store.view import DatabaseView

_NOT_IN_FILE_NAMES = re.compile(r'[\x00-\x1f<>:"/\\|?*]|^\.')
"""On some system."""
_NOT_IN_WORDS = re.compile(r"[^\w-]")
_LONGEST_WORD = 40


class Places(Protocol):
    """Instances and configurations are given by row id. Paths start at the recipe's own folder."""

    def instance(self, row: int) -> str:
        """The instance's path or name."""

    def start(self, instance: int, configuration: int) -> str:
        """The path of a reorganisation's start."""

    def unpacks(self, configuration: int) -> bool:
        """Whether a user's code is taken from its `code_folder`, and not from where it was."""


def needs_start_file(view: DatabaseView, instance: int, configuration: int) -> bool:
    """Whether there is a start, and it is not the one that the instance gives by itself."""
    if (start := view.configurations[configuration].start) is None:
        return False
    own = view.instance(instance).today
    return own is None or own.tolist() != start


def file_word(name: str) -> str:
    """A user's name for something, as a part of a path that needs no quotes in a command."""
    return _NOT_IN_WORDS.sub("_", name)[:_LONGEST_WORD].lstrip("-")


def code_folder(configuration: Configuration) -> str:
    """Each version of an algorithm gets a folder of its own."""
    return f"code/{file_word(configuration.algorithm)}-{configuration.settings['source']}"


class InBundle:
    """Everything lies in the bundle."""

    def __init__(self, view: DatabaseView) -> None:
        self._view = view
        self._stems = {
            row: _NOT_IN_FILE_NAMES.sub("_", stored.names[0])
            for row, stored in view.instances.items()
        }
        self._uses = Counter(stem.casefold() for stem in self._stems.values())

    def instance(self, row: int) -> str:
        """The file's name is the instance's, so those that share a name get separate folders."""
        stem, digest = self._stems[row], self._view.instances[row].digest
        folder = "instances" if self._uses[stem.casefold()] == 1 else f"instances/{digest[:8]}"
        return f"{folder}/{stem}.txt"

    def start(self, instance: int, configuration: int) -> str:
        digests = self._view.instances[instance].digest, self._view.settings[configuration]["start"]
        return f"starts/{file_word(self._stems[instance])}-{digests[0][:8]}-{digests[1]}.csv"

    def unpacks(self, configuration: int) -> bool:
        return True


class AsLaunched:
    """The paths that the user gave at the launches of some campaigns, as far as they tell.

    Without `looks_on_disk`, none of those files is touched, and users' code counts as gone.
    """

    def __init__(
        self, view: DatabaseView, campaigns: list[int], *, looks_on_disk: bool = True
    ) -> None:
        self._view, self._looks_on_disk = view, looks_on_disk
        specs = [spec for campaign in campaigns for spec in specs_of(view, campaign)]
        self._typed = [
            encodable(text) for spec in specs[::-1] for text in spec.get("instances", ())
        ]
        self._starts = {spec["start"] for spec in specs if spec.get("start")}
        self._is_gone: dict[str | None, bool] = {}
        self._names = {name for stored in view.instances.values() for name in stored.names}

    def instance(self, row: int) -> str:
        stored = self._view.instances[row]
        name, paths = stored.names[0], [PureWindowsPath(text) for text in self._typed]
        if stored.label != name:  # Its name does not tell which file it was.
            return f"{stored.label}.txt"
        for path in paths:
            if name in (path.name, path.stem):
                return path.as_posix()
        for path in paths:
            if fnmatchcase(name, path.stem):
                suffix = path.suffix or self._suffix(path.parent, name, "")
                return (path.parent / f"{name}{suffix}").as_posix()
        folders = [path for path in paths if not path.suffix and path.name not in self._names]
        if folders and stored.digest not in best_known():
            return (folders[0] / f"{name}{self._suffix(folders[0], name, '.txt')}").as_posix()
        return name

    def _suffix(self, folder: PureWindowsPath, name: str, otherwise: str) -> str:
        return _suffix_on_disk(folder, name, otherwise) if self._looks_on_disk else otherwise

    def start(self, instance: int, configuration: int) -> str:
        """Where there were several, it is named by its hash, so that no wrong file is read."""
        if len(self._starts) == len(self._start_digests) == 1:
            return str(min(self._starts))
        return f"start-{self._view.settings[configuration]['start']}.csv"

    @cached_property
    def _start_digests(self) -> set[str | None]:
        """Those of the starts that came from files."""
        view = self._view
        cells = [cell.key for cell in queries.cell_sizes(view, Filters())]
        return {view.settings[key[1]]["start"] for key in cells if needs_start_file(view, *key)}

    def unpacks(self, configuration: int) -> bool:
        """Only where the files are no longer what they were, or there never were any."""
        found = self._view.configurations[configuration]
        if found.code_digest not in self._is_gone:
            stored = stored_code(self._view.connection, found)
            is_sought = self._looks_on_disk and _has_own_folder(found)
            on_disk = unchanged_files(found) if is_sought else {}
            self._is_gone[found.code_digest] = any(
                stays_inside(path) and path not in on_disk for path in stored
            )
        return self._is_gone[found.code_digest]


def _suffix_on_disk(folder: PureWindowsPath, name: str, otherwise: str) -> str:
    """A launch does not record whether an instance in a folder was a workbook or a CSV folder."""
    stem = (folder / name).as_posix()
    for suffix in (".txt", *WORKBOOK_SUFFIXES):
        if os.path.isfile(stem + suffix):  # noqa: PTH113
            return suffix
    return "" if is_csv_folder(Path(stem)) else otherwise


def _has_own_folder(configuration: Configuration) -> bool:
    """A notebook's function has none, and a bundle's code has one only within the bundle."""
    return Path((configuration.source or {})["place"]["folder"] or "").is_absolute()
