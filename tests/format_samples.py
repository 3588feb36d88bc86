"""A small instance for the tests of file formats."""

from osa_runner.problem.instance_file import parse_instance

CLEAN = """\
NoOfEntities: 4
NoOfRooms: 3
NoOfFloors: 2
NoOfConstraints: 5
NoOfHardConstraints: 2
NoOfSoftConstraints: 3

ENTITIES
1 0 12.5
2 0 8
5 1 20.25
7 1 6

ROOMS
10 0 21 1 20
20 0 19.5 2 10 30
30 1 7 1 20

CONSTRAINTS
1 0 0 5 20
2 3 1 10 -1
3 6 1 7 -1
4 7 0 1 5
6 9 0 2 7
"""

SMALL = parse_instance(CLEAN, "small")


def edited(old, new, text=CLEAN):
    """`text` with its one occurrence of `old` replaced."""
    assert text.count(old) == 1, old
    return text.replace(old, new)
