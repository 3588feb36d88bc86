"""Functions that write workbooks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from osa_runner.api.arguments import optional_text, text_of, texts_of
from osa_runner.api.notes import warn_of
from osa_runner.errors import warn
from osa_runner.paths import PathLike


def template(
    file: PathLike | None = None,
    *,
    seats: bool = False,
    rooms: PathLike | None = None,
    categories: str | Sequence[str] = (),
) -> dict[str, Any]:
    """Write a workbook to fill in, as `osa instances template` does.

    Args:
        file: A new .xlsx file, or a new folder for CSV files. By default it is building.xlsx.
        seats: Whether to count seats, not areas.
        rooms: A COBie workbook or a Revit room schedule, whose rooms replace the example.
        categories: Which of those rooms to take: a category, a glob, or a list. If the rooms have
            categories and none is chosen, nothing is written, and the result lists them.

    Returns:
        The `file`, and how many `people`, `rooms` and `wishes` it has. For a list of rooms, it also
        has the list's `categories` and the rows that were `left_out`.
    """
    from osa_runner.services import template as service

    request = service.TemplateRequest(
        file=optional_text(file),
        seats=seats,
        rooms=optional_text(rooms),
        categories=texts_of(categories),
    )
    result = service.template(request)
    warn_of(result.notes)
    if result.row["file"] is None:
        warn(service.NOTHING_CHOSEN)
    return dict(result.row)


def convert(instance: PathLike, file: PathLike, *, numbered: bool = False) -> dict[str, Any]:
    """Write an instance in another format, as `osa instances convert` does.

    Args:
        instance: The path of an instance, or the name of a bundled or fetched one.
        file: A new .xlsx or .txt file, or a new folder for CSV files.
        numbered: Whether to keep only what other programs read. That loses the names, the weights
            of single wishes, and today's rooms.

    Returns:
        The `file`, and how many `entities`, `rooms` and `constraints` it has.
    """
    from osa_runner.services import convert as service

    request = service.ConvertRequest(
        instance=text_of(instance), file=text_of(file), numbered=numbered
    )
    result = service.convert(request)
    warn_of(result.notes)
    return dict(result.row)
