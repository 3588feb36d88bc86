"""Reading a large workbook, and planning a department: python -m benchmarks.workbook"""

from __future__ import annotations

import random
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import xlsxwriter
from python_calamine import CalamineWorkbook

from benchmarks.common import measure, report, scratch
from osa_runner.catalog.instance_paths import read_instance_at
from osa_runner.formats.workbook.findings import WorkbookError

PEOPLE, ROOMS, WISHES = 5000, 6000, 5000
GROUP_SIZE, ROOMS_ON_FLOOR = 20, 200
REPEATS = 3
UNEVEN = ("-S", 0.6, "-V", 0.4, "-P", 0.15, "-N", 0.15)
"""No plan of such a building is perfect, so the search uses its whole budget."""


def write_workbook(path: Path, person_in_wishes: str) -> Path:
    """Everyone has a room today, and each room lists two neighbours."""
    rng = random.Random(0)
    rooms = [f"{room // ROOMS_ON_FLOOR}.{room % ROOMS_ON_FLOOR:03}" for room in range(ROOMS)]
    tables: dict[str, list[list[object]]] = {
        "People": [["name", "area", "group", "room"]],
        "Rooms": [["name", "floor", "area", "neighbours"]],
        "Wishes": [["who", "wish", "with", "must", "weight"]],
    }
    for person in range(PEOPLE):
        group = f"Team {person // GROUP_SIZE}"
        tables["People"].append(
            [f"Lecturer {person}", rng.randint(12, 40) / 2, group, rooms[person]]
        )
    for room, name in enumerate(rooms):
        neighbours = f"{rooms[room - 1]}; {rooms[(room + 1) % ROOMS]}"
        tables["Rooms"].append([name, room // ROOMS_ON_FLOOR, rng.randint(16, 60) / 2, neighbours])
    for wish in range(WISHES):
        who, other = f"{person_in_wishes} {wish}", f"Lecturer {(wish + 1) % PEOPLE}"
        kind = rng.choice(["same room", "next to", "same floor"])
        tables["Wishes"].append([who, kind, other, "no", rng.randint(1, 50)])
    with xlsxwriter.Workbook(path) as workbook:
        for title, rows in tables.items():
            sheet = workbook.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def calamine_alone(path: Path) -> None:
    """Load every cell's value, and check nothing."""
    workbook = CalamineWorkbook.from_path(path)
    for name in workbook.sheet_names:
        workbook.get_sheet_by_name(name).to_python()


def cpu_seconds(read: Callable[[Path], object], path: Path) -> float:
    """The least of a few tries."""
    times = []
    for _ in range(REPEATS):
        started = time.process_time()
        with suppress(WorkbookError):
            read(path)
        times.append(time.process_time() - started)
    return min(times)


def planning_seconds(people: int) -> float:
    """The whole command that makes a plan's workbook, once the kernels are compiled."""
    measure("instances", "generate", "--entities", people, *UNEVEN, "-o", "department.txt")
    measure("instances", "convert", "department.txt", "department.xlsx")
    measure("solve", "department.xlsx", "--iterations", 1000, "-o", "plan.xlsx")
    return measure("solve", "department.xlsx", "-o", "plan.xlsx").seconds


def main() -> None:
    """Print every measurement."""
    with scratch():
        sound = write_workbook(Path("sound.xlsx"), "Lecturer")
        misspelt = write_workbook(Path("misspelt.xlsx"), "Lecterer")
        whole = measure("instances", "list", sound).seconds
        ours = cpu_seconds(read_instance_at, sound)
        report(f"{PEOPLE:,} people, {ROOMS:,} rooms, {WISHES:,} wishes: reading, s", ours, high=5)
        report("  divided by calamine's time", ours / cpu_seconds(calamine_alone, sound))
        report("  `osa instances list` with start-up, s", whole, high=5)
        refusal = cpu_seconds(read_instance_at, misspelt)
        report("  refusing it with a misspelt name in every wish, s", refusal, high=5)
        report("200 people: `osa solve -o plan.xlsx`, s", planning_seconds(200), high=10)


if __name__ == "__main__":
    main()
