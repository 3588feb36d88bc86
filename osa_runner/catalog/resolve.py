"""From what the user typed to instances: files, folders, globs and names."""

from __future__ import annotations

import difflib
import filecmp
import os
from collections.abc import Sequence
from fnmatch import fnmatchcase
from importlib import resources
from pathlib import Path

from osa_runner.catalog import disk, public
from osa_runner.catalog.instance_paths import (
    instance_name,
    is_lock_file,
    read_instance_at,
)
from osa_runner.errors import OsaError, suggest, warn
from osa_runner.paths import WORKBOOK_SUFFIXES, cache_folder, user_path
from osa_runner.problem.instance import Instance


def bundled() -> dict[str, Path]:
    """The instances that ship with the package, by name."""
    folder = Path(str(resources.files("osa_runner.instances")))
    paths = [*folder.glob("*.txt"), *(file.parent for file in folder.glob("*/people.csv"))]
    return {path.stem: path for path in sorted(paths)}


def fetched_folder() -> Path:
    """Where `osa instances fetch` puts the public instances."""
    return cache_folder() / "instances"


def fetched() -> dict[str, Path]:
    """The public instances that are in the cache, by name."""
    folder = fetched_folder()
    paths = {name: folder / f"{name}.txt" for name in sorted(public.PATHS)}
    # Unlike `Path.is_file`, this takes a cache that cannot be read for an empty one.
    return {name: path for name, path in paths.items() if os.path.isfile(path)}  # noqa: PTH113


def available() -> dict[str, Path]:
    """Every instance that can be named without a path: the bundled, then the fetched."""
    return bundled() | fetched()


def resolve(patterns: Sequence[str], base: Path | None = None) -> list[Instance]:
    """Read the instances that `find_files` finds."""
    return [read_instance_at(path) for path in find_files(patterns, base)]


def resolve_one(pattern: str, base: Path | None = None) -> Instance:
    """Read the instance of a pattern that must match exactly one."""
    paths = find_files([pattern], base)
    if len(paths) > 1:
        some = ", ".join(instance_name(path) for path in paths[:3]) + (
            ", ..." if len(paths) > 3 else ""
        )
        raise OsaError(f"'{pattern}' matches {len(paths)} instances ({some}); name just one")
    return read_instance_at(paths[0])


def find_files(patterns: Sequence[str], base: Path | None = None) -> list[Path]:
    """The paths that the patterns match: in the patterns' order, sorted within each, none twice.

    A pattern is a file, a folder, a glob of paths, or the name or name glob of a bundled or
    fetched instance. Relative paths start at `base`, by default the current folder. Each path
    is a numbered file, a workbook or a folder of CSV files.

    Where a pattern fits both such a name and something under `base`, only files that open like
    an instance can win, and with a warning unless they are copies. So `p0.csv` or a folder
    `nott1` of results hides nothing. `./nott1` is always a path.
    """
    found: dict[str, Path] = {}
    for pattern in map(os.fspath, patterns):
        if not pattern.strip() or "\0" in pattern:
            raise OsaError(f"{pattern!r} is neither the name nor the path of an instance")
        try:
            for path in _matches(pattern, base or Path()):
                found.setdefault(os.path.realpath(path), path)
        except OSError as error:
            raise OsaError(f"cannot read {error.filename or pattern}: {error.strerror}") from None
    # A shell's `*.xlsx` takes in the lock of a workbook that is open in Excel.
    return [path for path in found.values() if not is_lock_file(path)] or list(found.values())


def _matches(pattern: str, base: Path) -> list[Path]:
    path = user_path(pattern)
    local = _on_disk(path, base)
    known = available()
    named = [file for name, file in known.items() if fnmatchcase(name, pattern)]
    absent = [name for name in public.PATHS if name not in known and fnmatchcase(name, pattern)]

    if local and (not (named or absent) or any(map(disk.opens_as_instance, local))):
        if hidden := [file for file in named if not _has_copy(file, local)]:
            warn(
                f"'{pattern}' is taken to mean files here, such as {local[0]}, not the bundled or "
                f"fetched '{hidden[0].stem}'; write './{pattern}' to say so, or give that "
                f"instance's path, {hidden[0]}"
            )
        return local
    if absent:
        what = "a public instance that is" if len(absent) == 1 else "public instances that are"
        advice = f"{what} not fetched yet; run: osa instances fetch"
        if not named:
            raise OsaError(f"'{pattern}' names {advice}")
        warn(f"'{pattern}' also matches {advice}")
    if not named:
        raise OsaError(_nothing_found(pattern, base / path, [*known, *public.PATHS]))
    return named


def _on_disk(path: Path, base: Path) -> list[Path]:
    if (base / path).is_dir():
        return disk.in_folder(base / path)
    return [base / path] if (base / path).exists() else disk.under_glob(path, base)


def _has_copy(file: Path, others: list[Path]) -> bool:
    return any(other.name == file.name and filecmp.cmp(other, file) for other in others)


def _nothing_found(pattern: str, path: Path, names: list[str]) -> str:
    if path.is_dir():
        return f"the folder {path} holds no instance files (*.txt), no workbook and no people.csv"
    if not path.parent.is_dir():
        return f"no instance matches '{pattern}': there is no folder {path.parent}"
    suffixes = (".txt", *WORKBOOK_SUFFIXES)
    siblings = [file.name for file in path.parent.iterdir() if file.suffix.lower() in suffixes]
    if near := difflib.get_close_matches(path.name, siblings, n=1):
        hint = f"did you mean '{pattern.removesuffix(path.name)}{near[0]}'?"
    elif path.name == pattern:
        hint = suggest(path.stem, set(names))
    else:
        hint = f"the folder {path.parent} has no such instance file"
    return f"no instance matches '{pattern}': {hint}"
