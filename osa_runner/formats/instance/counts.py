"""Checking an instance file's rows against the counts in its header."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from osa_runner.formats.faults import CUT_OFF_HINT
from osa_runner.formats.instance.header import header_name
from osa_runner.formats.instance.layout import InstanceLayout
from osa_runner.formats.instance.titles import COLUMNS
from osa_runner.formats.rows import quote


@dataclass(frozen=True)
class RowCount:
    """How many entities, rooms, floors or constraints were found in the file's rows."""

    found: int
    unused: int = 0
    """Rows with code -1, which the header may count or not."""
    ids: Collection[int] = ()

    def fits(self, stated: int) -> bool:
        """Whether a header may state this count."""
        return stated in (self.found, self.found + self.unused)


def check_counts(layout: InstanceLayout, row_counts: Mapping[str, RowCount]) -> list[str]:
    """Note a fault for each count that the rows contradict, or else return a warning of it."""
    wrong = [
        name for name, count in layout.counts.items() if not row_counts[name].fits(count.value)
    ]
    warnings = []
    for name in wrong:
        count, found = layout.counts[name], row_counts[name].found
        section = "rooms" if name == "floors" else name.split()[-1]
        is_short = found < count.value
        if (is_short and name == "floors") or _faulty_row_explains(layout, section, is_short):
            continue
        cause = f"the header says {count.value} {name}, but the file has {found}"
        if section == "constraints" != name and section in layout.counts:
            # If the total is right no row is missing; if it is wrong, that is the fault to report.
            stale = f"{header_name(name)} is ignored, as the total is right"
            warnings.append(f"{layout.source}, line {count.line}: {cause}; {stale}")
        elif is_short and name in layout.unknown_titles:
            number, line = layout.unknown_titles[name]
            layout.faults.add(number, f"expected '{COLUMNS[name]}', found {quote(line)}")
        elif is_short and name == section and _seems_cut_off(layout, section, row_counts):
            layout.faults.add(count.line, cause + CUT_OFF_HINT)
        else:
            layout.faults.add(count.line, cause)
    return warnings


def _faulty_row_explains(layout: InstanceLayout, section: str, is_short: bool) -> bool:
    """Whether a faulty row may be why the section's rows do not fit the count.

    A row that one section lacks may be the faulty row of the section next to it, or of any section
    if its own section's name is missing or misspelt.
    """
    if not is_short:
        return section in layout.damaged | layout.with_bad_area
    if section not in layout.sections or not layout.is_fully_read:
        return bool(layout.damaged)
    at = layout.sections.index(section)
    return not layout.damaged.isdisjoint(layout.sections[max(0, at - 1) : at + 2])


def _seems_cut_off(
    layout: InstanceLayout, section: str, row_counts: Mapping[str, RowCount]
) -> bool:
    """Whether the rows that a section lacks would have stood at the end of the file."""
    if section not in layout.sections:
        usual_order = list(COLUMNS)
        return all(usual_order.index(name) < usual_order.index(section) for name in layout.sections)
    if section != layout.sections[-1]:
        return False
    ids = row_counts[section].ids
    if not ids:
        return True
    # Where the gaps among the ids have space for the lacking rows, those were probably deleted.
    first = 0 if any(0 in row_count.ids for row_count in row_counts.values()) else min(ids)
    return max(ids) - first + 1 < layout.counts[section].value
