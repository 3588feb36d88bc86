"""A workbook's words: our own, which the template uses, and the synonyms that are read too."""

from __future__ import annotations

from osa_runner.formats.sentences import WISH_WORDS
from osa_runner.formats.workbook.headings import Synonyms, word_key
from osa_runner.problem.constraints import Kind


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


SHEETS: Synonyms = {
    "People": _words("persons, person, staff, employees, personnel, occupants, entities"),
    "Rooms": _words("room, offices, spaces"),
    "Wishes": _words("wish, constraints, preferences, requests, requirements, rules"),
}
PLAN_SHEET = "Plan"
"""A plan that we wrote has this sheet, and no sheet People."""

PEOPLE_COLUMNS: Synonyms = {
    "name": _words(
        "full name, person, employee name, staff name, person name, employee, staff member, "
        "member of staff, occupant, entity, who, names, staff, people"
    ),
    "first name": _words("first names, given name, forename, forenames, first"),
    "surname": _words("last name, family name, last"),
    "area": _words(
        "area needed, area required, required area, needed area, space needed, space required, "
        "required space, floor area, space, size, need, needs, requirement, entitlement"
    ),
    "seats": _words("seats needed, desks, desks needed, places, workstations"),
    "group": _words("team, research group, department, dept, unit, section, division"),
    "room": _words(
        "current room, today's room, room today, room now, present room, existing room, "
        "current office, current room number, current room no, current location, office, "
        "room number, room no, room name, today, current, location"
    ),
}
ROOM_COLUMNS: Synonyms = {
    "name": _words(
        "room, room number, room no, room nr, number, room id, room code, room name, office, "
        "office number, office no, space name, no, id, code, rooms"
    ),
    "floor": _words("level, storey, story, floor name, floor number, floor no"),
    "area": _words("floor area, net area, usable area, room area, size, room size"),
    "seats": _words(
        "desks, places, workstations, workplaces, number of seats, no of seats, number of desks, "
        "no of desks, max occupancy"
    ),
    "capacity": (),
    "neighbours": _words(
        "neighbors, neighbour, neighbor, neighbouring rooms, neighboring rooms, adjacent, "
        "adjacent rooms, adjacent to, adjacency, next to, next door"
    ),
    "use": _words("in use, available, usable, include, active, open, in service"),
    "closed": _words(
        "closing, closes, to close, to be closed, closure, shut, out of use, not in use, "
        "out of service, unavailable, not available, unusable, exclude, excluded, inactive"
    ),
}
WISH_COLUMNS: Synonyms = {
    "who": _words("person, name, subject, person or group, entity"),
    "wish": _words("constraint, preference, request, requirement, rule, kind, type, what, wishes"),
    "with": _words(
        "with whom, with who, who with, whom with, target, other, other person, other group, "
        "other room, other person or group, second person, whom, object, person or room"
    ),
    "must": _words(
        "hard, required, mandatory, essential, must have, hard or soft, compulsory, obligatory, "
        "necessary, binding, non-negotiable, must hold, hard constraint"
    ),
    "weight": _words("penalty, cost, importance, points"),
}
REMARK_COLUMNS = _words("notes, source")
"""A workbook that is made from a list of rooms has these. They are unread, with no warning."""

WISH_SYNONYMS = {
    Kind.ALLOCATION: _words("in, be in room, in office, fixed room, assign to, allocate to"),
    Kind.NON_ALLOCATION: _words("not in, not in office, avoid room"),
    Kind.NOT_SHARING: _words(
        "own room, own office, single room, single office, private office, no sharing"
    ),
    Kind.CAPACITY: _words("not overfilled, not overcrowded, not overused, within capacity"),
    Kind.SAME_ROOM: _words("same office, share, share room, share a room, together"),
    Kind.NOT_SAME_ROOM: _words(
        "not same office, different room, different rooms, separate rooms, not together, not with"
    ),
    Kind.ADJACENCY: _words("adjacent, next door, beside, neighbour, neighbor"),
    Kind.NEARBY: _words("one floor, on one floor, same level, near"),
    Kind.AWAY_FROM: _words("different floors, not same floor, different level, other floor, away"),
}
"""Beside each kind's own word and its name in the numbered format."""

_WISH_ENDINGS = ("", "as", "from", "to", "with")
"""So "same room as" and "adjacent to" are read too."""
KIND_OF_WISH = {
    word_key(word): kind
    for kind, others in WISH_SYNONYMS.items()
    for word in (WISH_WORDS[kind], kind.key, *others)
}
KIND_OF_WISH |= {
    key + ending: kind
    for key, kind in KIND_OF_WISH.items()
    for ending in _WISH_ENDINGS
    if kind.operands.target
}

_YES_OR_NO = dict.fromkeys(_words("yes, y, true, 1, ja, oui, ✓, ✔"), True) | dict.fromkeys(
    _words("no, n, false, 0, nein, non"), False
)
MUST_ANSWERS = (
    _YES_OR_NO
    | dict.fromkeys(_words("must, hard, required, compulsory, mandatory, essential, x"), True)
    | dict.fromkeys(_words("should, soft, optional, -"), False)
)
USE_ANSWERS = (
    _YES_OR_NO
    | dict.fromkeys(_words("in use, available, open"), True)
    | dict.fromkeys(
        _words("out of use, not in use, unavailable, not available, out of service, closed"), False
    )
)
"""An x is not among them, since it may tick a room or cross it out."""
CLOSED_ANSWERS = (
    {word: not in_use for word, in_use in USE_ANSWERS.items()}
    | _YES_OR_NO
    | {"closing": True, "x": True, "-": False}
)

NOTHING = _words("-, --, n/a, none")
"""What people put in a cell that they might have left empty."""
NO_ROOM_YET = (*NOTHING, *_words("new, newcomer, tbc, tbd"))
