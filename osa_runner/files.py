"""Writing output files, whole or not at all, and never over an input."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from osa_runner.errors import OsaError
from osa_runner.paths import CSV_TABLES


class CannotWriteError(OsaError):
    """The system refused to write a file, though it had passed the checks."""


def check_suffix(path: Path, known: Collection[str]) -> str:
    """The suffix that names the output's format, in lower case. Any other is refused."""
    if (suffix := path.suffix.lower()) not in known:
        raise OsaError(f"cannot tell the format of {path}: end its name in {', '.join(known)}")
    return suffix


def check_writable(path: Path, *inputs: Path | None) -> None:
    """Refuse a path that cannot take the output, before any long work is done for it."""
    try:
        if path.is_dir():
            raise OsaError(f"cannot write {path}: it is a folder")
        if not path.parent.is_dir():
            raise OsaError(f"cannot write {path}: there is no folder {path.parent}")
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise OsaError(f"cannot write {path}: permission denied")
        if any(given and _is_read(path, given) for given in inputs):
            raise OsaError(f"will not overwrite {path}: this command reads it")
        if path.is_file():
            with path.open("rb") as file:
                if file.read(16) == b"SQLite format 3\0":
                    raise OsaError(f"will not overwrite {path}: it is a database")
    except OSError as error:
        raise OsaError(f"cannot write {path}: {error.strerror}") from None


def _is_read(path: Path, given: Path) -> bool:
    """Whether it is this input or, if that is a folder, one of its tables, present or not."""
    if given.is_dir():
        is_table = path.name.lower() in CSV_TABLES and given.samefile(path.parent)
        tables = (file for file in given.iterdir() if file.name.lower() in CSV_TABLES)
        return is_table or any(_is_read(path, file) for file in tables if file.is_file())
    return path.is_file() and given.exists() and given.samefile(path)


def check_closed(path: Path) -> None:
    """Refuse a file that a spreadsheet program has open.

    Windows would not replace it. Elsewhere the program would go on showing the old content, and
    would save that over the new. Excel and LibreOffice each mark an open file with one beside it.
    """
    if not path.is_file():
        return
    advice = "close it there, or choose another name"
    try:
        path.open("r+b").close()
    except PermissionError:
        raise OsaError(f"cannot write {path}: it is open in another program; {advice}") from None
    except OSError:
        return  # Writing will fail too, and will say why.
    for program, name in (("Excel", f"~${path.name}"), ("LibreOffice", f".~lock.{path.name}#")):
        if os.path.lexists(mark := path.with_name(name)):
            raise OsaError(
                f"cannot write {path}: it is open in {program}; {advice}. If it is not open, "
                f"delete {mark}"
            )


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` only once it is whole."""
    check_writable(path)
    is_device = path.exists() and not path.is_file()
    target = path.resolve()
    draft = path if is_device else target.with_name(f".osa-{os.getpid()}{target.suffix}")
    try:
        yield draft
        if not is_device:
            draft.replace(target)
    except OSError as error:
        hint = "; is it open in another program?" * isinstance(error, PermissionError)
        raise CannotWriteError(f"cannot write {path}: {error.strerror or error}{hint}") from None
    finally:
        if not is_device:
            with suppress(OSError):
                draft.unlink()


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text, whole or not at all."""
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="replace")
