"""Laying out the files of a user's algorithm in a folder of their own. Nothing here runs them."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath, PureWindowsPath

from osa_runner.errors import OsaError
from osa_runner.solvers.external.sources import read_sources
from osa_runner.store.code_files import is_part_of
from osa_runner.store.records import Configuration


def local_reference(configuration: Configuration) -> str:
    """A Python algorithm's `file.py:object` or `module:object`, as seen from that folder."""
    reference: str = (configuration.source or {})["place"]["reference"]
    place, _, attribute = (part.strip() for part in reference.rpartition(":"))
    return f"{PureWindowsPath(place).name}:{attribute}"  # It knows both kinds of slash.


def stays_inside(path: str) -> bool:
    """Whether a path leads to a file within the folder on every system. It may be a stranger's."""
    on_windows = PureWindowsPath(path)
    is_anchored = on_windows.anchor or path.startswith("~")
    return bool(on_windows.parts) and not is_anchored and ".." not in on_windows.parts


def local_path(path: str) -> PurePosixPath:
    """A path that stays inside, with no `./` and with forward slashes."""
    return PurePosixPath(*PureWindowsPath(path).parts)


def is_program(path: str, configuration: Configuration) -> bool:
    """Whether the file is the one that a command starts, and so must be executable."""
    return path in (configuration.source or {}).get("command", [])[:1]


def unpack(files: Mapping[str, bytes], configuration: Configuration, folder: Path) -> None:
    """Write those of the files that belong inside the folder. No other content is overwritten."""
    inside = {path: folder / local_path(path) for path in filter(stays_inside, files)}
    try:
        for path, file in inside.items():
            if file.exists() and file.read_bytes() != files[path]:
                raise OsaError(f"will not overwrite {file}: choose an empty folder")
        for path, file in inside.items():
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(files[path])
            if is_program(path, configuration):
                file.chmod(0o755)
    except OSError as error:
        raise OsaError(f"cannot write {error.filename}: {error.strerror}") from None


def unchanged_files(configuration: Configuration) -> dict[str, bytes]:
    """Those of its files that still lie where they were launched from, with the same content."""
    source, contents = configuration.source or {}, {}
    folder = source["place"]["folder"] and Path(source["place"]["folder"])
    if configuration.origin == "python":
        with suppress(OsaError):
            sources = read_sources(source["place"]["reference"], folder)
            contents = sources.texts if sources.hashes == source["files"] else {}
        return contents
    for path in filter(stays_inside, source["files"]):
        with suppress(OSError):
            if (folder / path).is_file():
                contents[path] = (folder / path).read_bytes()
    return {path: text for path, text in contents.items() if is_part_of(text, configuration)}
