"""A plan as an Excel workbook, whose sheet Plan can be edited and scored again."""

from __future__ import annotations

import io
import math
from dataclasses import replace
from typing import Any

import xlsxwriter

from osa_runner.analysis.plan import summary, tables
from osa_runner.analysis.plan.description import Plan
from osa_runner.analysis.plan.floors import CAPTION, floor_pictures
from osa_runner.analysis.plan.png import lacking_letters, png_of
from osa_runner.analysis.plan.sheets import RED, Look, Sheet
from osa_runner.analysis.plots.lettering import POINTS_PER_INCH
from osa_runner.analysis.tables.rounding import Table
from osa_runner.errors import Caution
from osa_runner.formats.allocation.plan_file import (
    FLOORS,
    MOVES,
    ROOM_USE,
    SUMMARY,
    UNMET_WISHES,
)
from osa_runner.formats.workbook.vocabulary import PLAN_SHEET

_SUMMARY_WIDTHS = (28, 20, 14, 32)
"""Of the summary's columns, in characters."""
_FEASIBLE: Look = {"bold": True, "bg_color": "#E3F3E6"}
_INFEASIBLE: Look = {"bold": True, "bg_color": RED, "font_color": "white"}
_SMALL_PRINT: Look = {"font_color": "#555555"}
_COMMAND: Look = {"bold": True}
_EDITING = (
    f"To try a change, choose other rooms in the column {tables.ROOM} of the sheet {PLAN_SHEET}, "
    f"and save. Only the sheet {PLAN_SHEET} is read, and nothing else follows by itself. In "
    "the browser, open the plan and press “Take the rooms from a workbook”. In a terminal, this "
    "command scores your changes, and writes the plan afresh with new tables and pictures:"
)

_ROWS_PER_INCH, _ROWS_PER_PAGE = 4, 39
"""Under the pictures. So many rows fit both A4 and Letter."""
_PICTURE_WIDTH = 101
"""In characters. A picture that spans several columns would be stretched with their font."""
_FIXED_IN_PLACE = 3
"""XlsxWriter's code for a picture that neither moves nor stretches with the cells."""


def plan_workbook(plan: Plan, command: str) -> tuple[bytes, list[str]]:
    """The file's content, and what the user should be told about it. `command` scores it again."""
    out = io.BytesIO()
    workbook = xlsxwriter.Workbook(out, {"in_memory": True})
    _add_summary(workbook, plan, command)
    people = tables.people_table(plan)
    _offer_rooms(_add_table(workbook, PLAN_SHEET, people), people, plan)
    if plan.today:
        _add_table(workbook, MOVES, tables.moves_table(plan))
    _add_table(workbook, UNMET_WISHES, tables.unmet_table(plan)).cells.set_landscape()
    _add_table(workbook, ROOM_USE, tables.rooms_table(plan)).cells.set_landscape()
    notes = _add_floors(workbook, plan)
    if not plan.standing.score.feasible:  # A sheet may be printed without the summary.
        for sheet in workbook.worksheets():
            sheet.set_header(f"&C&B{summary.verdict(plan)}")
    workbook.close()
    return out.getvalue(), notes


def _add_summary(workbook: Any, plan: Plan, command: str) -> None:
    sheet, score = Sheet(workbook, SUMMARY), tables.score_table(plan)
    is_feasible = plan.standing.score.feasible
    opening: list[tuple[str, Look]] = [
        (summary.title(plan), {"bold": True, "font_size": 16}),
        (summary.verdict(plan), _FEASIBLE if is_feasible else _INFEASIBLE),
        *((sentence, {}) for sentence in summary.findings(plan)),
    ]
    across = len(_SUMMARY_WIDTHS), sum(_SUMMARY_WIDTHS)
    for line, (text, look) in enumerate(opening):
        sheet.paragraph(line, text, *across, look)
    sheet.table(score, top=len(opening) + 1)
    footnote = f"{summary.footnote(plan)} {summary.WRITTEN_BY}".lstrip()
    closing = [(_EDITING, _SMALL_PRINT), (command, _COMMAND), (footnote, _SMALL_PRINT)]
    for line, (text, look) in enumerate(closing, len(opening) + len(score.rows) + 3):
        sheet.paragraph(line, text, *across, look)
    for place, width in enumerate(_SUMMARY_WIDTHS):
        sheet.cells.set_column(place, place, width)
    sheet.cells.hide_gridlines(2)
    if not is_feasible:
        sheet.cells.set_tab_color(RED)


def _add_table(workbook: Any, name: str, table: Table) -> Sheet:
    sheet = Sheet(workbook, name)
    if not table.rows:
        table = replace(table, columns=[table.title], rows=[{table.title: "There are none."}])
    sheet.table(table)
    sheet.cells.freeze_panes(1, 0)
    sheet.cells.repeat_rows(0)
    return sheet


def _offer_rooms(sheet: Sheet, people: Table, plan: Plan) -> None:
    """The list is the first column of the sheet of rooms, where those in use come first."""
    place, last = people.columns.index(tables.ROOM), len(people.rows)
    rooms = sum(room.in_use for room in plan.rooms)
    choice = {
        "validate": "list",
        "source": f"='{ROOM_USE}'!$A$2:$A${rooms + 1}",
        "error_message": "Choose one of the rooms that are in use.",
    }
    sheet.cells.data_validation(1, place, last, place, choice)
    sheet.cells.autofilter(0, 0, last, len(people.columns) - 1)


def _add_floors(workbook: Any, plan: Plan) -> list[str]:
    sheet = Sheet(workbook, FLOORS)
    sheet.cells.set_default_row(POINTS_PER_INCH / _ROWS_PER_INCH)
    sheet.cells.set_column(0, 0, _PICTURE_WIDTH)
    pictures, cut_short = floor_pictures(plan)
    line, page_top, breaks = 2, 0, []
    lacking: set[str] = set()
    for number, picture in enumerate(pictures):
        rows = math.ceil(picture.drawing.height * _ROWS_PER_INCH) + 1
        if number and line + rows - page_top > _ROWS_PER_PAGE:
            breaks.append(page_top := line)
        lacking |= lacking_letters(picture.drawing)
        options = {
            "image_data": io.BytesIO(png_of(picture.drawing)),
            "description": picture.title,
            "object_position": _FIXED_IN_PLACE,
        }
        sheet.cells.insert_image(line, 0, f"floor-{number}.png", options)
        line += rows
    notes = [cut_short] if cut_short else []
    if lacking:
        letters = "".join(sorted(lacking)[:10])
        notes.append(
            Caution(
                f"The pictures' font lacks letters such as {letters}. The tables show them, and so "
                "do the pictures of a plan that is written as .html."
            )
        )
    sheet.paragraph(0, " ".join([CAPTION, *notes]), 1, _PICTURE_WIDTH, _SMALL_PRINT)
    sheet.cells.set_h_pagebreaks(breaks)
    sheet.cells.print_area(0, 0, line - 1, 0)
    sheet.cells.hide_gridlines(2)
    return notes
