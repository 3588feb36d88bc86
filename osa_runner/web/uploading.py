"""The files of a form."""

from __future__ import annotations

from collections.abc import Sequence

from starlette.datastructures import UploadFile


def contents_of(files: Sequence[UploadFile]) -> list[tuple[str, bytes]]:
    """Each file's name and bytes, as `Uploads.add` takes them. An empty field gives none."""
    return [(file.filename, file.file.read()) for file in files if file.filename]
