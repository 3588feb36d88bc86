"""Files that a browser has sent. The server chooses their places, and a key stands for each."""

from __future__ import annotations

import re
import secrets
import shutil
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from osa_runner.errors import InputError, OsaError, collected_warnings, warn
from osa_runner.paths import CSV_TABLES
from osa_runner.problem.instance import Instance, Ints

MAX_UPLOAD_BYTES = 20 * 2**20
"""For all the files of one request."""
TOO_LARGE = (
    f"An upload may have {MAX_UPLOAD_BYTES // 2**20} MB at most. Remove pictures and sheets that "
    "are not needed, or give the file to `osa run` or `osa solve` in a terminal."
)
MAX_UPLOADS = 200
"""A server keeps so many, and then forgets the oldest."""
FOLDER_NAME = "building"
"""That of an instance which comes as CSV files, since a browser does not send their folder's."""

_NEEDED_TABLES = ("people.csv", "rooms.csv")
_LONGEST_NAME = 200
"""In bytes."""
_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f\x7f<>:"|?*\ud800-\udfff]')
"""What some file system refuses."""


class UploadError(InputError):
    """The faults of an upload, which name it as the user does."""

    def __init__(self, name: str, faults: Sequence[str]) -> None:
        super().__init__(name, None, "it cannot be read")
        self._faults = list(faults)

    def __str__(self) -> str:
        return "\n".join(self._faults)

    def messages(self) -> list[str]:
        return self._faults


class PlanUploadError(UploadError):
    """A plan's workbook was sent in place of a building's."""


@dataclass(frozen=True)
class Upload:
    """An instance that has been uploaded and read."""

    key: str
    name: str
    """The name of the user's file, or `FOLDER_NAME`."""
    instance: Instance
    warnings: tuple[str, ...]
    """What its reader guessed or left out."""

    @property
    def file(self) -> str | None:
        """What a command can call it. The folder of CSV files is not known."""
        return None if self.name == FOLDER_NAME else self.name


class Uploads:
    """One server's uploads. A file is on the disk only while it is read."""

    def __init__(self) -> None:
        self._kept: dict[str, Upload] = {}
        self._lock = threading.Lock()

    def add(self, files: Sequence[tuple[str, bytes]]) -> Upload:
        """Read one instance: a single file, or the CSV files of a building. Each has its name.

        The reader's warnings are issued, and kept with the upload too.
        """
        name, instance, warnings = _read(files)
        upload = Upload(secrets.token_hex(8), name, instance, warnings)
        with self._lock:
            self._kept[upload.key] = upload
            if len(self._kept) > MAX_UPLOADS:
                del self._kept[next(iter(self._kept))]
        return upload

    def get(self, key: str) -> Upload:
        """The upload that has this key."""
        if (upload := self._kept.get(key)) is None:
            raise OsaError("the server no longer has that upload; send the file again")
        return upload


def are_tables(names: Sequence[str]) -> bool:
    """Whether files of these names are the CSV files of one building."""
    return bool(names) and all(_own_name(name).lower() in CSV_TABLES for name in names)


def rooms_from(file: tuple[str, bytes], instance: Instance) -> tuple[str, Ints, list[str]]:
    """The file's name, its allocation as `osa evaluate` reads it, and the reader's warnings."""
    from osa_runner.formats.allocation.any_file import read_rooms

    if not (name := _own_name(file[0])):
        raise OsaError("choose a file first")
    with collected_warnings() as warnings, _private_folder() as folder:
        rooms = read_rooms(_put(folder / name, file[1]), instance)
    return name, rooms, warnings


def _read(files: Sequence[tuple[str, bytes]]) -> tuple[str, Instance, tuple[str, ...]]:
    from osa_runner.catalog.instance_paths import read_instance_at

    warnings: list[str] = []
    try:
        with collected_warnings() as warnings, _private_folder() as folder:
            path = _write(files, folder)
            instance = read_instance_at(path)
    finally:
        for warning in warnings:
            warn(warning)
    return path.name, instance, tuple(warnings)


@contextmanager
def _private_folder() -> Iterator[Path]:
    """It lasts as long as the block, whose faults and warnings come out without its name."""
    from osa_runner.formats.workbook.sources import IS_A_PLAN

    folder = Path(tempfile.mkdtemp(prefix="osa-upload-"))

    def hidden(message: str) -> str:
        return re.sub(re.escape(str(folder)) + r"[/\\]?", "", message)

    warnings: list[str] = []
    try:
        with collected_warnings() as warnings:
            yield folder
    except InputError as error:
        kind = PlanUploadError if error.cause == IS_A_PLAN else UploadError
        raise kind(hidden(error.path), list(map(hidden, error.messages()))) from None
    except OsaError as error:
        raise OsaError(hidden(str(error))) from None
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        for warning in warnings:
            warn(hidden(warning))


def _write(files: Sequence[tuple[str, bytes]], folder: Path) -> Path:
    """Return the instance's path."""
    names = [_own_name(name) for name, _ in files]
    if not any(names):
        raise OsaError("choose a file first")
    if is_building := are_tables(names):
        if len({name.lower() for name in names}) < len(names):
            raise OsaError("two of these files have the same name")
        if missing := [name for name in _NEEDED_TABLES if name not in map(str.lower, names)]:
            raise OsaError(
                f"choose {' and '.join(missing)} too. A building's CSV files go together: hold "
                "Ctrl, or Command on a Mac, to choose several"
            )
        (folder := folder / FOLDER_NAME).mkdir()
    elif len(names) > 1:
        raise OsaError(f"choose one file, or else a building's {', '.join(CSV_TABLES)} together")
    for name, (_, content) in zip(names, files, strict=True):
        _put(folder / name, content)
    return folder if is_building else folder / names[0]


def _put(path: Path, content: bytes) -> Path:
    if len(path.name.encode()) > _LONGEST_NAME:
        raise OsaError(f"the name {path.name[:40]}... is too long; give the file a shorter one")
    try:
        path.write_bytes(content)
    except OSError as error:
        raise OsaError(f"cannot keep {path.name}: {error.strerror}") from None
    return path


def _own_name(given: str) -> str:
    """A file's name without any folder, so that it cannot lead out of ours."""
    name = re.split(r"[/\\]", given)[-1]
    return _NOT_IN_A_NAME.sub("_", name).rstrip(". ")
