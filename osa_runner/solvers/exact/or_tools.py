"""Loading OR-Tools so that it can use several threads. Other modules take `cp_model` from here.

OR-Tools and pyarrow each bring a copy of the Abseil library. macOS binds both to the symbols of
whichever copy was loaded first, and if that is pyarrow's, CP-SAT hangs on two or more threads
(https://github.com/google/or-tools/issues/5119). `cp_model` imports pandas, and so pyarrow, before
its own compiled part. Here that part comes first.
"""

from __future__ import annotations

import sys

_COMPILED_PART = "ortools.sat.python.cp_model_helper"

# Modules are listed in the order in which they were loaded.
_PYARROW_CAME_FIRST = (
    next((name for name in list(sys.modules) if name in ("pyarrow", _COMPILED_PART)), None)
    == "pyarrow"
)

import ortools.sat.python.cp_model_helper  # noqa: E402, F401
from ortools.sat.python import cp_model  # noqa: E402

__all__ = ["cp_model", "usable_threads"]


def usable_threads(wanted: int) -> int:
    """Return 1 where more would hang, as in a worker whose earlier runs imported pandas."""
    return 1 if sys.platform == "darwin" and _PYARROW_CAME_FIRST else wanted
