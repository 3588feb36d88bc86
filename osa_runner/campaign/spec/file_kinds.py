"""Telling a campaign file from an instance, where a command may be given either."""

from __future__ import annotations

import contextlib
import os
import re

from osa_runner.catalog.disk import opens_as_instance
from osa_runner.catalog.instance_paths import is_workbook
from osa_runner.paths import user_path

_SETTING = re.compile(rb"(?im)^\W*(?:algorithms|instances|seeds|iterations|time_limit)\W*[=\]]")
_HEAD_BYTES = 2**20


def is_campaign_file(given: str | os.PathLike[str]) -> bool:
    """Whether it is named as one, or else has a campaign's settings."""
    path = user_path(given)
    if path.suffix.lower() == ".toml":
        return True
    if is_workbook(path):
        return False
    with contextlib.suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                # Without its zero bytes, UTF-16 reads as ASCII.
                return bool(_SETTING.search(file.read(_HEAD_BYTES).replace(b"\0", b"")))
        return path.is_fifo() or path.is_char_device()  # a look would use it up
    return False


def is_instance_file(given: str | os.PathLike[str]) -> bool:
    """Whether it is named as a workbook, is a CSV folder, or opens like an instance."""
    path = user_path(given)
    with contextlib.suppress(OSError, ValueError):
        return is_workbook(path) or (not is_campaign_file(path) and opens_as_instance(path))
    return False
