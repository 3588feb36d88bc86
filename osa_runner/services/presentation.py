"""What a front end needs to show a service's rows and tables."""

from osa_runner.analysis.tables.documents import write_tables
from osa_runner.analysis.tables.rounding import Table, rounded, rounded_seconds
from osa_runner.analysis.tables.writers import WRITERS, FormattedNumber, is_numeric
from osa_runner.analysis.text import plain_text
from osa_runner.store.columns import Row, RowSet

__all__ = [
    "WRITERS",
    "FormattedNumber",
    "Row",
    "RowSet",
    "Table",
    "is_numeric",
    "plain_text",
    "rounded",
    "rounded_seconds",
    "write_tables",
]
