"""From one card of a form to its algorithms, each with its grid of parameters."""

from __future__ import annotations

import re
from collections.abc import Sequence

from osa_runner.campaign.spec.model import Entry
from osa_runner.errors import OsaError, warn
from osa_runner.services.start.algorithms import (
    CONSTRUCTOR,
    MOVES,
    NO_SEARCH,
    SEARCH,
    built_in,
    search_name,
)
from osa_runner.services.start.faults import Faults
from osa_runner.services.start.form import Card
from osa_runner.solvers.algorithm import Algorithm
from osa_runner.solvers.parameters import Parameter, Value

_NO_LIST = re.compile(r"[0-9],0[0-9]")
"""As in 1,000, which nobody means as the two values 1 and 0."""
_PERHAPS_THOUSANDS = re.compile(r"[0-9]{1,3}(,[0-9]{3})+")
"""As in 1,500 or 50,500, which may be one value or two."""
_PERHAPS_FRACTION = re.compile(r"(?<![0-9.,])[0-9]+,[0-9]+(?![0-9.]|,[0-9])")
"""As in 0,5, which is a half in many languages. A longer list such as 1,2,3 is no number."""


def card_entries(card: Card, prefix: str, faults: Faults) -> list[Entry]:
    """Its fields' names begin with `prefix`. A parameter goes to each algorithm that has it."""
    algorithms = _members(card, prefix, faults) if card.offer.parts else [card.offer.key]
    if not algorithms:
        return []
    entries = [Entry(built_in()[name]) for name in algorithms]
    for name, texts in card.values.items():
        if name in (SEARCH, MOVES):
            continue
        with faults.at(f"{prefix}.{name}"):
            if owners := [entry.algorithm for entry in entries if entry.algorithm.has(name)]:
                entries = _with_values(entries, owners[0], name, texts)
            elif name != CONSTRUCTOR:
                raise OsaError(f"nothing that is ticked has the parameter {name}; clear it")
    return entries


def check_commas(name: str, text: str, *, takes_fractions: bool = False) -> None:
    """Refuse a comma that must be part of a number, and warn of one that may be."""
    rule = f"in {name}, a comma stands between two values"
    if _NO_LIST.search(text):
        raise OsaError(f"{rule}; write 1000 for a thousand, and 0.05 for a fraction")
    if _PERHAPS_THOUSANDS.fullmatch(text.strip()):
        warn(f"{rule}, so {text.strip()} means {text.strip().replace(',', ' and ')}")
    elif takes_fractions and (found := _PERHAPS_FRACTION.search(text)):
        whole, part = found[0].split(",")
        warn(f"{rule}, so {found[0]} means {whole} and {part}; as a fraction, write {whole}.{part}")


def values_of(parameter: Parameter, texts: Sequence[str]) -> list[Value]:
    """The values in a field, each once. Commas stand between them."""
    for text in texts:
        check_commas(parameter.name, text, takes_fractions=parameter.type is float)
    pieces = [piece.strip() for text in texts for piece in text.split(",")]
    if not any(pieces):
        raise OsaError(f"give {parameter.name} a value, or leave it blank")
    return list(dict.fromkeys(parameter.parse(piece) for piece in pieces if piece))


def _with_values(
    entries: list[Entry], owner: Algorithm, name: str, texts: Sequence[str]
) -> list[Entry]:
    """A default is left unsaid. The runs are the same, and the command is shorter."""
    parameter = owner.parameter(name)
    values = values_of(parameter, texts)
    if values == [parameter.default]:
        return entries
    return [entry.changed({name: values}) for entry in entries]


def _members(card: Card, prefix: str, faults: Faults) -> list[str]:
    """The names of the algorithms that the ticked parts of the family make."""
    searches = [search for search in card.texts(SEARCH) if search != NO_SEARCH]
    before = len(faults.found)
    for part in card.offer.parts:
        with faults.at(f"{prefix}.{part.name}"):
            ticked, noun = card.texts(part.name), part.meaning.lower()
            if unknown := set(ticked) - {option.value for option in part.options}:
                raise OsaError(f"'{min(unknown)}' is no {noun}; untick it")
            if not ticked and (searches or part.name != MOVES):
                raise OsaError(f"tick at least one {noun}")
    if len(faults.found) > before:
        return []
    alone = card.texts(CONSTRUCTOR) if NO_SEARCH in card.texts(SEARCH) else ()
    return [*alone, *(search_name(s, moves) for s in searches for moves in card.texts(MOVES))]
