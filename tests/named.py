"""Buildings with names, made without a workbook."""

from hypothesis import strategies as st

from osa_runner.formats.instance.writer import instance_text
from osa_runner.problem.building import Building, Person, Room, Wish
from osa_runner.problem.constraints import Kind, Operand
from osa_runner.problem.numbering import instance_of
from osa_runner.problem.units import AREA_SCALE, COST_SCALE


def person(name, area=1, group="", room=""):
    return Person(name, round(area * AREA_SCALE), group, room)


def room(name, floor="G", capacity=1, neighbours=(), in_use=True):
    return Room(name, floor, round(capacity * AREA_SCALE), tuple(neighbours), in_use)


def wish(who, kind, other="", must=False, weight=None, place=""):
    cost = None if weight is None else round(weight * COST_SCALE)
    return Wish(who, kind, other, must, cost, place)


def written(building, path):
    """Save it in the numbered format with names, which every command reads."""
    path.write_text(instance_text(instance_of(building, path.stem)), encoding="utf-8")
    return path


def allocation_of(instance, rooms):
    """The allocation for a dict of rooms' names by people's names."""
    names = instance.names
    return instance.allocation_from(
        {names.entities.index(who): names.rooms.index(where) for who, where in rooms.items()}
    )


DEPARTMENT = Building(
    people=(
        person("Head", 20, "Office", "1.10"),
        person("Clerk 10", 8, "Finance", "007"),
        person("Clerk 2", 8, "Finance", "-1147"),
        person("Bursar", 12, "Finance", "007"),
        person("Lecturer", 12, "Teaching", "02.03.015B"),
        person("Visitor", 6),
    ),
    rooms=(
        room("007", "G", 28, ["008"]),
        room("008", "G", 12),
        room("1.10", "Level 2", 20, ["02.03.015B"]),
        room("02.03.015B", "Level 2", 10),
        room("-1147", "-1", 9, in_use=False),
    ),
    wishes=(
        wish("Head", Kind.NOT_SHARING, must=True, place="Wishes, row 2"),
        wish("Finance", Kind.NEARBY, weight=25, place="Wishes, row 3"),
        wish("Lecturer", Kind.ADJACENCY, "Head", place="Wishes, row 4"),
    ),
)
"""It has a newcomer, someone in a room that is out of use, and a group's wish with a weight."""


@st.composite
def buildings(draw, people=5, rooms=3, wishes=6):
    """Small ones, with groups, own weights, today's rooms, and one more room that is out of use."""
    open_names = [f"R{number}" for number in range(draw(st.integers(1, rooms)))]
    names = [*open_names, "Shut"]
    by_seats = draw(st.booleans())
    size = st.just(1) if by_seats else st.sampled_from([1, 2.5, 4])
    everyone = [
        person(
            f"P{number}",
            draw(size),
            draw(st.sampled_from(["", "A", "B"])),
            draw(st.sampled_from(["", *names])),
        )
        for number in range(draw(st.integers(1, people)))
    ]
    who = st.sampled_from(sorted({p.name for p in everyone} | {p.group for p in everyone} - {""}))
    operand = {Operand.ENTITY: who, Operand.ROOM: st.sampled_from(open_names), None: st.just("")}
    rows = [
        wish(
            draw(operand[kind.operands.subject]),
            kind,
            draw(operand[kind.operands.target]),
            draw(st.integers(0, 4)) == 4,
            draw(st.sampled_from([None, 0, 3, 70.5])),
        )
        for kind in draw(st.lists(st.sampled_from(Kind), max_size=wishes))
    ]
    places = [
        room(
            name,
            draw(st.sampled_from(["G", "1"])),
            draw(st.integers(1, 5)),
            draw(st.lists(st.sampled_from(names), max_size=1)),
            in_use=name != "Shut",
        )
        for name in names
    ]
    return Building(tuple(everyone), tuple(places), tuple(rows), by_seats)
