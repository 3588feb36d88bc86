"""Paths: those that users give, and where osa-runner keeps what it can make or fetch again."""

from __future__ import annotations

import os
from pathlib import Path

import platformdirs


def user_path(given: str | os.PathLike[str]) -> Path:
    """A path as a user gave it, with `~` expanded as a shell would.

    Unlike `Path.expanduser`, this never raises: a name such as `~draft.txt` stays as it is.
    """
    return Path(os.path.expanduser(given))  # noqa: PTH111


def cache_folder() -> Path:
    """`OSA_CACHE`, or else the user's cache folder. It may not exist, or be writable."""
    return user_path(os.environ.get("OSA_CACHE") or platformdirs.user_cache_dir("osa-runner"))
