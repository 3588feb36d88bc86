"""The lock that keeps our writes and checkpoints of one write-ahead log apart.

SQLite before 3.51.3 can lose commits when one connection checkpoints while another writes. This is
the WAL-reset bug of https://sqlite.org/wal.html.

The lock is an `flock` on the log itself. The log exists for as long as a connection uses it, and
whoever may write to the database can open it, so there is no lock file to share between users or to
leave behind. The system releases the lock of a killed process. SQLite's own locks are on the
database and on the log's index, which must never be opened here: closing any descriptor of a file
drops all of a process's POSIX locks on it.

Windows has no `flock`, and cannot remove a log that is open, so a lock file serves there.
"""

from __future__ import annotations

import os
import sys
from contextlib import ExitStack
from pathlib import Path

from osa_runner.errors import OsaError
from osa_runner.store.backends.sqlite_paths import LOG, beside

_LOCK_FILE = "-lock"


class LogLock:
    """One connection's lock. It may be taken only while that connection has the log open."""

    def __init__(self, database: Path) -> None:
        self._database = database
        self._held: ExitStack | None = None
        self._log: os.stat_result | None = None

    def try_acquire(self) -> bool:
        """Take the lock if it is free, and return whether this connection now holds it."""
        if self._held is None:
            with ExitStack() as stack:
                if self._try_lock(stack):
                    self._held = stack.pop_all()
        return self._held is not None

    def release(self) -> None:
        """Let the lock go, if this connection holds it."""
        held, self._held = self._held, None
        if held is not None:
            held.close()

    def _try_lock(self, stack: ExitStack) -> bool:
        if sys.platform == "win32":
            return self._try_lock_file(stack)
        import fcntl

        try:
            log = stack.enter_context(beside(self._database, LOG).open("rb", buffering=0))
            fcntl.flock(log, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # Closing alone would not release it while a forked child has the descriptor too.
            stack.callback(fcntl.flock, log, fcntl.LOCK_UN)
        except BlockingIOError:
            return False
        except FileNotFoundError:
            raise self._removed() from None
        except OSError as error:
            raise OsaError(f"{self._database}: cannot lock its log: {error.strerror}") from None
        found = os.fstat(log.fileno())
        self._log = self._log or found
        if not found.st_nlink or not os.path.samestat(found, self._log):
            raise self._removed()
        return True

    def _try_lock_file(self, stack: ExitStack) -> bool:
        from filelock import FileLock, Timeout

        try:
            stack.enter_context(FileLock(beside(self._database, _LOCK_FILE), timeout=0))
        except Timeout:
            return False
        return True

    def _removed(self) -> OsaError:
        """SQLite would go on committing to the removed file, and those runs would be lost."""
        return OsaError(
            f"{beside(self._database, LOG)} was removed while the database was in use; "
            "repeat the command to make the runs that are missing"
        )
