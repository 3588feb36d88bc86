"""The names by which SQLite knows a database and the files beside it."""

from __future__ import annotations

import os
from pathlib import Path, PurePath, PureWindowsPath
from urllib.parse import quote

LOG, LOG_INDEX, JOURNAL = "-wal", "-shm", "-journal"


def real_path(path: Path) -> Path:
    """The file behind any symbolic links, which is where SQLite keeps its log."""
    return Path(os.path.realpath(path))  # `Path.resolve` raises on a loop of links


def beside(path: Path, suffix: str) -> Path:
    """One of the files that belong to the database at this real path."""
    return Path(f"{path}{suffix}")


def without_long_path_prefix(path: PurePath) -> PurePath:
    r"""A Windows path such as \\?\C:\runs.db or \\?\UNC\server\share\runs.db in its usual form."""
    if isinstance(path, PureWindowsPath):
        for prefix, usual in (("\\\\?\\UNC\\", "\\\\"), ("\\\\?\\", "")):
            if str(path).upper().startswith(prefix):
                return PureWindowsPath(usual + str(path)[len(prefix) :])
    return path


def file_uri(path: PurePath, options: str) -> str:
    """SQLite's URI for an absolute path.

    SQLite refuses a host in a URI, which is where `Path.as_uri` puts the server of a Windows share.
    Here the host is always empty and the server is part of the path: file:////server/share/runs.db.
    """
    text = without_long_path_prefix(path).as_posix()
    rooted = text if text.startswith("/") else f"/{text}"
    return f"file://{quote(os.fsencode(rooted), safe='/:')}?{options}"
