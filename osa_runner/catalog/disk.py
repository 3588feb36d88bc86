"""Instance files in folders and under globs of paths."""

from __future__ import annotations

import contextlib
import glob
import os
import re
from pathlib import Path
from typing import NoReturn

from osa_runner.catalog.instance_paths import (
    csv_tables,
    is_csv_folder,
    is_lock_file,
    is_workbook,
)
from osa_runner.catalog.workbooks import holds_building
from osa_runner.errors import warn
from osa_runner.paths import WORKBOOK_SUFFIXES
from osa_runner.text import first_few

_HEAD_BYTES = 16_384
_MAX_NAMED = 3
_PAPERWORK = re.compile(r"(read[ _-]?me|licen[cs]e|copying)(?![a-z])", re.IGNORECASE)
_OPENING = re.compile(rb"no_?of_?entities|(?:^|[\r\n])[^\w\r\n]*entities[^\w\r\n]*[\r\n]")
_FIRST_ROW = re.compile(
    rb"(?:^|[\r\n])[^\w\r\n]*entities[^\w\r\n]*[\r\n]++"
    rb'(?:[^\r\n]*+[\r\n]++){0,3}?[ \t"]*\d+[ \t,;"]+-?\d'
)
"""The ENTITIES section with a row, which a readme that only names the sections lacks."""


def in_folder(folder: Path) -> list[Path]:
    """The `*.txt` files, planners' workbooks and CSV folders at any depth, itself included.

    Hidden files, readmes and licences are not among them. Instances that are left out for their
    names, or behind a link to a folder, get a warning.
    """
    found, passed_over = _walk(folder)
    _warn_of_instances(passed_over, found)
    # The reader says which table such a folder lacks.
    return _ordered(found) or ([folder] if csv_tables(folder) else [])


def under_glob(pattern: Path, base: Path) -> list[Path]:
    """The instance files that a glob matches, and those in the folders that it matches.

    Leading folders that exist are taken as typed, brackets and all. A file counts if it is a
    `*.txt`, has the suffix that the glob spells out, or opens like an instance. A workbook counts
    if it holds a building.
    """
    root = next((parent for parent in pattern.parents if (base / parent).is_dir()), None)
    if root is None:
        return []
    suffixes = {".txt", pattern.suffix.lower()} - {""}
    found: list[Path] = []
    passed_over: list[Path] = []
    rest = str(pattern.relative_to(root))
    for match in glob.glob(rest, root_dir=base / root, recursive=True):  # noqa: PTH207
        path = base / root / match
        if path.is_dir():
            inside, others = _walk(path)
            found += inside
            passed_over += others
        elif path.suffix.lower() in WORKBOOK_SUFFIXES:
            is_expected = path.suffix.lower() in suffixes
            if not _set_aside(path) and holds_building(path, is_expected=is_expected):
                found.append(path)
        elif not _set_aside(path) and (path.suffix.lower() in suffixes or opens_as_instance(path)):
            found.append(path)
        else:
            passed_over.append(path)
    _warn_of_instances(passed_over, found)
    return _ordered(found)


def opens_as_instance(path: Path) -> bool:
    """Whether an instance's header or first section is near the top of the file.

    A planner's workbook or CSV folder counts too.
    """
    if path.is_dir() or is_workbook(path):
        return is_csv_folder(path) or holds_building(path)
    return bool(_OPENING.search(_head(path)))


def _head(path: Path) -> bytes:
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        # Without its zero bytes, UTF-16 reads as ASCII.
        return file.read(_HEAD_BYTES).replace(b"\0", b"").lower()


def _walk(folder: Path) -> tuple[list[Path], list[Path]]:
    """A folder's instance files, then its other files and its links to folders. None is hidden."""
    found: list[Path] = []
    passed_over: list[Path] = []
    for parent, folders, names in os.walk(folder, onerror=_raise):
        if is_csv_folder(Path(parent)):  # what else it holds are its notes, plans and copies
            found.append(Path(parent))
            passed_over += [Path(parent, name) for name in names + folders if name[0] != "."]
            folders.clear()
            continue
        folders[:] = [name for name in folders if not name.startswith(".")]
        passed_over += [Path(parent, name) for name in folders if Path(parent, name).is_symlink()]
        for path in (Path(parent, name) for name in names if not name.startswith(".")):
            is_taken = not _set_aside(path) and (
                path.suffix.lower() == ".txt" or holds_building(path)
            )
            (found if is_taken else passed_over).append(path)
    return found, passed_over


def _warn_of_instances(passed_over: list[Path], found: list[Path]) -> None:
    """Name what was passed over although it is an instance or leads to some."""
    if not passed_over:
        return
    taken = {os.path.realpath(path) for path in found}
    files: list[Path] = []
    for path in _ordered(passed_over):
        # What cannot be read was never asked for, so it must not stop the command.
        with contextlib.suppress(OSError):
            if path.is_dir():
                if any(os.path.realpath(file) not in taken for file in _walk(path)[0]):
                    why = "a link to a folder" if path.is_symlink() else "inside an instance"
                    warn(f"{path} is left out, as it is {why}; name it to include it")
            elif _FIRST_ROW.search(_head(path)) and os.path.realpath(path) not in taken:
                files.append(path)
    if files:
        warn(
            f"left out for the file's name, though it looks like an instance: "
            f"{first_few(files, _MAX_NAMED)}; name such a file to include it"
        )


def _set_aside(path: Path) -> bool:
    return path.name.startswith(".") or is_lock_file(path) or bool(_PAPERWORK.match(path.name))


def _ordered(paths: list[Path]) -> list[Path]:
    return sorted(set(paths), key=lambda path: path.parts)


def _raise(error: OSError) -> NoReturn:
    raise error
