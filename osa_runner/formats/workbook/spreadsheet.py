"""The sheets of an Excel or OpenDocument workbook."""

from __future__ import annotations

import datetime
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from osa_runner.errors import InputError
from osa_runner.formats.text import OLE_SIGNATURE, read_bytes
from osa_runner.formats.workbook.cells import EMPTY, Cell, Sheet, number_text, text_cell, tidy
from osa_runner.formats.workbook.limits import MAX_UNPACKED_BYTES
from osa_runner.formats.workbook.markup import TooLargeError
from osa_runner.formats.workbook.ods_markup import CONTENT_PART, OdsMarkup
from osa_runner.formats.workbook.xlsx_markup import WORKBOOK_PART, XlsxMarkup, xlsx_sheet_names

_ZIP_SIGNATURE = b"PK\x03\x04"
"""It opens a workbook of Excel 2003, and also any later one that is encrypted."""
_SAVE_AGAIN = "open it in Excel or LibreOffice, and save it as .xlsx"
_PROTECTED = "this workbook is protected by a password; save a copy without one"
_DAMAGE = (
    *(CalamineError, ExpatError, zipfile.BadZipFile, zlib.error),
    *(EOFError, LookupError, OSError, OverflowError, RuntimeError, ValueError),
)
"""What the libraries raise on a damaged archive or on damaged XML."""


class Spreadsheet:
    """An open workbook. Its content decides how it is read, whatever the file's suffix."""

    def __init__(self, path: Path) -> None:
        self.path = path
        data = read_bytes(path)
        _check_signature(path, data)
        with _refusing_damage(path):
            self._markup = _markup_of(path, zipfile.ZipFile(io.BytesIO(data)))
            self._workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.sheet_names = [
            sheet.name
            for sheet in self._workbook.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]

    def sheet(self, name: str) -> Sheet:
        """Read one of `sheet_names`."""
        with _refusing_damage(self.path):
            markup = self._markup.of_sheet(name)
            values = self._workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
        rows: dict[int, dict[int, Cell]] = {}
        for row, line in enumerate(values, 1):
            for column, value in enumerate(line, 1):
                cell = EMPTY if value == "" else _cell(value, markup.shown.get((row, column)))
                if cell.text:
                    rows.setdefault(row, {})[column] = cell
        if markup.faulty:
            for (row, column), cell in markup.faulty.items():
                rows.setdefault(row, {})[column] = cell
            rows = {row: dict(sorted(rows[row].items())) for row in sorted(rows)}
        return Sheet(self.path, tidy(name), rows, markup.merged, markup.hidden_rows)


def is_spreadsheet(path: Path) -> bool:
    """Whether a file begins as a workbook does."""
    with suppress(OSError), path.open("rb") as file:
        return file.read(len(_ZIP_SIGNATURE)) in (_ZIP_SIGNATURE, OLE_SIGNATURE)
    return False


def sheet_names_of(path: Path) -> list[str]:
    """The names of a workbook's sheets. For a sound .xlsx file this is quick, whatever its size."""
    with suppress(*_DAMAGE), zipfile.ZipFile(path) as archive:
        if archive.getinfo(WORKBOOK_PART).file_size <= MAX_UNPACKED_BYTES:
            return xlsx_sheet_names(archive)
    return Spreadsheet(path).sheet_names


def _cell(value: object, shown: str | None) -> Cell:
    if isinstance(value, bool):
        return Cell(str(value).upper())
    if isinstance(value, int | float):
        return Cell(shown or number_text(value), number=float(value))
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Cell(str(value), moment=value)
    return text_cell(str(value))


def _check_signature(path: Path, data: bytes) -> None:
    if data.startswith(_ZIP_SIGNATURE):
        return
    if not data:
        cause = "the file is empty"
    elif not data.startswith(OLE_SIGNATURE):
        cause = f"this is not a workbook, whatever its name says; if it is a table, {_SAVE_AGAIN}"
    elif "EncryptedPackage".encode("utf-16-le") in data:
        cause = _PROTECTED
    else:
        cause = f"this is in the format of Excel 2003 (.xls); {_SAVE_AGAIN}"
    raise InputError(path, None, cause)


def _markup_of(path: Path, archive: zipfile.ZipFile) -> XlsxMarkup | OdsMarkup:
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES // 2**20
        raise InputError(path, None, f"unpacked, it is larger than the limit of {limit} MiB")
    # The checksums also show up a part that is larger than it claims to be.
    if archive.testzip() is not None:
        raise zipfile.BadZipFile
    parts = {part.lower().replace("\\", "/"): part for part in archive.namelist()}
    if WORKBOOK_PART in parts:
        return XlsxMarkup(archive)
    manifest = parts.get("meta-inf/manifest.xml")
    if manifest and b"encryption-data" in archive.read(manifest):
        raise InputError(path, None, _PROTECTED)
    if CONTENT_PART in parts and b"spreadsheet" in archive.read("mimetype"):
        return OdsMarkup(archive)
    raise InputError(path, None, f"this is no .xlsx or .ods workbook; if it is one, {_SAVE_AGAIN}")


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except TooLargeError as error:
        raise InputError(path, None, str(error)) from None
    except BaseException as error:
        # A panic in calamine's Rust is no Exception, and its class cannot be imported.
        if isinstance(error, _DAMAGE) or type(error).__name__ == "PanicException":
            cause = "this workbook is damaged or cut off; save or copy it again"
            raise InputError(path, None, cause) from None
        raise
