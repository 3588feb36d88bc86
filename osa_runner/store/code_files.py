"""The text of users' code. The store keeps it as data, and never runs it."""

from __future__ import annotations

import hashlib

from sqlalchemy import Connection, select

from osa_runner.store.models import code_files
from osa_runner.store.records import Configuration


def stored_code(connection: Connection, configuration: Configuration) -> dict[str, bytes]:
    """Each file's content by its path. Built-in algorithms and older releases' runs have none."""
    query = select(code_files.c.path, code_files.c.content)
    query = query.where(code_files.c.source == configuration.code_digest)
    return dict(sorted((row.path, row.content) for row in connection.execute(query)))


def is_part_of(content: bytes, configuration: Configuration) -> bool:
    """Whether a file's content is one of those that the configuration's identity covers."""
    if configuration.origin == "python":
        content = content.replace(b"\r\n", b"\n")  # as `Sources.hashes` does
    hashes = (configuration.code or {}).get("files", {}).values()
    return hashlib.sha256(content).hexdigest() in hashes
