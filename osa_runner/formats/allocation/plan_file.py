"""The names of a plan's files and sheets."""

from osa_runner.formats.workbook.vocabulary import PLAN_SHEET

WORKBOOK, PAGE = ".xlsx", ".html"
PLAN_SUFFIXES = (WORKBOOK, PAGE)

SUMMARY, MOVES, UNMET_WISHES = "Summary", "Moves", "Unmet wishes"
ROOM_USE, FLOORS = "Room use", "Floors"
PLAN_SHEETS = frozenset({SUMMARY, PLAN_SHEET, MOVES, UNMET_WISHES, ROOM_USE, FLOORS})
"""None is named like a sheet of an instance, so a plan is never taken for one."""
