"""`osa instances convert`: an instance in another format."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, TypedDict

from osa_runner.catalog.resolve import resolve_one
from osa_runner.errors import Caution, encodable
from osa_runner.files import write_text
from osa_runner.formats.instance.writer import instance_text
from osa_runner.formats.workbook.writing.invented_names import with_invented_names
from osa_runner.formats.workbook.writing.writer import check_new, write_building
from osa_runner.paths import PathLike, user_path
from osa_runner.problem.instance import Instance


@dataclass(frozen=True, kw_only=True)
class ConvertRequest:
    """What to convert, and the new file, whose name says the format."""

    instance: str
    file: PathLike
    numbered: bool = False
    """Whether to keep only what the numbered rows can say."""


class ConvertedRow(TypedDict):
    """An instance that was written in another format."""

    file: Annotated[str, "The path of the new file or folder."]
    entities: Annotated[int, "How many entities it has."]
    rooms: Annotated[int, "How many rooms it has in use."]
    constraints: Annotated[int, "How many constraints it has. A group's wish stands for several."]


@dataclass(frozen=True)
class ConvertResult:
    """What was written."""

    row: ConvertedRow
    notes: tuple[str, ...]


def convert(request: ConvertRequest) -> ConvertResult:
    """Write the instance to a file or a folder that does not exist yet."""
    path = user_path(request.file)
    suffix = check_new(path, (".xlsx", ".txt"))
    instance = resolve_one(request.instance)
    notes: list[str] = []
    if request.numbered:
        notes += _losses(instance)
        instance = instance.numbered
    if suffix == ".txt":
        write_text(path, instance_text(instance))
        if instance.names:
            notes.append("Its last section keeps the names. For other programs, add `numbered`.")
    elif instance.names:
        write_building(instance.names.building, path)
    else:
        write_building(with_invented_names(instance), path)
        notes.append("Its names are made from the ids, as in 'Room 5'. Constraints lose their ids.")
    row = ConvertedRow(
        file=encodable(str(path)),
        entities=instance.entities,
        rooms=instance.rooms,
        constraints=instance.constraints,
    )
    return ConvertResult(row, tuple(notes))


def _losses(instance: Instance) -> Iterator[str]:
    """What the numbered rows cannot say. Whatever changes a score is a caution."""
    if instance.names:
        yield "The names are left out. People and rooms are numbered from 0 in order of name."
    if instance.own_weight is not None:
        yield Caution("the weights of single wishes are left out, so scores may differ")
    if instance.today is not None:
        yield Caution("today's rooms are left out, so moves cost nothing")
