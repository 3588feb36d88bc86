"""Paths: those that users give, and where osa-runner keeps what it can make or fetch again."""

from __future__ import annotations

import glob
import os
from collections.abc import Iterable
from pathlib import Path

import platformdirs

PathLike = str | os.PathLike[str]

CSV_TABLES = ("people.csv", "rooms.csv", "wishes.csv")
"""The files of an instance that is a folder. Their names may be in any letter case."""
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".ods")
"""The workbooks that can be read."""
SPREADSHEET_SUFFIXES = (*WORKBOOK_SUFFIXES, ".xls", ".xlsb", ".numbers")
"""With those that cannot. The workbook's reader says how to save these."""


def user_path(given: PathLike) -> Path:
    """A path as a user gave it, with `~` expanded as a shell would.

    Unlike `Path.expanduser`, this never raises: a name such as `~draft.txt` stays as it is.
    """
    return Path(_with_home(given))


def _with_home(given: PathLike) -> str:
    text = os.fspath(given)
    return text if "\0" in text else os.path.expanduser(text)  # noqa: PTH111


def expanded(patterns: Iterable[PathLike]) -> list[str]:
    """Paths, with each glob replaced by its matches, sorted; not every shell does this.

    A path that exists is taken as it is, brackets and all. So is a glob that matches nothing, for
    its reader to refuse by name.
    """
    found = []
    for text in map(_with_home, patterns):
        literal = "://" in text or "\0" in text or os.path.lexists(text)
        found += ([] if literal else sorted(glob.glob(text, recursive=True))) or [text]  # noqa: PTH207
    return found


def cache_folder() -> Path:
    """`OSA_CACHE`, or else the user's cache folder. It may not exist, or be writable."""
    return user_path(os.environ.get("OSA_CACHE") or platformdirs.user_cache_dir("osa-runner"))
