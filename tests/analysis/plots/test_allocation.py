"""What the picture of an allocation draws, for a building small enough to work out by hand."""

from pathlib import Path

import pytest
from matplotlib.transforms import Bbox

import osa_runner as api
from osa_runner.analysis.plots import occupancy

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


def texts(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def rooms(figure):
    """By heading: the texts in the room's box, and the shares of it that are used and overused."""
    (axes,) = figure.axes
    layers = {
        c.get_label(): [path.get_extents() for path in c.get_paths()] for c in axes.collections
    }
    headings = [text for text in texts(figure) if text.startswith("room")]
    found = {}
    for heading, used, walls, over in zip(
        headings, layers["used"], layers["underuse"], layers["overuse"], strict=True
    ):
        box = Bbox.union([walls, over])
        inside = [text.get_text() for text in axes.texts if box.contains(*text.get_position())]
        found[heading] = (
            inside,
            round(used.width / walls.width, 3),
            round(over.width / walls.width, 3),
        )
    return found


def listed(figure):
    lists = (text for text in figure.axes[0].texts if (text.get_gid() or "").startswith("broken"))
    return [line for text in lists for line in text.get_text().splitlines()]


def test_each_room_shows_its_occupants_its_load_and_the_broken_constraints():
    figure = api.plot("allocation", run_id=add_run((101, 101, 201), "crowded"))
    assert rooms(figure) == {
        "room 101: 13.5/10": (["11, 12", "#22! #23 #25"], 1, 0.35),
        "room 102: 0/8": ([], 0, 0),
        "room 201: 4/9": (["13", "#21 #23"], 0.444, 0),
    }
    assert listed(figure) == [
        "#22! not sharing: 11 in room 101",
        "#21 allocation to room 102: 13 in room 201",
        "#23 nearby: 12 in room 101, 13 in room 201",
        "#25 capacity: room 101",
    ]
    # Underuse 8 + 5, overuse 2 * 3.5, and soft constraints 20 + 10 + 10.
    assert texts(figure)[0] == "building, by crowded with seed 0: penalty 60, 1 hard violation"


def test_a_chosen_floor_lists_only_the_constraints_that_touch_it():
    figure = api.plot("allocation", run_id=add_run((101, 101, 201), "crowded"), floors=[2])
    assert list(rooms(figure)) == ["room 201: 4/9"]
    assert [line.split()[0] for line in listed(figure)] == ["#21", "#23"]


def test_without_a_run_the_best_is_drawn_whatever_the_order_of_storing():
    add_run((101, 101, 201), "crowded")
    add_run((101, 101, 102), "tied")
    add_run((101, 101, 102), "better")
    add_run((201, 201, 201), "worse")
    assert "by better" in texts(api.plot("allocation"))[0]


def test_long_labels_stay_in_their_rooms_at_a_chosen_size(monkeypatch):
    monkeypatch.setattr(occupancy, "entity_label", lambda _, e: f"Dr $Wolfeschlegel$ the {e}th")
    figure = api.plot("allocation", run_id=add_run((101, 101, 101), "crowded"), size="3.3x2.5")
    (axes,) = figure.axes
    (names,) = [text for text in axes.texts if text.get_text().startswith("Dr")]
    used, _, over = (layer.get_paths()[0].get_extents() for layer in axes.collections[:3])
    box = axes.transData.transform_bbox(Bbox.union([used, over]))
    assert names.get_text().count("Dr") == 3
    assert box.count_contains(names.get_window_extent().corners()) == 4


def test_a_small_figure_gives_up_its_areas_and_its_list_before_its_rooms():
    run = add_run((101, 101, 201), "crowded")
    figure = api.plot("allocation", run_id=run, size="3.3x1.6")
    assert list(rooms(figure)) == ["room 101", "room 102", "room 201"] and not listed(figure)
    with pytest.raises(api.OsaError, match="too small for 3 rooms"):
        api.plot("allocation", run_id=run, size="3.3x1")


def test_a_reorganisation_shows_its_moves_and_its_components_add_up():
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
    assert "infeasible" in figure.axes[0].get_xlabel()
    occupants = [inside[:1] for inside, *_ in rooms(api.plot("allocation")).values()]
    assert occupants == [["11 (from room 102), 12"], [], ["13 (from room 102)"]]
