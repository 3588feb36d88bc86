"""The reader of workbooks, and of folders of CSV files."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from osa_runner.formats.workbook.findings import Findings
from osa_runner.formats.workbook.people import PeopleSheet
from osa_runner.formats.workbook.rooms import RoomSheet
from osa_runner.formats.workbook.sizes import read_sizes
from osa_runner.formats.workbook.sources import load_sheets
from osa_runner.formats.workbook.wishes import read_wishes
from osa_runner.problem.building import Building
from osa_runner.problem.constraints import Operand


def read_building(path: Path) -> Building:
    """A building that `instance_of` accepts. All its faults are raised as one `WorkbookError`."""
    findings = Findings(path)
    sheets = load_sheets(path, findings)
    people = PeopleSheet(sheets.get("People"), findings)
    rooms = RoomSheet(sheets.get("Rooms"), findings)
    sizes = read_sizes(people.table, rooms.table, rooms.out_of_use)
    building = Building(
        people.people(sizes.people, rooms.lookup), rooms.rooms(sizes.rooms), (), sizes.by_seats
    )
    lookups = {Operand.ENTITY: people.lookup, Operand.ROOM: rooms.lookup}
    wishes = read_wishes(sheets.get("Wishes"), building, lookups, findings)
    findings.report([sheet.name for sheet in sheets.values()])
    return replace(building, wishes=wishes)
