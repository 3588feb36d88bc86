"""The one place that opens and decodes an input file."""

from __future__ import annotations

import codecs
import os
from pathlib import Path

from osa_runner.errors import InputError, warn
from osa_runner.problem.limits import MAX_FILE_BYTES

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"
"""How an older Excel or Word file begins, and so does a workbook with a password."""
_NOT_TEXT = (
    (b"PK\x03\x04", "an Excel workbook or a zip archive; save it as CSV or plain text"),
    (OLE_SIGNATURE, "an Excel or Word file; save it as CSV or plain text"),
    (b"{\\rtf", "a rich text file; save it as plain text"),
    (b"%PDF-", "a PDF file, not plain text"),
    (b"\x1f\x8b", "a gzip archive; unpack it first"),
    (b"SQLite format 3", "a database, not plain text"),
)
_CONTROLS = [chr(code) for code in (*range(9), *range(14, 27), *range(28, 32))]
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
"""The Windows-1252 letter for each byte that decoding with "surrogateescape" has set aside."""
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029")


def read_text(path: Path) -> str:
    """A file's text, whatever its encoding, with "\\n" for every line end."""
    data = read_bytes(path)
    for signature, what in _NOT_TEXT:
        if data.startswith(signature):
            raise InputError(path, None, f"this is {what}")
    text, guessed_line = _decode(path, data)
    # DOS tools end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if any(control in text for control in _CONTROLS):
        raise InputError(path, None, "this is a binary or damaged file, not plain text")
    if guessed_line is not None:
        warn(
            f"{path}, line {guessed_line}: not UTF-8, so read as Windows-1252; "
            "save it as UTF-8 if letters look wrong"
        )
    return plain_line_ends(text)


def plain_line_ends(text: str) -> str:
    """`text` with "\\n" for every line end."""
    for end in _LINE_ENDS:
        text = text.replace(end, "\n")
    return text


def read_bytes(path: Path) -> bytes:
    """A file's bytes, if they are within the limit."""
    too_large = InputError(path, None, f"larger than the limit of {MAX_FILE_BYTES // 2**20} MiB")
    try:
        if path.is_dir():
            raise InputError(path, None, "this is a folder, not a file")
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size > MAX_FILE_BYTES:
                raise too_large
            data = file.read(size + 1)
            if len(data) > size:  # pipes and devices state no size
                data += file.read(MAX_FILE_BYTES + 1 - len(data))
    except FileNotFoundError:
        raise InputError(path, None, "no such file") from None
    except OSError as error:
        raise InputError(path, None, f"cannot be read: {error.strerror or error}") from None
    except ValueError:
        raise InputError(path, None, "not a possible file name") from None
    if len(data) > MAX_FILE_BYTES:
        raise too_large
    return data


def _decode(path: Path, data: bytes) -> tuple[str, int | None]:
    """The text, and the first line whose code page is a guess, if there is one."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = marked or _wide_encoding(data[:4096])
    try:
        return data.decode(encoding or "utf-8"), None
    except UnicodeDecodeError as error:
        sound = data[: error.start].decode(encoding or "utf-8", "replace")
        line = plain_line_ends(sound).count("\n") + 1
        if encoding is None:
            return _legacy_text(data), line
        raise InputError(path, line, f"damaged or cut-off {encoding.upper()} text") from None


def _legacy_text(data: bytes) -> str:
    """Decode as Windows-1252. If most accents are valid UTF-8, only the stray bytes are."""
    text = data.decode("utf-8", "surrogateescape")
    stray = len(text) - len(data.decode("utf-8", "ignore"))
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    if beyond_ascii - stray > stray:
        return text.translate(_STRAY_BYTES)
    return data.decode("cp1252", "replace")


def _wide_encoding(head: bytes) -> str | None:
    """Detect UTF-16 or UTF-32 without a byte order mark, by where its zero bytes fall."""

    def zeros(start: int, step: int) -> float:
        column = head[start::step]
        return column.count(0) / max(1, len(column))

    if zeros(2, 4) > 0.9 and zeros(3, 4) == 1:
        return "utf-32-le"
    if zeros(1, 4) > 0.9 and zeros(0, 4) == 1:
        return "utf-32-be"
    even, odd = zeros(0, 2), zeros(1, 2)
    if max(even, odd) > 0.2 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
