"""Constraints between entities as arrays, and the clusters that pricing treats as one item."""

from __future__ import annotations

import itertools
from typing import assert_never

import numpy as np

from osa_runner.problem.constraints import Kind
from osa_runner.problem.instance import Flags, Ints
from osa_runner.solvers.branch_and_price.terms import Terms

MAX_CLUSTER = 6
"""A cluster has at most this many entities, since pricing tries every subset of it."""

SAME_ROOM, NOT_SAME_ROOM, ADJACENT, NOT_ADJACENT, SAME_FLOOR, NOT_SAME_FLOOR = range(6)
"""What a link can demand. `rule ^ 1` is the opposite of `rule`."""


def rule_of(kind: Kind) -> int:
    """Return what a kind of constraint on two entities demands."""
    match kind:
        case Kind.SAME_ROOM:
            return SAME_ROOM
        case Kind.NOT_SAME_ROOM:
            return NOT_SAME_ROOM
        case Kind.ADJACENCY:
            return ADJACENT
        case Kind.NEARBY:
            return SAME_FLOOR
        case Kind.AWAY_FROM:
            return NOT_SAME_FLOOR
        case Kind.ALLOCATION | Kind.NON_ALLOCATION | Kind.CAPACITY | Kind.NOT_SHARING:
            raise ValueError(f"{kind.key} is no constraint on two entities")
        case _:
            assert_never(kind)


class Links:
    """`Terms.pairs`, column by column."""

    def __init__(self, terms: Terms) -> None:
        rows = [
            (rule_of(pair.kind), pair.first, pair.second, pair.hard, pair.weight)
            for pair in terms.pairs
        ]
        columns = np.array(rows, np.int64).reshape(-1, 5).T.copy()
        self.rule: Ints = columns[0]
        self.first: Ints = columns[1]
        self.second: Ints = columns[2]
        self.hard: Flags = columns[3] > 0
        self.weight: Ints = columns[4]

        room = np.arange(terms.instance.rooms)
        near = terms.instance.adjacent(room[:, None], room[None, :])
        relations = room[:, None] == room, near, terms.floor[:, None] == terms.floor
        self.breaks: Flags = np.array([table for holds in relations for table in (~holds, holds)])
        """Indexed by rule and two rooms: whether entities there break the rule."""

        cluster = self._clusters(terms.instance.entities)
        about_rooms = np.isin(self.rule, (SAME_ROOM, NOT_SAME_ROOM))
        self.inner: Flags = about_rooms & (cluster[self.first] == cluster[self.second])
        """Links within a cluster. A room's filling alone decides what they cost."""
        inner = np.flatnonzero(self.inner)
        owner = np.concatenate([self.first[inner], self.second[inner]])
        order = np.argsort(owner, kind="stable")
        self.end_start: Ints = np.searchsorted(owner[order], np.arange(len(cluster) + 1))
        """An inner link has an *end* at each of its entities. Each entity's ends start here."""
        self.end_link: Ints = np.tile(inner, 2)[order]
        self.end_partner: Ints = np.concatenate([self.second[inner], self.first[inner]])[order]
        self.end_is_first: Flags = order < len(inner)

        groups = [np.flatnonzero(cluster == label).tolist() for label in np.unique(cluster)]
        self.clusters: list[list[int]] = groups
        subsets = [_subsets(group, terms.alone) for group in groups]
        options = list(itertools.chain.from_iterable(subsets))
        self.option_cluster: Ints = np.repeat(np.arange(len(groups)), list(map(len, subsets)))
        """An *option* is a subset of one cluster that may be in a room together."""
        self.member_start: Ints = np.cumsum([0, *map(len, options)])
        """Each option's entities start here in `member`."""
        self.member = np.concatenate(options).astype(np.uint32)
        self.option_members: Flags = np.zeros((len(options), len(cluster)), np.bool_)
        for number, option in enumerate(options):
            self.option_members[number, list(option)] = True

    def _clusters(self, entities: int) -> Ints:
        """Label the entities, joining those with a link about rooms while clusters stay small."""
        cluster = np.arange(entities)
        for rule in SAME_ROOM, NOT_SAME_ROOM:
            for link in np.flatnonzero(self.rule == rule):
                label = cluster[self.first[link]]
                joined = (cluster == label) | (cluster == cluster[self.second[link]])
                if joined.sum() <= MAX_CLUSTER:
                    cluster[joined] = label
        return cluster


def _subsets(group: list[int], alone: Flags) -> list[tuple[int, ...]]:
    subsets: list[tuple[int, ...]] = [(entity,) for entity in group]
    sharers = [entity for entity in group if not alone[entity]]
    for size in range(2, len(sharers) + 1):
        subsets += itertools.combinations(sharers, size)
    return subsets
