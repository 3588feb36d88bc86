"""A fast solver and a trustworthy experiment runner for office space allocation.

The names in `__all__` are the public API; everything else may change.
"""

from osa_runner.api import (
    algorithms,
    campaigns,
    compare,
    evaluate,
    export,
    plot,
    report,
    run,
    runs,
    show,
    solve,
    verify,
)
from osa_runner.errors import InputError, OsaError, OsaWarning
from osa_runner.version import __version__

__all__ = [
    "InputError",
    "OsaError",
    "OsaWarning",
    "__version__",
    "algorithms",
    "campaigns",
    "compare",
    "evaluate",
    "export",
    "plot",
    "report",
    "run",
    "runs",
    "show",
    "solve",
    "verify",
]
