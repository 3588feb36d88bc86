"""Draw the picture that opens the README: python docs/make_figure.py

Every number in it comes from the files in `example/` and from the score that they get.
"""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import osa_runner
from osa_runner.formats.instance.reader import parse_instance
from osa_runner.problem.units import AREA_SCALE

EXAMPLE = Path(__file__).parent / "example"
PERSON, WASTE, OVERUSE, WISH = "#cfe6f5", "#666666", "#c44e00", "#0072b2"
GAP = 6
"""Between rooms, in square metres: a width in the picture stands for an area."""


def figure() -> Figure:
    """Each room is a box as wide as its capacity, and each person a block as wide as their area."""
    instance = parse_instance((EXAMPLE / "office.txt").read_text(), "office")
    rows = (EXAMPLE / "today.csv").read_text().split()[1:]
    room_of = [int(row.split(",")[1]) for row in rows]
    score = osa_runner.evaluate(EXAMPLE / "office.txt", room_of)
    assert score["soft_violations_by_kind"] == {"same_room": 1}
    overuse_factor = (score["space_penalty"] - score["underuse"]) / score["overuse"]

    picture = Figure(figsize=(9, 2.9), layout="constrained")
    axes = picture.subplots()

    def write(x, y, text, **style):
        axes.text(x, y, text, ha="center", va="center", fontsize=11, **style)

    def box(left, right, **style):
        axes.add_patch(Rectangle((left, 0), right - left, 1, **style))

    left, centres = 0.0, {}
    for room, capacity in enumerate(instance.capacity / AREA_SCALE):
        filled, wall = left, left + capacity
        for person, area in enumerate(instance.area / AREA_SCALE):
            if room_of[person] == room:
                box(filled, filled + area, facecolor=PERSON, edgecolor="white", linewidth=3)
                centres[person] = (filled + min(filled + area, wall)) / 2
                write(centres[person], 0.5, f"Person\n{person}\n{area:g} m²")
                filled += area
        if (spare := wall - filled) > 0:
            box(filled, wall, fill=False, hatch="///", edgecolor=WASTE, linewidth=0)
            text = f"{spare:g} m² wasted:\n{spare:g} points"
            write((filled + wall) / 2, -0.35, text, color=WASTE)
        elif spare < 0:
            box(wall, filled, facecolor=OVERUSE, alpha=0.7)
            text = f"{-spare:g} m² overfull:\n{-spare * overuse_factor:g} points"
            write((filled + wall) / 2, -0.35, text, color=OVERUSE)
        box(left, wall, fill=False, linewidth=2)
        axes.text(left, 1.08, f"Room {room}: {capacity:g} m²", fontsize=11, weight="bold")
        left = wall + GAP

    (wish,) = (~instance.hard).nonzero()[0]
    one, other = int(instance.subject[wish]), int(instance.target[wish])
    a, b = centres[one], centres[other]
    axes.plot([a, a, b, b], [-0.04, -0.75, -0.75, -0.04], color=WISH, linestyle="--")
    text = f"Persons {one} and {other} wish to share a room: {score['soft_penalty']:g} points"
    write((a + b) / 2, -0.93, text, color=WISH)
    total = f"Penalty: {score['penalty']:g} points"
    axes.text(0, -0.93, total, fontsize=13, va="center", weight="bold")
    axes.set(xlim=(-1, left - GAP + 1), ylim=(-1.1, 1.3))
    axes.set_axis_off()
    return picture


if __name__ == "__main__":
    figure().savefig(EXAMPLE / "office.png", dpi=110, metadata={"Software": None})
