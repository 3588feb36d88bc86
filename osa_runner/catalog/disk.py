"""Instance files in folders and under globs of paths."""

from __future__ import annotations

import glob
import os
import re
from pathlib import Path
from typing import NoReturn

_PAPERWORK = re.compile(r"(read[ _-]?me|licen[cs]e|copying)(?![a-z])", re.IGNORECASE)
_OPENING = re.compile(rb"no_?of_?entities|(?:^|[\r\n])[^\w\r\n]*entities[^\w\r\n]*[\r\n]")


def in_folder(folder: Path) -> list[Path]:
    """The `*.txt` files at any depth, but for hidden ones, readmes and licences."""
    found = []
    for parent, folders, names in os.walk(folder, onerror=_raise):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [Path(parent, name) for name in names if name.lower().endswith(".txt")]
    return _ordered([path for path in found if not _set_aside(path)])


def under_glob(pattern: Path, base: Path) -> list[Path]:
    """The instance files that a glob matches, and those in the folders that it matches.

    Leading folders that exist are taken as typed, brackets and all. A file counts if it is a
    `*.txt`, has the suffix that the glob spells out, or opens like an instance.
    """
    root = next((parent for parent in pattern.parents if (base / parent).is_dir()), None)
    if root is None:
        return []
    suffixes = {".txt", pattern.suffix.lower()} - {""}
    found = []
    rest = str(pattern.relative_to(root))
    for match in glob.glob(rest, root_dir=base / root, recursive=True):  # noqa: PTH207
        path = base / root / match
        if path.is_dir():
            found += in_folder(path)
        elif not _set_aside(path) and (path.suffix.lower() in suffixes or opens_as_instance(path)):
            found.append(path)
    return _ordered(found)


def opens_as_instance(path: Path) -> bool:
    """Whether an instance's header or first section is near the top of the file."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        # Without its zero bytes, UTF-16 reads as ASCII.
        return bool(_OPENING.search(file.read(16_384).replace(b"\0", b"").lower()))


def _set_aside(path: Path) -> bool:
    return path.name.startswith(".") or bool(_PAPERWORK.match(path.name))


def _ordered(paths: list[Path]) -> list[Path]:
    return sorted(set(paths), key=lambda path: path.parts)


def _raise(error: OSError) -> NoReturn:
    raise error
