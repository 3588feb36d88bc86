"""What has been ticked and typed, as an address holds it. Its values are not checked here."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace

from osa_runner.campaign.reorganising import NAMED_MOVE_PENALTY
from osa_runner.errors import OsaError
from osa_runner.problem.constraints import Weights
from osa_runner.services.start.algorithms import (
    FAMILY,
    SEARCH,
    USUAL_PARTS,
    Offer,
    offer,
    offer_key,
    parts_of,
)
from osa_runner.solvers.parameters import MAX_MOVES, MOVE_PENALTY
from osa_runner.store import database
from osa_runner.store.backends.location import Db
from osa_runner.store.view import open_view

DEFAULT_WEIGHTS: Mapping[str, float] = asdict(Weights())
DEFAULT_MOVE_PENALTY = NAMED_MOVE_PENALTY
"""Only an instance with names can hold today's rooms, so no other default applies."""
_SETTINGS = (
    *("seeds", "iterations", "time_limit", "name", "jobs", MOVE_PENALTY.name, MAX_MOVES.name),
    *(f"weight.{name}" for name in DEFAULT_WEIGHTS),
)
"""The fields that hold one text each."""
_CARD_FIELD = re.compile(r"a([0-9]{1,3})(?:\.(\w+))?")
"""`a2` is the algorithm of the second card, and `a2.tenure` is one of that card's fields."""

Fields = Iterable[tuple[str, str]]


@dataclass(frozen=True)
class Card:
    """One algorithm of a form, or the dissertation's family, with the texts of its fields."""

    offer: Offer
    values: Mapping[str, Sequence[str]]

    def texts(self, name: str) -> Sequence[str]:
        """What is ticked or typed in one of its fields."""
        return self.values.get(name, ())


@dataclass(frozen=True)
class Form:
    """A blank field is left out, and stands for the default."""

    instances: Sequence[str]
    """The keys of those that are ticked."""
    uploads: Sequence[str]
    """The keys of the uploads to list, whether ticked or not."""
    cards: Sequence[Card]
    settings: Mapping[str, str]

    @property
    def query(self) -> dict[str, Sequence[str]]:
        """The fields that `read_form` reads back. It is never empty, as a first visit's is."""
        query = {"instance": self.instances, "upload": self.uploads}
        for number, card in enumerate(self.cards, 1):
            query[f"a{number}"] = [card.offer.key]
            query |= {f"a{number}.{name}": texts for name, texts in card.values.items()}
        return query | {name: [text] for name, text in {"seeds": "", **self.settings}.items()}

    @property
    def changes_weights(self) -> bool:
        """Whether any weight is filled in."""
        return any(name.startswith("weight.") for name in self.settings)

    def with_card(self, key: str) -> Form:
        """With one more algorithm, at its defaults."""
        return replace(self, cards=[*self.cards, _new_card(key)])

    def without_card(self, number: int) -> Form:
        """The cards are numbered from 1."""
        return replace(self, cards=[c for n, c in enumerate(self.cards, 1) if n != number])

    def with_uploads(self, keys: Sequence[str]) -> Form:
        """With these listed and ticked."""
        return replace(self, instances=[*self.instances, *keys], uploads=[*self.uploads, *keys])


def first_form(db: Db, algorithm: str | None = None) -> Form:
    """A campaign under a name that is still free.

    Unless an algorithm is named, it sets hill climbing against annealing, and takes a few seconds.
    """
    taken: set[str] = set()
    if database.exists(db):
        with open_view(db) as view:
            taken = set(view.campaigns.values())
    name = next(name for n in itertools.count(1) if (name := f"campaign-{n}") not in taken)
    card = Card(offer(FAMILY), {**USUAL_PARTS, SEARCH: ["iia", "saa"]})
    if algorithm is not None:
        card = Card(offer(offer_key(algorithm)), parts_of(algorithm))
    return Form(["small", "medium"], [], [card], {"seeds": "10", "name": name})


def read_form(fields: Fields) -> Form:
    """Refuses a field or an algorithm that the page does not have."""
    given: dict[str, list[str]] = defaultdict(list)
    for name, text in dict.fromkeys((name, text.strip()) for name, text in fields):
        if text:
            given[name].append(text)
    instances, uploads = given.pop("instance", []), given.pop("upload", [])
    settings = {name: _only(name, given.pop(name)) for name in _SETTINGS if name in given}
    cards: dict[int, dict[str, list[str]]] = defaultdict(dict)
    for name, texts in given.items():
        if not (found := _CARD_FIELD.fullmatch(name)):
            raise OsaError(f"the form has no field '{name}'")
        cards[int(found[1])][found[2] or ""] = texts
    return Form(instances, uploads, [_card(n, cards[n]) for n in sorted(cards)], settings)


def _card(number: int, values: dict[str, list[str]]) -> Card:
    offered = offer(_only(f"a{number}", values.pop("", [])))
    if unknown := values.keys() - {field.name for field in (*offered.parts, *offered.parameters)}:
        raise OsaError(f"the form has no field 'a{number}.{min(unknown)}'")
    return Card(offered, values)


def _new_card(key: str) -> Card:
    return Card(offer(key), USUAL_PARTS if key == FAMILY else {})


def _only(name: str, texts: Sequence[str]) -> str:
    if len(texts) != 1:
        raise OsaError(f"the field '{name}' takes one value")
    return texts[0]
