"""One allocation, floor by floor."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import assert_never

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from osa_runner.analysis.plots.canvas import BLUE, GREY, VERMILION
from osa_runner.analysis.text import plain_text
from osa_runner.errors import OsaError, plural, warn
from osa_runner.problem.constraints import Kind, Operand
from osa_runner.problem.evaluate import room_loads, violated
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.units import AREA_SCALE
from osa_runner.store.stored_run import StoredRun

_ACROSS, _MAX_STRIPS, _MAX_LISTED = 40, 14, 90
_WIDTH, _STRIP = 12.0, 1.75


def building(run: StoredRun, floors: Sequence[int]) -> Figure:
    """Each room's load against its capacity, and the broken constraints that touch it."""
    instance, allocation, row = run.instance, run.allocation, run.row
    if allocation is None:
        raise OsaError(f"run {row['id']} failed, so it has no allocation")
    strips = _strips(instance, floors)
    shown = {int(room) for _, rooms in strips for room in rooms}
    marks, lines = defaultdict(list), []
    broken = np.flatnonzero(violated(instance, allocation))
    for index in broken[np.argsort(~instance.hard[broken], kind="stable")]:
        touched, text = _described(instance, allocation, index)
        for room in touched:
            marks[room].append(
                f"{instance.constraint_ids[index]}{'!' * bool(instance.hard[index])}"
            )
        if shown & touched:
            lines.append(text)
    if len(lines) > _MAX_LISTED:
        lines[_MAX_LISTED - 1 :] = [f"and {len(lines) - _MAX_LISTED + 1} more"]
    deep = -(-len(lines) // 3)
    height = 0.75 + _STRIP * len(strips) + 0.45 + 0.155 * deep
    figure = Figure(figsize=(_WIDTH, height))
    loads = room_loads(instance, allocation)
    for number, (floor, rooms) in enumerate(strips):
        bottom = height - 0.6 - _STRIP * (number + 1) + 0.3
        axes = figure.add_axes((0.06, bottom / height, 0.93, (_STRIP - 0.45) / height))
        _draw(axes, instance, loads, rooms, marks)
        axes.set_ylabel(f"floor {floor}: area")
    state = "feasible" if row["feasible"] else plural(row["hard_violations"] or 0, "hard violation")
    title = f"{row['instance']}, run {row['id']} by {row['algorithm']}: "
    title += f"penalty {plain_text(row['penalty'])}, {state}"
    figure.text(0.01, 1 - 0.3 / height, title, size=11)
    handles = [
        Patch(facecolor=BLUE, label="used"),
        Patch(facecolor="white", edgecolor=GREY, label="underuse"),
        Patch(facecolor=VERMILION, edgecolor="white", hatch="////", label="overuse"),
    ]
    figure.legend(handles=handles, loc="upper right", ncols=3)
    heading = (
        "Broken constraints. Their ids stand above the rooms that they touch; ! marks a hard one."
    )
    top = 0.155 * deep + 0.15
    figure.text(
        0.01,
        1 - 0.5 / height,
        "Any bar that is too tall is scaled down, and has its areas written inside.",
        size=8,
        color=GREY,
    )
    figure.text(0.06, (top + 0.1) / height, heading if lines else "No constraint is broken here.")
    for number, text in enumerate(lines):
        column, line = divmod(number, deep)
        figure.text(0.06 + 0.315 * column, (top - 0.155 * (line + 0.7)) / height, text, size=7.5)
    return figure


def _strips(instance: Instance, floors: Sequence[int]) -> list[tuple[int, Ints]]:
    known = np.unique(instance.floor).tolist()
    if missing := sorted(set(floors) - set(known)):
        raise OsaError(f"there is no floor {missing[0]}; floors run from {known[0]} to {known[-1]}")
    strips = []
    for floor in sorted(set(floors or known)):
        rooms = np.flatnonzero(instance.floor == floor)
        strips += [(floor, part) for part in np.array_split(rooms, -(-len(rooms) // _ACROSS))]
    most = _MAX_STRIPS * (10 if floors else 1)
    if len(strips) > most:
        warn(f"the figure stops at floor {strips[most - 1][0]}; choose floors with `floors`")
    return strips[:most]


def _described(instance: Instance, allocation: Ints, index: int) -> tuple[set[int], str]:
    """The rooms that a constraint touches, and a line about it."""
    kind = Kind(instance.kind[index])
    subject, target = instance.subject[index], instance.target[index]
    match kind.operands.subject:
        case Operand.ROOM:
            rooms, what = [subject], f"room {instance.room_ids[subject]}"
        case Operand.ENTITY:
            entities = [subject, target] if kind.operands.target is Operand.ENTITY else [subject]
            rooms = [allocation[entity] for entity in entities]
            places = (
                f"{instance.entity_ids[entity]} in room {instance.room_ids[room]}"
                for entity, room in zip(entities, rooms, strict=True)
            )
            what = f"{'entities' if len(entities) > 1 else 'entity'} {', '.join(places)}"
        case unknown:
            assert_never(unknown)
    named = f" to room {instance.room_ids[target]}" if kind.operands.target is Operand.ROOM else ""
    name = f"{instance.constraint_ids[index]}{'!' * bool(instance.hard[index])}"
    return {int(room) for room in rooms}, f"{name}  {kind.key.replace('_', ' ')}{named}: {what}"


def _draw(
    axes: Axes, instance: Instance, loads: Ints, rooms: Ints, marks: dict[int, list[str]]
) -> None:
    x = np.arange(len(rooms))
    capacity, load = instance.capacity[rooms] / AREA_SCALE, loads[rooms] / AREA_SCALE
    tops = np.maximum(capacity, load)
    # One hall must not flatten every office, so the axis stops short of it.
    limit = max(min(tops.max(), 5 * np.median(tops)), 1e-3)
    shrink = limit / np.maximum(tops, limit)
    axes.bar(x, capacity * shrink, 0.8, color="white", edgecolor=GREY, linewidth=0.7)
    axes.bar(x, np.minimum(load, capacity) * shrink, 0.8, color=BLUE)
    over = (load - capacity).clip(min=0) * shrink
    axes.bar(
        x, over, 0.8, capacity * shrink, color=VERMILION, edgecolor="white", hatch="////", lw=0
    )
    for place, room in enumerate(rooms.tolist()):
        if shrink[place] < 1:
            text = f"{load[place]:g} of {capacity[place]:g}"
            axes.text(place, limit * 0.03, text, rotation=90, ha="center", size=6.5, color="white")
        if ids := marks.get(room):
            text = "\n".join(ids if len(ids) <= 3 else [*ids[:2], f"+{len(ids) - 2}"])
            axes.text(place, tops[place] * shrink[place], text, ha="center", va="bottom", size=6.5)
    digits = len(str(instance.room_ids.max()))
    axes.set_xticks(x, instance.room_ids[rooms].astype(str), size=7, rotation=90 * (digits > 3))
    axes.set(xlim=(-0.7, _ACROSS - 0.3), ylim=(0, limit * 1.15))
