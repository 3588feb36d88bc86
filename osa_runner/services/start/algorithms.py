"""The algorithms that a form offers: the built-in ones, with the dissertation's as one family."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from osa_runner.errors import OsaError
from osa_runner.solvers import registry
from osa_runner.solvers.algorithm import Algorithm
from osa_runner.solvers.dissertation import constructive, local_search
from osa_runner.solvers.parameters import Parameter
from osa_runner.text import value_text

FAMILY = "dissertation"
CONSTRUCTOR, SEARCH, MOVES = constructive.INIT.name, "search", "moves"
"""The names of the family's three parts."""
NO_SEARCH = "none"
USUAL_PARTS = {CONSTRUCTOR: [str(constructive.INIT.default)], SEARCH: ["saa"], MOVES: ["bestrnd"]}
"""What is ticked when the family is added to a form."""

_SEARCHES = {
    "iia": ("Hill climbing", "It keeps a move only if that makes the allocation better."),
    "saa": ("Simulated annealing", "It also keeps some harmful moves, but fewer as it cools."),
    NO_SEARCH: ("No search", "The constructor's allocation is the result."),
}
_MOVES = {
    "rnd": ("A random move", "It tries one random room, or a swap with one random entity."),
    "bestrnd": ("The best of a subset", "It tries several rooms or swaps, and proposes the best."),
}
_FEW_OWNERS = 2
"""A parameter that no more of the family's algorithms have says which they are."""
_LARGEST_IN_FULL = 10_000
"""A greater limit is shown as a power of ten, since commas would suggest a list of values."""
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Option:
    """One of a field's choices."""

    value: str
    title: str
    meaning: str = ""


@dataclass(frozen=True)
class Field:
    """A parameter or a part, in words. It takes text unless it has options."""

    name: str
    meaning: str
    default: str = ""
    allowed: str = ""
    options: Sequence[Option] = ()


@dataclass(frozen=True)
class Offer:
    """What can be added to a form."""

    key: str
    title: str
    summary: str
    budget: str
    """The default one."""
    parameters: Sequence[Field]
    parts: Sequence[Field] = ()
    """For the family: what is chosen separately, and together names its algorithms."""


@functools.cache
def built_in() -> Mapping[str, Algorithm]:
    """By name. Unlike `registry.find`, a look-up here can load nobody's code."""
    return dict(registry.BUILT_IN)


@functools.cache
def offers() -> Mapping[str, Offer]:
    """By key: the family, and then every other built-in algorithm."""
    others = {
        name: Offer(name, name, one.summary, str(one.default_budget), parameter_fields(one))
        for name, one in built_in().items()
        if offer_key(name) != FAMILY
    }
    return {FAMILY: _family(), **others}


def offer(key: str) -> Offer:
    """The offer that has this key."""
    if key not in offers():
        raise OsaError(f"'{key}' is not among the algorithms here; run your own in a terminal")
    return offers()[key]


def offer_key(name: str) -> str:
    """The key under which a built-in algorithm is offered."""
    return FAMILY if any(name == one.name for one in _family_members()) else name


def search_name(search: str, moves: str) -> str:
    """The algorithm that two of the family's parts make."""
    return f"{search}-rnd-{moves}"


def parts_of(name: str) -> dict[str, list[str]]:
    """What must be ticked to get an algorithm. One that is not of the family has no parts."""
    for search, moves in itertools.product(_SEARCHES, _MOVES):
        if name == search_name(search, moves):
            return {**USUAL_PARTS, SEARCH: [search], MOVES: [moves]}
    is_constructor = name in constructive.INIT.choices
    return {**USUAL_PARTS, CONSTRUCTOR: [name], SEARCH: [NO_SEARCH]} if is_constructor else {}


def parameter_fields(algorithm: Algorithm) -> list[Field]:
    """Its parameters, in words."""
    return [_field(parameter) for parameter in algorithm.parameters]


def _family_members() -> list[Algorithm]:
    return [*local_search.ALGORITHMS, *constructive.ALGORITHMS]


def _family() -> Offer:
    fields = {field.name: field for one in _family_members() for field in parameter_fields(one)}
    constructors = fields.pop(CONSTRUCTOR).options
    for name, field in fields.items():
        owners = [one.name for one in _family_members() if one.has(name)]
        if len(owners) <= _FEW_OWNERS:
            only = f"It is for {' and '.join(owners)} only."
            fields[name] = replace(field, meaning=f"{field.meaning} {only}")
    searches, moves = (
        [Option(value, *words) for value, words in part.items()] for part in (_SEARCHES, _MOVES)
    )
    return Offer(
        FAMILY,
        "The dissertation's heuristics",
        "A constructor builds a first allocation, and a search improves it move by move.",
        str(local_search.ALGORITHMS[0].default_budget),
        list(fields.values()),
        [
            Field(CONSTRUCTOR, "Constructor", options=constructors),
            Field(SEARCH, "Search", options=searches),
            Field(MOVES, "Kind of move", options=moves),
        ],
    )


def _field(parameter: Parameter) -> Field:
    names_algorithms = parameter.name == CONSTRUCTOR
    options = [
        Option(choice, choice, built_in()[choice].summary if names_algorithms else "")
        for choice in parameter.choices
    ]
    meaning = f"{parameter.help[:1].upper()}{parameter.help[1:]}."
    if parameter.type is str and not options:  # Its help lists words that are to be typed.
        meaning = f"{parameter.help}."
    return Field(
        parameter.name, meaning, value_text(parameter.default), _allowed(parameter), options
    )


def _allowed(parameter: Parameter) -> str:
    if parameter.type not in (int, float):
        return ""
    kind, low = "A whole number" if parameter.type is int else "A number", _limit(parameter.low)
    if math.isinf(parameter.high):
        return f"{kind}, {low} or more"
    return f"{kind} from {low} to {_limit(parameter.high)}"


def _limit(number: float) -> str:
    text = value_text(number)
    if number > _LARGEST_IN_FULL and text.rstrip("0") == "1":
        return "10" + str(len(text) - 1).translate(_RAISED)
    return text
