"""A fast solver and a trustworthy experiment runner for office space allocation.

The public API is the names in `__all__` here, in `osa_runner.plugin` and in `osa_runner.moves`.
"""

from osa_runner import import_path  # noqa: F401, which must come before any library
from osa_runner.api.browser import ui
from osa_runner.api.comparing import compare, export
from osa_runner.api.databases import merge, verify
from osa_runner.api.editing import (
    delete_campaign,
    delete_runs,
    label_runs,
    note_campaign,
    rename_campaign,
)
from osa_runner.api.explaining import explain
from osa_runner.api.plotting import plot
from osa_runner.api.proofs import check_proof
from osa_runner.api.publishing import bundle, report
from osa_runner.api.querying import campaigns, fronts, runs, show, traces
from osa_runner.api.running import algorithms, run, solve, tune
from osa_runner.api.scoring import evaluate, import_runs
from osa_runner.api.workbooks import convert, template
from osa_runner.errors import InputError, OsaError, OsaWarning
from osa_runner.version import __version__

__all__ = [
    "InputError",
    "OsaError",
    "OsaWarning",
    "__version__",
    "algorithms",
    "bundle",
    "campaigns",
    "check_proof",
    "compare",
    "convert",
    "delete_campaign",
    "delete_runs",
    "evaluate",
    "explain",
    "export",
    "fronts",
    "import_runs",
    "label_runs",
    "merge",
    "note_campaign",
    "plot",
    "rename_campaign",
    "report",
    "run",
    "runs",
    "show",
    "solve",
    "template",
    "traces",
    "tune",
    "ui",
    "verify",
]
