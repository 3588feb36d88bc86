"""A plan's workbook, page and pictures."""

import io
import re
import zipfile
from html import escape
from itertools import combinations

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from named import DEPARTMENT, person, room
from osa_runner.analysis.plan import floors
from osa_runner.analysis.plan.colours import PALETTE, group_colours
from osa_runner.analysis.plan.describing import describe
from osa_runner.analysis.plan.description import Origin
from osa_runner.analysis.plan.page import plan_page
from osa_runner.analysis.plan.workbook import plan_workbook
from osa_runner.analysis.plots.lettering import text_width
from osa_runner.problem.building import Building
from osa_runner.problem.constraints import Weights
from osa_runner.problem.numbering import instance_of
from osa_runner.problem.start import Start
from support import AWKWARD_NAME

AWKWARD = ["=1+1", "{=A1}", "@SUM(A1)", "http://a.example", "<r>a</r>", "_x0041_", AWKWARD_NAME]


def plan_of(building):
    """Everyone stays where they can, and otherwise goes to the first room."""
    instance = instance_of(building, "dept")
    rooms = np.maximum(instance.today, 0)
    return describe(instance, rooms, Weights(), Start(instance.today), Origin())


def crowd(people, rooms, groups, floors):
    return Building(
        tuple(
            person(f"Person {n}" + " long name" * (n % 9), 1, f"G{n % groups}", f"R{n % rooms}")
            for n in range(people)
        ),
        tuple(room(f"R{n}", str(n % floors), 3) for n in range(rooms)),
    )


def sheets_of(content):
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names}


def test_the_workbook_opens_with_the_verdict_and_offers_the_rooms_in_use():
    content, notes = plan_workbook(plan_of(DEPARTMENT), "osa evaluate")
    sheets, archive = sheets_of(content), zipfile.ZipFile(io.BytesIO(content))
    assert list(sheets) == ["Summary", "Plan", "Moves", "Unmet wishes", "Room use", "Floors"]
    assert sheets["Summary"][1][0].startswith("NOT FEASIBLE: this plan breaks 1 must")
    assert sheets["Plan"][:4] == [
        ["Name", "Group", "Room", "Floor", "Today's room", "Change", "Area (m²)"],
        ["Head", "Office", "1.10", "Level 2", "1.10", "", 20],
        ["Clerk 10", "Finance", "007", "G", "007", "", 8],
        ["Clerk 2", "Finance", "1.10", "Level 2", "-1147", "must move", 8],
    ]
    markup = archive.read("xl/worksheets/sheet2.xml").decode()
    assert 'sqref="C2:C7"' in markup and "'Room use'!$A$2:$A$5" in markup
    assert [row[0] for row in sheets["Room use"][1:5]] == ["007", "008", "1.10", "02.03.015B"]
    assert sum(name.endswith(".png") for name in archive.namelist()) == 3
    assert notes == []


def test_names_stay_text_in_both_forms():
    people = tuple(person(name, 1, name, name) for name in AWKWARD)
    plan = plan_of(Building(people, tuple(room(name, AWKWARD_NAME) for name in AWKWARD)))
    content, (page, _) = plan_workbook(plan, "osa evaluate")[0], plan_page(plan)
    assert [row[:3] for row in sheets_of(content)["Plan"][1:]] == [[name] * 3 for name in AWKWARD]
    archive = zipfile.ZipFile(io.BytesIO(content))
    for name in filter(lambda name: "worksheets/sheet" in name, archive.namelist()):
        assert not re.search(rb"<f[ >]|<hyperlink", archive.read(name))
    assert "<img" not in page and "<r>" not in page
    assert f">{escape(AWKWARD_NAME)}</td>" in page


def test_the_page_needs_no_other_file_and_draws_each_floor():
    page, _ = plan_page(plan_of(DEPARTMENT))
    assert re.findall(r'aria-label="(.*?)"', page) == ["Floor -1", "Floor G", "Level 2"]
    assert re.findall(r'(?:src|href)="(.*?)"', page) == ["data:,"]
    assert page.index('class="verdict infeasible"') < page.index("<table")
    for text in ("out of use", "34 of 20 m², overfull", "→ Clerk 2", "+ Visitor"):
        assert f">{text}</text>" in page


def test_lettering_stays_on_the_page_and_never_overlaps():
    pictures, note = floors.floor_pictures(plan_of(crowd(120, 25, 30, 2)))
    assert note == "" and "Floor 0, continued" in [picture.title for picture in pictures]
    for picture in pictures:
        drawing = picture.drawing
        spans = [
            (label.left, label.left + text_width(label.text, label.font), label.baseline)
            for label in drawing.labels
        ]
        assert drawing.width < 7.3 and drawing.height < 9.5
        assert all(right <= drawing.width and low <= drawing.height for _, right, low in spans)
        for (left, right, low), (left2, right2, low2) in combinations(spans, 2):
            assert right <= left2 or right2 <= left or abs(low - low2) >= 8 / 72


@pytest.mark.parametrize(("groups", "named"), [(len(PALETTE), False), (len(PALETTE) + 1, True)])
def test_groups_that_share_a_colour_on_a_floor_are_named(groups, named):
    (picture,), _ = floors.floor_pictures(plan_of(crowd(groups, 4, groups, 1)))
    assert any("(G" in label.text for label in picture.drawing.labels) == named


def test_groups_on_one_floor_get_different_colours_where_they_can():
    plan = plan_of(crowd(36, 36, 36, 3))
    colours = group_colours(plan)
    assert len({(one.floor, colours[one.group]) for one in plan.people}) == 36


def test_the_pictures_of_a_large_building_stop_and_say_so(monkeypatch):
    monkeypatch.setattr(floors, "MOST_DRAWN", 12)
    page, (note,) = plan_page(plan_of(crowd(10, 10, 1, 2)))
    assert note.startswith("The pictures stop after 6 of the 10 rooms, on floor 1.")
    assert note in page


def test_a_letter_that_the_font_lacks_is_reported():
    _, (note,) = plan_workbook(plan_of(Building((person("講", 1, "", "1"),), (room("1"),))), "")
    assert "font lacks letters such as 講" in note
