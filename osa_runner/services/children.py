"""Where a server's child processes find their modules."""

from __future__ import annotations

import os
import sys
from pathlib import Path

_PACKAGE_FOLDER = Path(__file__).parents[2]


def import_path() -> str:
    """The server's own `PYTHONPATH`, without the working folder unless this package is there."""
    unwanted = {Path.cwd().resolve()} - {_PACKAGE_FOLDER.resolve()}
    folders = (Path(entry).resolve() for entry in sys.path)
    return os.pathsep.join(str(folder) for folder in folders if folder not in unwanted)
