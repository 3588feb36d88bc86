"""A small instance and an allocation, for the tests of file formats."""

from osa_runner.formats.instance.reader import parse_instance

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

# One allocation of it: as room indices, and in each layout.
ROOMS = [0, 0, 1, 2]
BARE = "1,10\n2,10\n5,20\n7,30\n"
CSV = "entity,room\n" + BARE
COURSE = "0\n2.25 1.5 0.75\n10 0.5 0 2 1 2\n20 0 0.75 1 5\n30 1 0 1 7\n"
REPORT = """\
entities  rooms
1\t10
2\t10
5\t20
7\t30

Iteration: -1
Total Penalty: 3
Space Misuse Penalty: 3
Soft Constraint Violation Penalty: 0
No. of hard constraints violated: 0

roomid space used space left
10\t20.5\t0.5
20\t20.25\t-0.75
30\t6\t1

constraint id  status
1\tsatisfied
2\tsatisfied
3\tsatisfied
4\tsatisfied
6\tsatisfied
"""


def edited(old, new, text=CLEAN):
    """`text` with its one occurrence of `old` replaced."""
    assert text.count(old) == 1, old
    return text.replace(old, new)
