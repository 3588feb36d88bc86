"""Importing this takes the working folder off the import path of `python -m osa_runner`.

Python puts it there, and a `random.py` in it would hide the real module. The `osa` command never
has it. This must be imported before any library, and so imports only what Python has loaded.
"""

import os
import sys


def _started_as_module() -> bool:
    """Whether Python was given `-m osa_runner`. That word comes just before our own arguments."""
    position = len(sys.orig_argv) - len(sys.argv)
    if position < 1 or not sys.argv:
        return False
    word, before = sys.orig_argv[position], sys.orig_argv[position - 1]
    if word == "osa_runner":
        return before.startswith("-") and before.endswith("m")
    return word.startswith("-") and word.endswith("mosa_runner")


def _leave_out_working_folder() -> None:
    """A checkout's own folder stays, since the workers may have to find this package there."""
    checkout = os.path.dirname(os.path.dirname(__file__))  # noqa: PTH120
    try:
        folder = os.getcwd()  # noqa: PTH109
    except OSError:  # Python has not added a folder that is gone
        return
    if not sys.flags.safe_path and sys.path[0] == folder != checkout:
        del sys.path[0]


if _started_as_module():
    _leave_out_working_folder()
