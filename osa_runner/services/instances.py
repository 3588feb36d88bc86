"""`osa instances list`, `check` and `fetch`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, TypedDict

from osa_runner.catalog import fetch
from osa_runner.catalog.instance_paths import instance_name, read_instance_at
from osa_runner.catalog.resolve import available, bundled, fetched, find_files
from osa_runner.errors import InputError, OsaError
from osa_runner.problem.check import infeasibility_reasons
from osa_runner.problem.units import AREA_SCALE
from osa_runner.store.columns import RowSet, columns_of


class InstanceRow(TypedDict):
    """The size of one instance."""

    instance: Annotated[str, "The instance's name, which is its file's name without the suffix."]
    entities: Annotated[int, "How many entities it has."]
    rooms: Annotated[int, "How many rooms it has."]
    floors: Annotated[int, "How many floors have a room."]
    hard: Annotated[int, "How many hard constraints it has."]
    soft: Annotated[int, "How many soft constraints it has."]
    entity_area: Annotated[float, "The area that all the entities need."]
    room_area: Annotated[float, "The capacity of all the rooms."]
    location: Annotated[str, "`bundled`, `fetched`, or the path of its file."]


class CheckRow(TypedDict):
    """The check of one instance's file."""

    instance: Annotated[str, "The instance's name."]
    file: Annotated[str, "The path of its file."]
    status: Annotated[
        str, "`ok`, `unreadable`, or `infeasible` if its hard constraints cannot all hold."
    ]
    faults: Annotated[list[str], "Why it is unreadable or infeasible."]


@dataclass(frozen=True)
class FetchResult:
    """The public instances, in the user's cache."""

    folder: Path
    count: int
    notes: tuple[str, ...]


def list_instances(patterns: Sequence[str]) -> RowSet[InstanceRow]:
    """The instances that the patterns match; with no pattern, those bundled and fetched."""
    locations = dict.fromkeys(bundled().values(), "bundled")
    locations |= dict.fromkeys(fetched().values(), "fetched")
    paths = find_files(patterns) if patterns else available().values()
    rows = [_sizes(path, locations.get(path, str(path))) for path in paths]
    return RowSet(columns_of(InstanceRow), rows)


def check_instances(patterns: Sequence[str]) -> RowSet[CheckRow]:
    """Read each file, and look for hard constraints that contradict each other."""
    return RowSet(columns_of(CheckRow), [_checked(path) for path in find_files(patterns)])


def fetch_instances(source: str | None) -> FetchResult:
    """Get the public instances from a folder or a base URL, or else from their published copy."""
    paths = fetch.fetch(source)
    credit = "They are by Landa-Silva (2003) and by Ülker and Landa-Silva (2011); please cite them."
    return FetchResult(paths[0].parent, len(paths), (credit,))


def _sizes(path: Path, location: str) -> InstanceRow:
    instance = read_instance_at(path)
    hard = int(instance.hard.sum())
    return InstanceRow(
        instance=instance.name,
        entities=instance.entities,
        rooms=instance.rooms,
        floors=instance.floors,
        hard=hard,
        soft=instance.constraints - hard,
        entity_area=int(instance.area.sum()) / AREA_SCALE,
        room_area=int(instance.capacity.sum()) / AREA_SCALE,
        location=location,
    )


def _checked(path: Path) -> CheckRow:
    try:
        faults = infeasibility_reasons(read_instance_at(path))
        status = "infeasible" if faults else "ok"
    except OsaError as error:
        faults = error.messages() if isinstance(error, InputError) else [f"{path}: {error}"]
        status = "unreadable"
    return CheckRow(instance=instance_name(path), file=str(path), status=status, faults=faults)
