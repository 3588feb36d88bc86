"""Telling a network file system from a local one."""

from __future__ import annotations

from pathlib import Path

import psutil

from osa_runner.store.backends.sqlite_paths import real_path, without_long_path_prefix

_NETWORK = (
    *("nfs", "cifs", "smb", "afs", "afp", "lustre", "gpfs", "beegfs", "ceph", "glusterfs"),
    *("9p", "fuse", "panfs", "wekafs", "ocfs2", "gfs2", "webdav", "vboxsf", "virtiofs"),
    *("macfuse", "osxfuse", "davfs", "drvfs", "prl_fs", "vmhgfs", "pvfs2", "orangefs"),
)


def on_network(path: Path) -> bool:
    """Whether the file is on a network file system, where a write-ahead log is unsafe."""
    real = without_long_path_prefix(real_path(path))
    if real.drive.startswith("\\\\"):
        return True
    mounts = [m for m in psutil.disk_partitions(all=True) if real.is_relative_to(m.mountpoint)]
    mount = max(reversed(mounts), key=lambda m: len(m.mountpoint), default=None)
    if mount is None:
        return False
    return mount.fstype.lower().startswith(_NETWORK) or "remote" in mount.opts.split(",")
