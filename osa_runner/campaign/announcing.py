"""How a running campaign makes itself known to its user's other processes, and is asked to stop.

The database never stores "running". Instead each launch keeps a small file in a private part of the
user's cache folder, and watches for a second one that asks it to stop. The file names its process,
so one that a crash has left behind means nothing. A cache that cannot be written to costs only the
announcement.
"""

from __future__ import annotations

import json
import os
import platform
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import psutil

from osa_runner.paths import cache_folder
from osa_runner.store.backends.location import Db, locate
from osa_runner.store.records import digest_of

_FOLDER = "running"
_STATUS, _DRAFT, _STOP = ".json", ".draft", ".stop"
_TURN_SECONDS = 0.25
"""A campaign writes its file, and looks for a request to stop, at most this often."""
_ROUNDING_SECONDS = 0.005
"""Two readings of one process's creation time differ by less than this."""


@dataclass(frozen=True, kw_only=True)
class Status:
    """What a launch says about itself. It `began` and `ends` in seconds since the epoch."""

    name: str
    pid: int
    process_created: float
    """As `_creation_time` gives it."""
    began: float
    is_tuning: bool
    """A tuning plans its runs round by round."""
    campaign: int | None = None
    """The row id, once the launch is in the database. Unlike the name, it outlasts a renaming."""
    compiling: bool = False
    ends: float | None = None
    """An estimate, once there is one."""


class Announcement:
    """A launch's own side. Nothing here raises."""

    def __init__(self, path: Path, status: Status) -> None:
        self.path, self.status = path, status
        self.is_asked_to_stop = False
        self._written: Status | None = None
        self._due = 0.0

    @property
    def is_due(self) -> bool:
        """Whether it is time for the next `exchange`."""
        return time.monotonic() >= self._due

    def change(self, **fields: Any) -> None:
        """Others see the new status after the next `exchange`."""
        self.status = replace(self.status, **fields)

    def exchange(self) -> None:
        """Write the status if it has changed, and look for a request to stop."""
        self._due = time.monotonic() + _TURN_SECONDS
        with suppress(OSError):
            self.is_asked_to_stop |= self.path.with_suffix(_STOP).exists()
            if self.status != self._written or not self.path.exists():
                self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                draft = self.path.with_suffix(_DRAFT)
                draft.write_text(json.dumps(asdict(self.status)), encoding="ascii")
                draft.replace(self.path)
                self._written = self.status


@contextmanager
def announced(db: Db, name: str, *, is_tuning: bool = False) -> Iterator[Announcement]:
    """Say that this process runs the campaign, until the block ends."""
    for path, status in _statuses(db):
        if not _is_alive(status):
            _remove(path)
    status = Status(
        name=name,
        pid=os.getpid(),
        process_created=_creation_time(os.getpid()) or 0,
        began=time.time(),
        is_tuning=is_tuning,
    )
    path = cache_folder() / _FOLDER / f"{_key(db)}-{secrets.token_hex(8)}{_STATUS}"
    announcement = Announcement(path, status)
    try:
        announcement.exchange()
        yield announcement
    finally:
        _remove(path)


@dataclass(frozen=True)
class LiveLaunch:
    """A launch that is running, as another process sees it."""

    path: Path
    status: Status

    def is_of(self, name: str, campaign: int | None) -> bool:
        """Whether it runs the campaign of this name, which has this row id if it is stored."""
        if self.status.campaign is None or campaign is None:
            return self.status.name == name
        return self.status.campaign == campaign

    @property
    def is_asked_to_stop(self) -> bool:
        """Whether `ask_to_stop` has been called, by anyone."""
        return os.path.lexists(self.path.with_suffix(_STOP))

    def ask_to_stop(self) -> None:
        """It stops as after Ctrl-C. Raises OSError if the request cannot be left."""
        self.path.with_suffix(_STOP).touch()


def live_launches(db: Db) -> list[LiveLaunch]:
    """This user's launches on this machine into that database, the oldest first."""
    found = [LiveLaunch(path, status) for path, status in _statuses(db) if _is_alive(status)]
    return sorted(found, key=lambda launch: (launch.status.began, launch.path))


def _key(db: Db) -> str:
    """Machines may share a cache folder, but a process id or a path means something only on one."""
    return digest_of([platform.node(), locate(db).identity])[:16]


def _statuses(db: Db) -> Iterator[tuple[Path, Status]]:
    """A file that has just gone, or that this release cannot read, is passed over."""
    with suppress(OSError):
        for path in (cache_folder() / _FOLDER).glob(f"{_key(db)}-*{_STATUS}"):
            with suppress(OSError, ValueError, TypeError):
                yield path, Status(**json.loads(path.read_bytes()))


def _is_alive(status: Status) -> bool:
    """A process id may have been used again, so the creation time must agree too."""
    created = _creation_time(status.pid)
    return created is not None and abs(created - status.process_created) < _ROUNDING_SECONDS


def _creation_time(pid: int) -> float | None:
    """On Linux it is counted from the boot, since setting the clock would move it otherwise."""
    with suppress(psutil.Error, OSError):
        origin = psutil.boot_time() if psutil.LINUX else 0
        if (process := psutil.Process(pid)).status() != psutil.STATUS_ZOMBIE:
            return process.create_time() - origin
    return None


def _remove(path: Path) -> None:
    for suffix in (_STATUS, _DRAFT, _STOP):
        with suppress(OSError):
            path.with_suffix(suffix).unlink()
