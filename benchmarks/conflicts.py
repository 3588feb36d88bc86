"""How long the search of `osa explain` takes, on feasible buildings and on planted conflicts.

python -m benchmarks.conflicts [INSTANCE ...]
"""

from __future__ import annotations

import itertools
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from osa_runner.catalog.resolve import resolve_one
from osa_runner.problem.building import Building, Person, Room, Wish
from osa_runner.problem.constraints import Kind
from osa_runner.problem.instance import Instance
from osa_runner.problem.numbering import instance_of
from osa_runner.problem.start import Start
from osa_runner.problem.units import AREA_SCALE
from osa_runner.solvers.conflicts.annealing import Clock
from osa_runner.solvers.conflicts.search import find_conflict

SIZES = (200, 1500)
SECONDS = 60
ROOMS_ON_FLOOR, SEATS, GROUP_SIZE = 25, (1, 2, 2, 3, 4), 10

Case = tuple[str, Instance, Start | None]


def department(people: int) -> Building:
    """Corridors with a fifth more seats than people. Each group must be on one floor."""
    rooms = [
        Room(
            f"R{number}",
            str(number // ROOMS_ON_FLOOR),
            SEATS[number % len(SEATS)] * AREA_SCALE,
            (f"R{number - 1}",) if number % ROOMS_ON_FLOOR else (),
        )
        for number in range(people // 2)
    ]
    by_floor = itertools.groupby(rooms, key=lambda room: room.floor)
    seats = [
        seat
        for _, floor in by_floor
        for seat in [r.name for r in floor for _ in range(r.capacity // AREA_SCALE)][:-GROUP_SIZE]
    ]
    staff = [Person(f"P{n}", AREA_SCALE, f"G{n // GROUP_SIZE}", seats[n]) for n in range(people)]
    wishes = [Wish(f"G{n}", Kind.NEARBY, must=True) for n in range(people // GROUP_SIZE)]
    wishes += [Wish(f"P{n}", Kind.NOT_SHARING, must=True) for n in range(0, people, GROUP_SIZE)]
    return Building(tuple(staff), tuple(rooms), tuple(wishes), by_seats=True)


def named_cases(people: int) -> Iterator[Case]:
    """The department, and the conflicts that planners meet most."""
    base = department(people)

    def case(label: str, *wishes: Wish, building: Building = base) -> Case:
        musts = tuple(replace(wish, must=True) for wish in wishes)
        instance = instance_of(replace(building, wishes=building.wishes + musts), label)
        return f"{people} people, {label}", instance, None

    def alone(count: int) -> Iterator[Wish]:
        return (Wish(f"P{n}", Kind.NOT_SHARING) for n in range(count))

    yield case("feasible")
    rooms = tuple(replace(room, in_use=n < people * 2 // 5) for n, room in enumerate(base.rooms))
    yield case("too few seats", building=replace(base, rooms=rooms))
    yield case("more alone than rooms", *alone(people * 3 // 5))
    yield case("alone wastes seats", *alone(people * 2 // 5))
    yield case("too many on one floor", *(Wish(f"G{n}", Kind.NEARBY, "P0") for n in range(7)))
    yield case("too many next to one", Wish("G3", Kind.ADJACENCY))
    together = (Wish(f"G{n}", Kind.NEARBY, "P0") for n in range(3))
    pairs = itertools.combinations_with_replacement(range(3), 2)
    apart = (Wish(f"G{one}", Kind.NOT_SAME_ROOM, f"G{other}") for one, other in pairs)
    yield case("30 apart on one floor", *together, *apart)
    label, instance, _ = case("too few moves")
    assert instance.today is not None
    yield label, instance, Start(instance.today, 0, people // 40)


def numbered_cases(instance: Instance) -> Iterator[Case]:
    """The instance, and then with more people next to one than any room has neighbours."""
    yield instance.name, instance, None
    count = int(np.diff(instance.neighbours[0]).max()) + 2
    chosen = np.random.default_rng(0).choice(instance.entities, count, replace=False).tolist()
    rows = [(Kind.NOT_SHARING, entity, -1) for entity in chosen]
    rows += [(Kind.ADJACENCY, entity, chosen[0]) for entity in chosen[1:]]
    kind, subject, target = np.array(rows, np.int64).T
    planted = replace(
        instance.numbered,
        constraint_ids=np.arange(instance.constraints + len(rows)),
        kind=np.append(instance.kind, kind),
        hard=np.append(instance.hard, np.ones(len(rows), np.bool_)),
        subject=np.append(instance.subject, subject),
        target=np.append(instance.target, target),
    )
    yield f"{instance.name}, planted", planted, None


def main(names: Sequence[str]) -> None:
    """Print a line for each case, with its CPU time."""
    cases = [numbered_cases(resolve_one(name)) for name in names] or map(named_cases, SIZES)
    for label, instance, start in itertools.chain.from_iterable(cases):
        before = time.process_time()
        found = find_conflict(instance, start, Clock(SECONDS))
        result = "undecided" if found.allocation is None else "feasible"
        if found.conflict:
            result = f"{len(found.conflict)} conflict{'' if found.minimal else ', not minimal'}"
        print(f"{label:40} {result:28} {time.process_time() - before:6.2f} s", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
