"""Copying configurations and campaigns to another database, in the caller's transaction."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from sqlalchemy import select

from osa_runner.errors import OsaError
from osa_runner.store.code_files import is_part_of, stored_code
from osa_runner.store.models import campaigns, configurations
from osa_runner.store.records import Configuration
from osa_runner.store.row_conditions import among
from osa_runner.store.view import DatabaseView
from osa_runner.store.writer import Writer


def copy_configurations(
    source: DatabaseView,
    writer: Writer,
    rows: Iterable[int],
    source_name: str,
    change: Callable[[Configuration], Configuration] = lambda configuration: configuration,
) -> dict[int, int]:
    """Copy them with their code, and return each one's new row id. The target keeps its labels.

    `change` may alter whatever is no part of a configuration's identity.
    """
    new_rows, by_code = {}, {}
    for row in rows:
        if not source.intact(row):
            raise OsaError(f"{source_name}: stored configuration {row} has been changed")
        found = change(source.configurations[row])
        new_rows[row] = writer.configuration_id(found)
        if found.label is not None:
            unlabelled = configurations.c.id == new_rows[row], configurations.c.label.is_(None)
            labelling = configurations.update().where(*unlabelled).values(label=found.label)
            writer.connection.execute(labelling)
        if found.code_digest:
            by_code[found.code_digest] = found
    for digest, found in by_code.items():
        files = stored_code(source.connection, found)
        if not all(is_part_of(content, found) for content in files.values()):
            raise OsaError(f"{source_name}: the stored text of {found.algorithm} has been changed")
        writer.keep_code(digest, files)
    return new_rows


def copy_campaigns(source: DatabaseView, writer: Writer, rows: Iterable[int]) -> dict[int, int]:
    """Copy their names and notes, and return each one's new row id. Differing notes are joined."""
    new_rows, target = {}, writer.connection
    chosen = select(campaigns).where(among(campaigns.c.id, rows)).order_by(campaigns.c.id)
    for row in source.connection.execute(chosen).all():
        new_rows[row.id] = writer.row_id(
            campaigns, "name", name=row.name, created_at=row.created_at
        )
        own = campaigns.c.id == new_rows[row.id]
        ours = target.scalar(select(campaigns.c.note).where(own)) or ""
        if row.note and row.note not in ours:
            note = row.note if ours in row.note else f"{ours}\n{row.note}"
            target.execute(campaigns.update().where(own).values(note=note))
    return new_rows
