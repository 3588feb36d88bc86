"""The markup of the sheets of an Excel workbook."""

from __future__ import annotations

import posixpath
import re
import zipfile

from osa_runner.formats.workbook.cells import Range, column_number, error_cell
from osa_runner.formats.workbook.markup import NOT_CALCULATED, Attributes, Markup, parse_part
from osa_runner.formats.workbook.number_formats import BUILT_IN_FORMATS, formatted

WORKBOOK_PART = "xl/workbook.xml"

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,7})\$?([0-9]+)")


class XlsxMarkup:
    """Reads what all sheets share at once, and a sheet when it is asked for."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._parts = {part.lower().replace("\\", "/"): part for part in archive.namelist()}
        workbook = self._elements(WORKBOOK_PART)
        targets = {
            attributes["Id"]: posixpath.normpath(posixpath.join("/xl", attributes["Target"]))[1:]
            for tag, attributes in self._elements("xl/_rels/workbook.xml.rels")
            if tag == "Relationship"
        }
        self._sheet_parts = {
            attributes["name"]: targets[value]
            for tag, attributes in workbook
            for key, value in attributes.items()
            if tag == "sheet" and key.endswith(":id") and value
        }
        self._awaits_calculation = any(
            attributes.get("fullCalcOnLoad") in ("1", "true") for _, attributes in workbook
        )
        self._formats = self._number_formats()
        self._string_lengths = self._shared_string_lengths()

    def of_sheet(self, name: str) -> Markup:
        """The markup of the sheet with this name."""
        scan = _Scan(Markup(name), self._formats, self._string_lengths, self._awaits_calculation)
        part = self._parts[self._sheet_parts[name].lower()]
        parse_part(self._archive, part, scan.start, scan.end, scan.text)
        return scan.markup

    def _elements(self, part: str) -> list[tuple[str, Attributes]]:
        """The elements that we have a use for, in order. A part that is absent has none."""
        wanted = ("sheet", "calcPr", "Relationship", "numFmt", "xf", "cellXfs", "dxfs")
        found: list[tuple[str, Attributes]] = []

        def start(tag: str, attributes: Attributes) -> None:
            if _local(tag) in wanted:
                found.append((_local(tag), attributes))

        if part in self._parts:
            parse_part(self._archive, self._parts[part], start)
        return found

    def _number_formats(self) -> list[str]:
        """The format of each style of cells, which is empty for the general one."""
        codes = dict(BUILT_IN_FORMATS)
        ids: list[str] = []
        for tag, attributes in self._elements("xl/styles.xml"):
            if tag == "dxfs":  # conditional formats, which come last
                break
            if tag == "numFmt":
                codes[attributes["numFmtId"]] = attributes.get("formatCode", "")
            elif tag == "cellXfs":  # the styles before it are named ones, not cells'
                ids.clear()
            elif tag == "xf":
                ids.append(attributes.get("numFmtId", ""))
        return [codes.get(id_, "") for id_ in ids]

    def _shared_string_lengths(self) -> list[int]:
        """A text is stored once, but calamine copies it for each cell that has it."""
        lengths = [0]

        def end(tag: str) -> None:
            if _local(tag) == "si":
                lengths.append(0)

        def text(piece: str) -> None:
            lengths[-1] += len(piece)

        if part := self._parts.get("xl/sharedstrings.xml"):
            parse_part(self._archive, part, lambda *_: None, end, text)
        return lengths


def xlsx_sheet_names(archive: zipfile.ZipFile) -> list[str]:
    """The names of the sheets, without reading any of them."""
    names = []

    def start(tag: str, attributes: Attributes) -> None:
        if _local(tag) == "sheet":
            names.append(attributes["name"])

    parse_part(archive, WORKBOOK_PART, start)
    return names


class _Scan:
    """A pass over a sheet. A cell `c` may have a formula `f`, a value `v` or a text `is`."""

    def __init__(
        self, markup: Markup, formats: list[str], lengths: list[int], awaits_calculation: bool
    ) -> None:
        self.markup = markup
        self._formats, self._lengths = formats, lengths
        self._awaits_calculation = awaits_calculation
        self._row = self._column = 0
        self._cell: Attributes = {}
        self._children: list[str] = []
        self._value = ""
        self._in_value = False

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = _local(tag)
        if tag == "c":
            self._cell, self._children, self._value = attributes, [], ""
            self._column += 1
            if "r" in attributes:
                self._row, self._column = _position(attributes["r"])
        elif tag in ("v", "f", "is"):
            self._children.append(tag)
            self._in_value = tag == "v"
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            if attributes.get("hidden") in ("1", "true"):
                self.markup.hidden_rows.add(self._row)
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.markup.merged.append(Range(*_position(first), *_position(last or first)))

    def text(self, piece: str) -> None:
        if self._in_value:
            self._value += piece

    def end(self, tag: str) -> None:
        self._in_value = False
        if self._children and _local(tag) == "c":
            self._add_cell(self._cell.get("t", "n"), self._value.strip())

    def _add_cell(self, kind: str, value: str) -> None:
        position = self._row, self._column
        self.markup.add_filled(*position, self._lengths[int(value)] if kind == "s" and value else 0)
        if kind == "e":
            self.markup.faulty[position] = error_cell(value)
        elif "f" in self._children and not self._is_calculated(kind, value):
            self.markup.faulty[position] = NOT_CALCULATED
        elif kind == "n" and value:
            style = int(self._cell.get("s", 0))
            if style < len(self._formats) and self._formats[style]:
                self.markup.shown[position] = formatted(float(value), self._formats[style])

    def _is_calculated(self, kind: str, value: str) -> bool:
        """Libraries that write formulas leave out the value, or put 0 and ask for a calculation."""
        if kind in ("str", "inlineStr"):
            return len(self._children) > 1
        return bool(value) and not (kind == "n" and value == "0" and self._awaits_calculation)


def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _position(address: str) -> tuple[int, int]:
    if not (match := _ADDRESS.fullmatch(address)):
        raise ValueError(f"{address} is not the address of a cell")
    return int(match[2]), column_number(match[1])
