"""The start of a reorganisation, written as a file."""

from pathlib import Path

import numpy as np

from osa_runner.formats.allocation.reader import read_allocation
from osa_runner.formats.instance.reader import parse_instance
from osa_runner.problem.start import Start

SITE = """
NoOfEntities: 3
NoOfRooms: 2
NoOfConstraints: 0
ENTITIES
9 0 1
5 0 1
7 0 1
ROOMS
20 0 2 0
10 0 2 0
"""


def test_a_start_is_written_in_the_files_ids_without_those_who_have_no_room():
    instance, start = parse_instance(SITE, "site"), Start(np.array([1, -1, 0]))
    text = start.csv_text(instance)
    assert text == "entity,room\n9,10\n5,20\n"
    Path("today.csv").write_text(text)
    assert read_allocation(Path("today.csv"), instance, partial=True).tolist() == [1, -1, 0]
