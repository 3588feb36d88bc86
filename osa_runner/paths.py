"""Where osa-runner keeps what it can make or fetch again."""

from __future__ import annotations

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """`OSA_CACHE`, or else the user's cache folder. It may not exist, or be writable."""
    return Path(os.environ.get("OSA_CACHE") or platformdirs.user_cache_dir("osa-runner"))
