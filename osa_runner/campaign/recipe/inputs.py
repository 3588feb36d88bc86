"""The files that a bundle's campaign files read: instances, starts and users' code."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from osa_runner.campaign.recipe.places import InBundle, code_folder, needs_start_file
from osa_runner.campaign.unpacking import (
    is_program,
    local_path,
    local_reference,
    stays_inside,
    unchanged_files,
)
from osa_runner.errors import Caution
from osa_runner.formats.allocation.names_csv import start_csv
from osa_runner.formats.instance.writer import instance_text
from osa_runner.store import queries
from osa_runner.store.code_files import stored_code
from osa_runner.store.filters import Filters
from osa_runner.store.records import Configuration
from osa_runner.store.view import DatabaseView

_FULL_PATH = re.compile(r"(?:^|[\s=:;,])((?:/|~/|[A-Za-z]:[\\/]|\\\\)[^\s=:;,]+)")


class InputFile(NamedTuple):
    """A file in a bundle."""

    path: str
    content: bytes
    is_executable: bool = False


def relocated(configuration: Configuration) -> Configuration:
    """With its code's place in a bundle, which is no part of its identity."""
    if not configuration.source or "place" not in configuration.source:
        return configuration
    place = configuration.source["place"] | {"folder": code_folder(configuration)}
    if configuration.origin == "python":
        place["reference"] = local_reference(configuration)
    return replace(configuration, source=configuration.source | {"place": place})


def problem_files(view: DatabaseView) -> Iterator[InputFile]:
    """Every instance and every start in a bundle's database."""
    places, starts = InBundle(view), {}
    for row in view.instances:
        yield InputFile(places.instance(row), instance_text(view.instance(row)).encode())
    for cell in queries.cell_sizes(view, Filters()):
        today = view.configurations[cell.key[1]].today
        if today and needs_start_file(view, *cell.key):
            instance = view.instance(cell.key[0])
            text = start_csv(instance, today.rooms) if instance.names else today.csv_text(instance)
            starts[places.start(*cell.key)] = text
    yield from (InputFile(path, text.encode()) for path, text in starts.items())


def code_inputs(view: DatabaseView, filters: Filters) -> tuple[list[InputFile], list[Caution]]:
    """The code of the chosen runs, and what a bundle of them will lack or give away."""
    rows = sorted({cell.key[1] for cell in queries.cell_sizes(view, filters)})
    chosen = [view.configurations[row] for row in rows]
    files: dict[str, InputFile] = {}
    cautions = [caution for found in chosen for caution in _paths_in_identity(found)]
    for folder, found in {code_folder(c): c for c in chosen if "place" in (c.source or {})}.items():
        contents = unchanged_files(found) | stored_code(view.connection, found)
        for path in filter(stays_inside, contents):
            inside = f"{folder}/{local_path(path)}"
            files[inside] = InputFile(inside, contents[path], is_program(path, found))
        if missing := _missing(found, [path for path in contents if stays_inside(path)]):
            cautions.append(f"To make runs of {found.algorithm}, you must supply {missing}.")
    return list(files.values()), [Caution(text) for text in dict.fromkeys(cautions)]


def _missing(configuration: Configuration, paths: list[str]) -> str:
    names = (configuration.source or {})["files"]
    if configuration.origin == "command":
        lacking = [name for name in names if name not in paths]
        return f"{', '.join(lacking)}, with the same content as was used" if lacking else ""
    if not paths:
        return "its code, which is not stored and has changed or gone since"
    return ", ".join(name for name in names if name.endswith((".so", ".pyd")))


def _paths_in_identity(configuration: Configuration) -> list[str]:
    """These cannot be taken out, since the runs would then be other runs."""
    source = configuration.source or {}
    texts = [*source.get("command", ()), *source.get("place", {}).get("files", ())]
    texts += [value for value in configuration.params.values() if isinstance(value, str)]
    return [
        f"The path {path} is part of the identity of {configuration.algorithm}'s runs, so the "
        "bundle shows it. A relative path in the campaign file would avoid that."
        for text in texts
        for path in _FULL_PATH.findall(text)
    ]
