"""Cells that say yes or no, or say nothing."""

from __future__ import annotations

from collections.abc import Mapping

from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.cells import Cell, folded, number_text
from osa_runner.formats.workbook.table import Row, Table
from osa_runner.formats.workbook.vocabulary import NOTHING


def answer_in(cell: Cell, answers: Mapping[str, bool]) -> bool | None:
    """What a cell says, or None if it is not among the answers."""
    return answers.get(
        folded(cell.text).rstrip(".") if cell.number is None else number_text(cell.number)
    )


def read_answer(table: Table, row: Row, column: str, answers: Mapping[str, bool]) -> bool | None:
    """Yes or no. It is None if the cell is empty or faulty."""
    if column not in row.cells:
        return None
    cell = row.cells[column]
    if (answer := answer_in(cell, answers)) is None:
        table.fault(row, column, cell.fault or f"{quote(cell.text)} is neither yes nor no")
    return answer


def says_nothing(cell: Cell) -> bool:
    """Whether a cell is empty, or has a dash or the like."""
    return not cell.text or folded(cell.text) in NOTHING
