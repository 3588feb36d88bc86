"""Flags that change a score take effect, and a narrow terminal loses no number."""

import os
import re
from pathlib import Path

import pytest

from made_up import store
from support import osa, osa_json

SITE = """
NoOfEntities: 2
NoOfRooms: 1
NoOfConstraints: 1
ENTITIES
0 0 6
1 0 9
ROOMS
0 0 10 0
CONSTRAINTS
0 6 0 1 -1
"""


def test_weights_on_the_command_line_change_the_score():
    Path("site.txt").write_text(SITE)
    Path("plan.csv").write_text("entity,room\n0,0\n1,0\n")
    weights = ("--weight", "overuse=1.5", "--weight", "not_sharing=7")
    score = osa_json("evaluate", "site.txt", "plan.csv", *weights)
    assert (score["space_penalty"], score["soft_penalty"]) == (5 * 1.5, 7)
    refused = osa("evaluate", "site.txt", "plan.csv", "--weight", "overuse=1,5", status=2)
    assert "takes one number" in refused.stderr


@pytest.mark.slow
def test_a_wide_table_in_a_narrow_terminal_keeps_each_mean_under_its_algorithm():
    means = {f"a-long-name-{number:02}": 7001 + number for number in range(12)}
    for name, mean in means.items():
        store(name, [mean])
    printed = osa("compare", "--wide", env=os.environ | {"COLUMNS": "50"}).stdout
    name_of = dict(re.findall(r"^ *([A-Z]) = (\S+)$", printed, re.MULTILINE))
    letters = re.findall(r"\b[A-Z]\b", " ".join(re.findall(r"(?m)^ *instance .*", printed)))
    figures = re.findall(r"\b7\d{3}\b", printed)
    shown = {name_of[letter]: int(figure) for letter, figure in zip(letters, figures, strict=True)}
    assert shown == means
