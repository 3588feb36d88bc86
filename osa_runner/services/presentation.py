"""What a front end needs to show a service's rows and tables."""

from osa_runner.analysis.tables.documents import write_tables
from osa_runner.analysis.tables.fitting import bands, column_groups, lettered
from osa_runner.analysis.tables.formatted import FormattedNumber, is_numeric, spread_width
from osa_runner.analysis.tables.rounding import Table, rounded, rounded_seconds
from osa_runner.analysis.tables.writers import WRITERS
from osa_runner.store.columns import Row, RowSet
from osa_runner.text import plain_text, value_text

__all__ = [
    "WRITERS",
    "FormattedNumber",
    "Row",
    "RowSet",
    "Table",
    "bands",
    "column_groups",
    "is_numeric",
    "lettered",
    "plain_text",
    "rounded",
    "rounded_seconds",
    "spread_width",
    "value_text",
    "write_tables",
]
