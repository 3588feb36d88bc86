"""Starting a server's child processes."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import IO

_PACKAGE_FOLDER = Path(__file__).parents[2]


def start_child(
    module: str, stdin: IO[bytes] | int, variables: Mapping[str, str] | None = None
) -> subprocess.Popen[bytes]:
    """Run one of our modules, with a pipe for its output and these further environment variables.

    It finds modules where we do. The terminal's Ctrl-C does not reach it, since the server stops
    it in order.
    """
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module],
        stdin=stdin,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": _import_path(), **(variables or {})},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _import_path() -> str:
    """The server's own `PYTHONPATH`, without the working folder unless this package is there."""
    unwanted = {Path.cwd().resolve()} - {_PACKAGE_FOLDER.resolve()}
    folders = (Path(entry).resolve() for entry in sys.path)
    return os.pathsep.join(str(folder) for folder in folders if folder not in unwanted)
