"""What the picture of an allocation draws, for a building small enough to work out by hand."""

from pathlib import Path

import pytest

import osa_runner as api

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")

# No id equals its index, so that a figure which mixes them up is caught.
BUILDING = """
NoOfEntities: 3
NoOfRooms: 3
NoOfConstraints: 5
ENTITIES
11 0 6
12 0 7.5
13 0 4
ROOMS
101 1 10 1 102
102 1 8 1 101
201 2 9 0
CONSTRAINTS
21 0 0 13 102
22 6 1 11 -1
23 8 0 12 13
24 4 1 11 12
25 3 0 101 -1
"""


def add_run(rooms, algorithm):
    """Store a run that puts the entities 11, 12 and 13 in these rooms, and give its id."""
    rows = [f"{entity},{room}\n" for entity, room in zip((11, 12, 13), rooms, strict=True)]
    Path("building.txt").write_text(BUILDING)
    Path("rooms.csv").write_text("".join(["entity,room\n", *rows]))
    return api.import_runs("building.txt", "rooms.csv", algorithm).id.item()


def bars(axes):
    """The capacity, the area used within it, and the overuse that are drawn for each room."""
    rooms = [label.get_text() for label in axes.get_xticklabels()]
    heights = [[bar.get_height() for bar in layer] for layer in axes.containers]
    return dict(zip(rooms, zip(*heights, strict=True), strict=True))


def marks(axes):
    """The constraint ids that stand above each room."""
    rooms = [label.get_text() for label in axes.get_xticklabels()]
    return {rooms[text.get_position()[0]]: text.get_text().split() for text in axes.texts}


def listed(figure):
    return [text.get_text() for text in figure.texts if text.get_text()[0].isdigit()]


def test_each_floor_shows_its_rooms_loads_and_the_broken_constraints():
    run = add_run((101, 101, 201), "crowded")
    figure = api.plot("allocation", run_id=run)
    assert {axes.get_ylabel(): bars(axes) for axes in figure.axes} == {
        "floor 1: area": {"101": (10, 10, 3.5), "102": (8, 0, 0)},
        "floor 2: area": {"201": (9, 4, 0)},
    }
    assert [marks(axes) for axes in figure.axes] == [
        {"101": ["22!", "23", "25"]},
        {"201": ["21", "23"]},
    ]
    assert listed(figure) == [
        "22!  not sharing: entity 11 in room 101",
        "21  allocation to room 102: entity 13 in room 201",
        "23  nearby: entities 12 in room 101, 13 in room 201",
        "25  capacity: room 101",
    ]
    # Underuse 8 + 5, overuse 2 * 3.5, and soft constraints 20 + 10 + 10.
    title = figure.texts[0].get_text()
    assert title.startswith(f"building, run {run} by crowded: penalty 60, 1 hard violation")


def test_a_chosen_floor_lists_only_the_constraints_that_touch_it():
    figure = api.plot("allocation", run_id=add_run((101, 101, 201), "crowded"), floors=[2])
    assert [list(bars(axes)) for axes in figure.axes] == [["201"]]
    assert [line.split()[0] for line in listed(figure)] == ["21", "23"]


def test_without_a_run_the_best_is_drawn():
    add_run((101, 101, 201), "crowded")
    best = add_run((101, 101, 102), "better")
    add_run((201, 201, 201), "worse")
    assert f"run {best} by better" in api.plot("allocation").texts[0].get_text()


def test_the_components_of_a_reorganisation_add_up_to_its_penalty():
    Path("building.txt").write_text(BUILDING)
    Path("today.csv").write_text("entity,room\n11,102\n12,101\n13,102\n")
    Path("plan.csv").write_text("entity,room\n11,101\n12,101\n13,201\n")
    api.import_runs("building.txt", "plan.csv", start="today.csv", params={"move_penalty": 3})
    figure = api.plot("components")
    names = [text.get_text() for text in figure.legends[0].get_texts()]
    widths = [bar.get_width() for bar in figure.axes[0].patches]
    parts = {"underuse": 13, "overuse, weighted": 7, "soft constraints": 40, "moves": 6}
    assert dict(zip(names, widths, strict=True)) == parts
    assert api.runs().penalty.tolist() == [sum(widths)]
    assert all(bar.get_hatch() for bar in figure.axes[0].patches), "the run is infeasible"
