"""Importing matplotlib whatever `MPLBACKEND` says."""

from __future__ import annotations

import contextlib
import os
import sys


def import_matplotlib() -> None:
    """A notebook hands its back end on to other environments, where it may not be installed.

    matplotlib then refuses to be imported. Our figures are saved without a back end, so the
    setting is applied after the import, for the user's own figures, and only if it is valid.
    """
    if "matplotlib" in sys.modules or not os.environ.get("MPLBACKEND"):
        return
    backend = os.environ.pop("MPLBACKEND")
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with contextlib.suppress(ValueError):
        matplotlib.rcParams["backend"] = backend
