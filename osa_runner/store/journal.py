"""SQLite's journal mode.

While a campaign writes, a write-ahead log lets queries read without blocking it. At rest the
database is one plain file again, which can be copied, or read from a read-only folder.
"""

from __future__ import annotations

import contextlib
import sqlite3
import time
from pathlib import Path

import psutil

from osa_runner.store.location import patiently

_NETWORK = (
    *("nfs", "cifs", "smb", "afs", "afp", "lustre", "gpfs", "beegfs", "ceph", "glusterfs"),
    *("9p", "fuse", "panfs", "wekafs", "ocfs2", "gfs2", "webdav", "vboxsf", "virtiofs"),
)


def on_network(path: Path) -> bool:
    """Whether the file is on a network file system, where a write-ahead log is unsafe."""
    path = path.resolve()
    if str(path).startswith("\\\\"):
        return True
    mounts = [m for m in psutil.disk_partitions(all=True) if path.is_relative_to(m.mountpoint)]
    mount = max(reversed(mounts), key=lambda m: len(m.mountpoint), default=None)
    if mount is None:
        return False
    return mount.fstype.lower().startswith(_NETWORK) or "remote" in mount.opts.split(",")


def start_writing(connection: sqlite3.Connection, path: Path) -> None:
    """Choose the journal for a campaign."""
    mode = "DELETE" if on_network(path) else "WAL"
    # Only a connection that has read holds the log open against another's `stop_writing`.
    for statement in (f"PRAGMA journal_mode = {mode}", "SELECT count(*) FROM sqlite_master"):
        patiently(connection, statement)


def stop_writing(connection: sqlite3.Connection) -> None:
    """Fold the log into the file, and remove it unless another process still has it open."""
    with contextlib.suppress(sqlite3.Error):
        connection.execute("PRAGMA busy_timeout = 300")
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    for _ in range(10):
        with contextlib.suppress(sqlite3.Error):
            connection.execute("PRAGMA journal_mode = DELETE")
            return
        time.sleep(0.02)
