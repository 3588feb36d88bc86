"""Opening a list of rooms: a COBie workbook, or a schedule as text or in a workbook."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from osa_runner.errors import InputError
from osa_runner.formats.room_list.listed import RoomList
from osa_runner.formats.room_list.schedule import COLUMNS, NOT_GIVEN, read_schedule
from osa_runner.formats.rows import quote
from osa_runner.formats.workbook.cells import folded
from osa_runner.formats.workbook.csv_sheet import read_csv
from osa_runner.formats.workbook.findings import Findings
from osa_runner.formats.workbook.spreadsheet import Spreadsheet
from osa_runner.formats.workbook.table import find_table
from osa_runner.formats.workbook.units import Unit, split_unit
from osa_runner.paths import SPREADSHEET_SUFFIXES


def read_room_list(path: Path) -> RoomList:
    """Every row of the list, with areas in square metres."""
    if path.suffix.lower() not in SPREADSHEET_SUFFIXES:
        # A message begins with the file's path, so the sheet's name would only repeat it.
        return read_schedule(replace(read_csv(path, COLUMNS), name=""))
    workbook = Spreadsheet(path)
    sheets = {folded(name.strip()): name for name in workbook.sheet_names}
    if "space" in sheets:
        unit = _facility_unit(workbook, sheets["facility"]) if "facility" in sheets else None
        return read_schedule(workbook.sheet(sheets["space"]), unit)
    if len(sheets) != 1:
        cause = "a list of rooms is a COBie workbook with a sheet Space, or has just one sheet"
        raise InputError(path, None, cause)
    return read_schedule(workbook.sheet(workbook.sheet_names[0]))


def _facility_unit(workbook: Spreadsheet, name: str) -> Unit | None:
    """The unit of all areas in a COBie workbook, if its sheet Facility gives one."""
    findings = Findings(workbook.path)
    table = find_table(workbook.sheet(name), {"area units": ("area unit",)}, (), findings)
    if table is None:
        return None
    units: set[Unit] = set()
    for row in table.rows:
        text = row.cell("area units").text
        unit = split_unit(text)[1]
        if unit in (Unit.SQUARE_METRES, Unit.SQUARE_FEET) and units <= {unit}:
            units.add(unit)
        elif folded(text) != NOT_GIVEN:
            cause = f"areas must all be in square metres or all in square feet, not {quote(text)}"
            table.fault(row, "area units", cause)
    findings.report()
    return units.pop() if units else None
