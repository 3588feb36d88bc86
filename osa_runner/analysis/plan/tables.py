"""A plan's tables, which the workbook, the page and the terminal share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from osa_runner.analysis.plan.description import Change, Occupant, Plan, RoomUse, Standing
from osa_runner.analysis.plan.summary import unit_of
from osa_runner.analysis.plan.wording import rounded
from osa_runner.analysis.tables.rounding import Table
from osa_runner.problem.units import AREA_SCALE, COST_SCALE

ROOM = "Room"
"""The heading of the column that a planner may edit."""
UNMET = "Unmet wishes"
ALARMING, SHUT = "alarming", "shut"
"""The ways in which a row may stand out."""

_OVERFULL, _OUT_OF_USE, _MUST = "overfull", "out of use", "MUST"
_REASONS = {Change.MOVES: "", Change.DISPLACED: "room out of use", Change.NEWCOMER: "newcomer"}


def score_table(plan: Plan) -> Table:
    """Today's figures beside the plan's. Its last row is the sum of the penalties above it."""
    today = "Today (incomplete)" if (plan.today or plan.standing).unplaced else "Today"
    standings = {today: plan.today, today if plan.is_today else "Plan": plan.standing}
    figures = {name: _figures(plan, one) for name, one in standings.items() if one}
    labels = next(iter(figures.values()))
    rows = [(label, *(own[label] for own in figures.values())) for label in labels]
    return _table("Score", ["Figure", *figures], rows, closing=1)


def _figures(plan: Plan, standing: Standing) -> dict[str, float]:
    score, unit = standing.score, unit_of(plan)
    spare, lacking = "Seats spare", "Seats lacking"
    if not plan.by_seats:
        spare, lacking = _with_unit("Area spare", unit), _with_unit("Area lacking", unit)
    has_unplaced, has_moves = bool((plan.today or standing).unplaced), plan.today is not None
    figures = {
        "People not placed": len(standing.unplaced) if has_unplaced else None,
        "People who move": (score.moved or 0) if has_moves else None,
        "Musts broken": len(standing.broken_musts),
        "Wishes unmet": len(standing.unmet_wishes),
        spare: rounded(score.underuse_units / AREA_SCALE),
        lacking: rounded(score.overuse_units / AREA_SCALE),
        "Penalty for space": rounded(score.space_cost / COST_SCALE),
        "Penalty for wishes": rounded(score.soft_cost / COST_SCALE),
        "Penalty for moves": rounded(score.move_cost / COST_SCALE) if has_moves else None,
        "Penalty": rounded(score.penalty),
    }
    return {label: value for label, value in figures.items() if value is not None}


def unmet_table(plan: Plan) -> Table:
    """A must has no cost, since no gain makes up for it."""
    rows = [
        (
            _MUST if wish.must else "wish",
            wish.sentence,
            wish.instead,
            None if wish.must else rounded(wish.cost),
            wish.place,
        )
        for wish in plan.standing.unmet
    ]
    return _table(UNMET, ["Kind", "Wish", "Instead", "Cost", "Source"], rows)


def moves_table(plan: Plan) -> Table:
    """Who goes from where to where."""
    rows = [
        (one.name, one.group, one.todays_room, one.room, _REASONS[one.change]) for one in plan.moves
    ]
    return _table("Moves", ["Name", "Group", "From", "To", "Note"], rows)


def people_table(plan: Plan) -> Table:
    """Who sits where."""
    area = _with_unit("Area", unit_of(plan))
    columns = ["Name", "Group", ROOM, "Floor", "Today's room", "Change", area]
    rows = [
        (
            *(one.name, one.group, one.room, one.floor, one.todays_room, _change(one)),
            None if plan.by_seats else rounded(one.area),
        )
        for one in plan.people
    ]
    return _table("Who sits where", columns, rows, keep=ROOM)


def _change(one: Occupant) -> str:
    return "" if one.change is Change.STAYS else str(one.change)


def rooms_table(plan: Plan) -> Table:
    """Each room's occupants and load. The rooms that are out of use come last."""
    size = "Seats" if plan.by_seats else _with_unit("Area", unit_of(plan))
    rows = [
        (
            *(room.name, room.floor, rounded(room.capacity)),
            *(rounded(area) if room.in_use else None for area in (room.load, room.spare)),
            *(_state(room), "; ".join(one.name for one in room.occupants)),
        )
        for room in sorted(plan.rooms, key=lambda room: not room.in_use)
    ]
    return _table("Room use", [ROOM, "Floor", size, "Used", "Spare", "State", "Occupants"], rows)


def _state(room: RoomUse) -> str:
    if not room.in_use:
        return _OUT_OF_USE
    return _OVERFULL if room.spare < 0 else "" if room.occupants else "empty"


def row_state(row: Mapping[str, object]) -> str:
    """How a row of any of these tables stands out, if it does."""
    if row.get("Kind") == _MUST or row.get("State") == _OVERFULL:
        return ALARMING
    return SHUT if row.get("State") == _OUT_OF_USE else ""


def _with_unit(heading: str, unit: str) -> str:
    return f"{heading} ({unit})" if unit else heading


def _table(
    title: str,
    columns: Sequence[str],
    cells: Iterable[Sequence[object]],
    *,
    closing: int = 0,
    keep: str = "",
) -> Table:
    """A column that has nothing in it is left out, unless it is the one to `keep`."""
    rows = [dict(zip(columns, row, strict=True)) for row in cells]
    filled = [
        name for name in columns if name == keep or any(row[name] not in ("", None) for row in rows)
    ]
    return Table(title, filled if rows else columns, rows, closing=closing)
