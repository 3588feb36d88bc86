"""Check the certificate of a lower bound for an office space allocation problem.

This file needs only Python 3.11 and NumPy, so you may copy it anywhere and run it there:

    python proof_checker.py INSTANCE.txt CERTIFICATE

It follows the manual's page "The format of a certificate", and uses that page's words. Nothing in
a certificate is believed. It only suggests prices and splits, and every bound is worked out here,
in integers. The exit status is 0 if the proof holds, 1 if it does not, and 2 for other bad input.
"""

from __future__ import annotations

import argparse
import gzip
import hashlib
import itertools
import json
import re
import sys
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from copy import deepcopy
from functools import lru_cache
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

ALLOCATION, NON_ALLOCATION, CAPACITY, SAME_ROOM, NOT_SAME_ROOM = 0, 1, 3, 4, 5
NOT_SHARING, ADJACENCY, NEARBY, AWAY_FROM = 6, 7, 8, 9
OPEN, HELD, BROKEN = 0, 1, 2  # The states of a link in a region.

MAX_SIZE = 1500  # Entities and rooms together.
MAX_LINE = 2**23  # Bytes in a line.
MAX_EXPANSION = 200  # Bytes of text for each byte of the file, beyond the first MAX_LINE.
MAX_DEPTH = 2000  # Up children that wait for their turn.
MAX_CELLS = 2**26  # Loads in all the rooms' knapsack tables together.
# Within the next two limits, a filling's value is below NEVER / 2 in size, a sum that includes
# NEVER stays above NEVER / 2, and the sum of any two values fits in 64 bits.
MAX_TERMS = 2**60  # The scale times the sum of every term at its worst.
MAX_PRICES = 2**59  # The sum of the sizes of a node's prices, with those of cuts counted twice.
NEVER = 2**62 - 1  # The value of what is no filling.


class RefusedError(Exception):
    """The input is malformed, or a step of the proof does not hold."""


def require(condition: object, cause: str) -> None:
    if not condition:
        raise RefusedError(cause)


class Problem(NamedTuple):
    """An instance, its weights and its start. Areas are in 1/10,000s, and costs in millionths."""

    areas: list[int]
    capacities: list[int]
    floors: list[int]
    neighbours: list[tuple[int, int]]
    constraints: list[tuple[int, int, int, int, int]]  # Code, hard, subject, target and weight.
    overuse: int  # The factor, in hundredths.
    today: list[int]  # Each entity's room or -1, or nothing if there is no start.
    move: int

    def fingerprint(self) -> str:
        floors = np.unique(self.floors, return_inverse=True)[1].tolist()
        pairs = sorted({(min(pair), max(pair)) for pair in self.neighbours if pair[0] != pair[1]})
        rows = sorted((*row[:4], 0 if row[1] else row[4]) for row in self.constraints)
        start = (self.today, self.move) if self.today and self.move else ([], 0)
        listed = [self.areas, self.capacities, floors, pairs, rows, self.overuse, *start]
        return hashlib.sha256(json.dumps(listed, separators=(",", ":")).encode()).hexdigest()


class Verdict(NamedTuple):
    """What a certificate proves, and what its allocation costs, in millionths of a point."""

    lower_bound: int
    penalty: int
    allocation: list[int]
    nodes: int


def integer(value: Any, low: int, high: int, name: str) -> int:
    if type(value) is not int or not low <= value <= high:
        raise RefusedError(f"{name} must be an integer from {low} to {high}")
    return value


def listed(value: Any, name: str, length: int | None = None) -> list[Any]:
    if type(value) is not list or length not in (None, len(value)):
        raise RefusedError(f"{name} must be a list" + (f" of {length}" if length else ""))
    return value


def indices(value: Any, count: int, name: str, length: int | None = None) -> list[int]:
    return [integer(item, 0, count - 1, f"each of {name}") for item in listed(value, name, length)]


def room_set(text: Any, rooms: int) -> Flags:
    is_hex = type(text) is str and len(text) <= rooms and re.fullmatch("[0-9a-f]+", text)
    require(is_hex and not int(text, 16) >> rooms, "a set of rooms is malformed")
    packed = np.frombuffer(int(text, 16).to_bytes(rooms, "little"), np.uint8)
    return np.unpackbits(packed, count=rooms, bitorder="little").view(np.bool_)


class Region(NamedTuple):
    """A set of allocations. A room whose `most` is above the total area has no limit."""

    allowed: Flags  # By entity and room.
    least: Ints
    most: Ints
    state: Ints  # By link.


class Terms:
    """The problem as a constant plus terms. Each term here is its cost / `unit` * `scale`."""

    def __init__(self, problem: Problem, unit: int, step: int, scale: int) -> None:
        n, m = self.entities, self.rooms = len(problem.areas), len(problem.capacities)
        require(n + m <= MAX_SIZE, f"there are more than {MAX_SIZE} entities and rooms")
        require(not any(area % step for area in problem.areas), "step does not divide every area")
        spare = sum(problem.capacities) - sum(problem.areas)
        self.constant, self.area_bound = 100 * spare, max(100 * spare, -spare * problem.overuse)
        # Arrays of objects hold Python's own integers, which cannot overflow.
        area, capacity = np.array(problem.areas, object), np.array(problem.capacities, object)
        place, sharing, overfull = np.zeros((n, m), object), 0 * area, 0 * capacity
        allowed, self.private, capped = np.ones((n, m), bool), np.zeros(n, bool), np.zeros(m, bool)
        hard_links, soft_links = set(), Counter[tuple[int, int, int]]()
        for code, hard, subject, target, weight in problem.constraints:
            if code in (ALLOCATION, NON_ALLOCATION):
                breaks = (np.arange(m) == target) == (code == NON_ALLOCATION)
                allowed[subject, breaks] &= not hard
                place[subject, breaks] += weight
            elif code == CAPACITY:
                capped[subject] |= bool(hard)
                overfull[subject] += weight
            elif code == NOT_SHARING:
                self.private[subject] |= bool(hard)
                sharing[subject] += weight
            elif code not in (SAME_ROOM, NOT_SAME_ROOM, ADJACENCY, NEARBY, AWAY_FROM):
                raise RefusedError(f"the checker knows no constraint of the code {code}")
            elif subject != target:
                link = (code, min(subject, target), max(subject, target))
                soft_links[link] += weight
                hard_links |= {link} if hard else set()
            elif code in (NOT_SAME_ROOM, AWAY_FROM):
                allowed[subject] &= not hard
                self.constant += weight
        for entity, room in enumerate(problem.today):
            place[entity, (np.arange(m) != room) & (room >= 0)] += problem.move
        allowed &= ~(capped & (area[:, None] > capacity))
        links = sorted(hard_links | set(+soft_links))
        weights = np.array([0 if x in hard_links else soft_links[x] for x in links], object)
        table = np.array(links, np.int64).reshape(-1, 3).T
        self.kind, self.ends = table[0], table[1:]  # `ends` has the firsts, and then the seconds.

        # A load of `fit` steps is free, the next step costs `jump`, and each further one `slope`.
        self.total_area = sum(problem.areas) // step
        fit = np.minimum(capacity // step, self.total_area)
        capped |= fit == self.total_area
        rate = 100 + problem.overuse
        jump = (rate * ((fit + 1) * step - capacity) + overfull) * ~capped
        slope = np.full(m, rate * step, object) * ~capped
        terms = [place * allowed, sharing * ~self.private, weights, jump, slope]
        require(not any((term % unit).any() for term in terms), "unit does not divide every term")
        worst = terms[0].max(axis=1).sum() + terms[1].sum() + weights.sum() + jump.max()
        worst += slope.max() * (self.total_area + 1)
        largest = max(worst // unit * scale, self.total_area)
        require(largest <= MAX_TERMS, "at this scale the costs are too large for 64 bits")
        scaled = ((term // unit * scale).astype(np.int64) for term in terms)
        self.place, self.sharing, self.weight, self.jump, self.slope = scaled
        self.area, self.fit = (area // step).astype(np.int64), fit.astype(np.int64)
        state = np.array([HELD if link in hard_links else OPEN for link in links], np.int64)
        most = np.where(capped, self.fit, self.total_area + 1)
        self.root = Region(allowed, np.zeros(m, np.int64), most, state)

        self.floor = np.array(problem.floors)
        same_room, same_floor = np.eye(m, dtype=bool), self.floor[:, None] == self.floor
        self.keeps = np.zeros((AWAY_FROM + 1, m, m), bool)  # By kind and the rooms of both ends.
        self.keeps[SAME_ROOM], self.keeps[NOT_SAME_ROOM] = same_room, ~same_room
        self.keeps[NEARBY], self.keeps[AWAY_FROM] = same_floor, ~same_floor
        self.keeps[ADJACENCY] = same_room
        for one, other in problem.neighbours:
            self.keeps[ADJACENCY, one, other] = self.keeps[ADJACENCY, other, one] = True

    def load_cost(self, room: Ints, load: Ints) -> Ints:
        """The overuse and overfull terms of these rooms at these loads."""
        beyond = load - self.fit[room] - 1
        return np.where(beyond >= 0, self.jump[room] + self.slope[room] * beyond, 0)

    def total(self, room: Ints) -> int | None:
        """The sum of an allocation's terms, or None if it is infeasible."""
        everyone, load = np.arange(self.entities), np.zeros(self.rooms, np.int64)
        np.add.at(load, room, self.area)
        shares = np.bincount(room)[room] > 1
        broken = ~self.keeps[self.kind, room[self.ends[0]], room[self.ends[1]]]
        fits = self.root.allowed[everyone, room].all() and (load <= self.root.most).all()
        if not fits or self.private[shares].any() or (self.root.state[broken] == HELD).any():
            return None
        parts = [self.place[everyone, room], self.sharing[shares], self.weight[broken]]
        return sum(np.concatenate([*parts, self.load_cost(np.arange(self.rooms), load)]).tolist())


class Knapsacks:
    """Finds the least value of a filling, for all rooms at once."""

    def __init__(self, terms: Terms, clusters: list[list[int]]) -> None:
        self.terms, n = terms, terms.entities
        clustered = [entity for cluster in clusters for entity in cluster]
        require(len(set(clustered)) == len(clustered), "the clusters are not disjoint")
        require(all(2 <= len(c) <= 6 for c in clusters), "a cluster must have 2 to 6 entities")
        # Subset e is entity e by itself. `choices` lists the subsets of each cluster.
        subsets: list[tuple[int, ...]] = [(entity,) for entity in range(n)]
        self.choices = [[entity] for entity in range(n) if entity not in clustered]
        cluster_of = np.arange(n)
        for cluster in clusters:
            larger = [s for size in range(2, 7) for s in itertools.combinations(cluster, size)]
            self.choices.append([*cluster, *range(len(subsets), len(subsets) + len(larger))])
            subsets += larger
            cluster_of[cluster] = cluster[0]
        self.members = np.concatenate(subsets)
        self.starts = np.cumsum([0, *map(len, subsets[:-1])])
        self.has = np.array([np.bincount(subset, minlength=n) for subset in subsets], bool)
        self.area, self.has_private = self.has @ terms.area, self.has @ terms.private
        by_room = np.isin(terms.kind, (SAME_ROOM, NOT_SAME_ROOM))
        self.inner = by_room & (cluster_of[terms.ends[0]] == cluster_of[terms.ends[1]])
        self.has_first, self.has_second = (self.has[:, end[self.inner]] for end in terms.ends)

    def subset_values(self, region: Region, value: Ints) -> tuple[Ints, Flags]:
        """By subset and room: the value with sharing and inner links, and whether it may be there.

        `value` is by entity and room.
        """
        terms, first, second = self.terms, self.has_first, self.has_second
        state, same = region.state[self.inner], terms.kind[self.inner] == SAME_ROOM
        defies = np.where(same != (state == BROKEN), first != second, first & second)
        link_cost = (first & (second != same)) @ (terms.weight[self.inner] * (state == OPEN))
        summed = np.add.reduceat((value + terms.sharing[:, None])[self.members], self.starts)
        possible = np.logical_and.reduceat(region.allowed[self.members], self.starts)
        return summed + link_cost[:, None], possible & ~(defies @ (state != OPEN))[:, None]

    def solve(self, region: Region, value: Ints) -> tuple[Ints, Callable[[int], Ints]]:
        """Each room's least value, and a lower estimate of it for fillings with a given entity.

        A room has a cell for each load from 0 to `top`, and the last stands for all higher loads
        too. That is exact, because each subset pays `slope` for its area as it comes in, and the
        cell holds only the rest of the load's cost, which is the same from `top` on.
        """
        terms, n = self.terms, self.terms.entities
        unlimited = region.most > terms.total_area
        top = np.where(unlimited, np.maximum(terms.fit + 1, region.least), region.most + 1)
        require(sum(top.tolist()) <= MAX_CELLS, "the knapsack tables are too large")
        room, empty = np.repeat(np.arange(terms.rooms), top + 1), np.cumsum(top + 1) - (top + 1)
        cell, last = np.arange(len(room)), (empty + top)[room]
        load = cell - empty[room]
        within = (region.least[room] <= load) & (load <= region.most[room])
        stop = np.where(within, terms.load_cost(room, load) - terms.slope[room] * load, NEVER)

        values, possible = self.subset_values(region, value)
        values = np.where(possible, values + self.area[:, None] * terms.slope, NEVER)
        after = empty + np.minimum(self.area[:, None], top)  # The cell of each subset's own load.
        alone = values[:n] - terms.sharing[:, None] + stop[after[:n]]
        possible[self.has_private], values[self.has_private] = False, NEVER

        # go_on[cell] is the cheapest way to go on from that load, with the clusters seen so far.
        go_on, usable = stop, np.any(possible, axis=1)
        shifted = lru_cache(2**20 // len(cell))(lambda area: np.minimum(cell + area, last))
        for choices in self.choices:
            before = go_on
            for subset in (subset for subset in choices if usable[subset]):
                taken = before.take(shifted(self.area[subset]))
                taken += values[subset].repeat(top + 1)
                go_on = np.minimum(go_on, taken, out=taken)

        def least_with(entity: int) -> Ints:
            its = self.has[:, entity]
            shared = (values[its] + go_on[after[its]]).min(axis=0, initial=NEVER)
            estimate: Ints = np.minimum(alone[entity], shared)
            return estimate

        return np.minimum(go_on[empty], alone.min(axis=0)), least_with


class Node(NamedTuple):
    """A line of the tree. Its numbers are in range, but nothing else about it is checked yet."""

    prices: list[int] | None
    cuts: list[tuple[int, int, str, str]]
    bans: list[tuple[int, Flags]]
    holds: list[int]
    split: dict[str, Any] | None


class Checker:
    """Checks the nodes of one certificate against its header's claim."""

    def __init__(self, problem: Problem, header: dict[str, Any]) -> None:
        require(header.get("format") == "osa-certificate", "this is not a certificate")
        integer(header.get("version"), 1, 1, "version")
        keys = ["fingerprint", "unit", "step", "scale", "claim", "clusters", "allocation"]
        require(set(header) == {"format", "version", *keys}, "the header has the wrong keys")
        mine = header["fingerprint"] == problem.fingerprint()
        require(mine, "the proof is for another instance, other weights or another start")
        unit, step, scale = (integer(header[key], 1, MAX_TERMS, key) for key in keys[1:4])
        claim = integer(header["claim"], 0, MAX_TERMS, "claim")
        terms = self.terms = Terms(problem, unit, step, scale)
        clusters = listed(header["clusters"], "clusters")
        self.knapsacks = Knapsacks(
            terms, [indices(c, terms.entities, "a cluster") for c in clusters]
        )
        self.limit = scale * (claim - 1)  # What is below the claim is at most this.
        self.lower_bound = max(terms.constant + unit * claim, terms.area_bound)
        self.allocation = indices(header["allocation"], terms.rooms, "allocation", terms.entities)
        if (total := terms.total(np.array(self.allocation))) is None:
            raise RefusedError("the allocation is not feasible")
        require(total > self.limit, "the allocation is below the claim")
        self.penalty = terms.constant + total // scale * unit
        # The same sets and cuts recur from node to node.
        self.room_set = lru_cache(2**14)(lambda text: room_set(text, terms.rooms))
        self.is_cut = lru_cache(2**14)(self._is_cut)

    def rooms(self, text: Any) -> Flags:
        require(type(text) is str, "a set of rooms is malformed")
        return self.room_set(text)

    def read(self, line: dict[str, Any]) -> Node:
        """Refuse a malformed node, even one whose region is closed already."""
        n, links = self.terms.entities, len(self.terms.kind)
        keys = set(Node._fields) if "prices" in line else {"split"}
        require(set(line) <= keys, "the node has an unknown key, or lacks its prices")
        prices = listed(line["prices"], "prices", n) if "prices" in line else None
        size = sum(abs(integer(p, -MAX_PRICES, MAX_PRICES, "a price")) for p in prices or ())
        cuts = [tuple(listed(cut, "a cut", 4)) for cut in listed(line.get("cuts", []), "cuts")]
        for link, price, first_rooms, second_rooms in cuts:
            integer(link, 0, links - 1, "a cut's link")
            size += 2 * integer(price, 0, MAX_PRICES, "a cut's price")
            self.rooms(first_rooms), self.rooms(second_rooms)
        require(size <= MAX_PRICES, "the prices are too large for 64 bits")
        pairs = [listed(ban, "a ban", 2) for ban in listed(line.get("bans", []), "bans")]
        bans = [(integer(e, 0, n - 1, "a ban's entity"), self.rooms(text)) for e, text in pairs]
        holds = indices(line.get("holds", []), links, "holds")
        split = self.read_split(line["split"]) if "split" in line else None
        return Node(prices, cuts, bans, holds, split)

    def read_split(self, split: Any) -> dict[str, Any]:
        shapes = [{"link"}, {"room", "load"}, {"private"}, {"entity", "twins", "rooms"}]
        require(type(split) is dict and set(split) in shapes, "the split is of no known kind")
        terms, n, m = self.terms, self.terms.entities, self.terms.rooms
        counts = {"link": len(terms.kind), "load": terms.total_area + 1}
        for key, count in (counts | {"room": m, "private": m, "entity": n}).items():
            if key in split:
                integer(split[key], 0, count - 1, f"the split's {key}")
        if "entity" in split:
            split.update(
                twins=indices(split["twins"], n, "twins"), rooms=self.rooms(split["rooms"])
            )
        return dict(split)

    def closes(self, region: Region, node: Node) -> bool:
        """Whether nothing in the region is below the claim. It shrinks, but loses nothing such."""
        if self.limit < 0 or (settled := self.settle(region)) is None:  # No term is negative.
            return True
        if region.allowed.sum() == self.terms.entities:
            total = self.terms.total(region.allowed.argmax(axis=1))
            require(total is None or total > self.limit, "an allocation here is below the claim")
            return True
        return node.prices is not None and self.prices_close(region, node, *settled)

    def settle(self, region: Region) -> tuple[Ints, Flags] | None:
        """Step 1: the node's place terms and its loose links, or None if an entity has no room."""
        terms, allowed, state, outer = (
            self.terms,
            region.allowed,
            region.state,
            ~self.knapsacks.inner,
        )
        while allowed.any(axis=1).all():
            room = allowed.argmax(axis=1)  # For a decided end, any allowed room stands for all.
            one_room = allowed.sum(axis=1) == 1
            one_floor = ~(allowed & (terms.floor != terms.floor[room, None])).any(axis=1)
            by_floor = (terms.kind == NEARBY) | (terms.kind == AWAY_FROM)
            decided = np.where(by_floor, one_floor[terms.ends], one_room[terms.ends]) & outer
            decided[1] &= ~decided[0] | (state != OPEN)  # An open link must be paid only once.
            end, link = np.nonzero(decided)
            other, binding = terms.ends[1 - end, link], (state[link] != OPEN)[:, None]
            keeps = terms.keeps[terms.kind[link], room[terms.ends[end, link]]]
            breaks = keeps == (state[link] == BROKEN)[:, None]  # By the other end's room.
            row, lost = np.nonzero(breaks & binding & allowed[other])
            allowed[other[row], lost] = False
            if not len(lost):
                place, (row, paid) = terms.place.copy(), np.nonzero(breaks & ~binding)
                np.add.at(
                    place.reshape(-1), other[row] * terms.rooms + paid, terms.weight[link[row]]
                )
                return place, outer & ~decided.any(axis=0)
        return None

    def _is_cut(self, kind: int, broken: bool, first_rooms: str, second_rooms: str) -> bool:
        keeps = self.terms.keeps[kind][self.rooms(first_rooms)][:, self.rooms(second_rooms)]
        return bool((keeps == broken).all())

    def prices_close(self, region: Region, node: Node, place: Ints, loose: Flags) -> bool:
        """Steps 2 and 3. Sums over rooms are in Python's integers, since they may be large."""
        terms, state, (first, second) = self.terms, region.state, self.terms.ends
        value, unpaid = place - np.array(node.prices)[:, None], terms.weight.copy()
        bound = sum(node.prices or ()) + int(terms.weight[state == BROKEN].sum())
        kinds, broken = terms.kind.tolist(), (state == BROKEN).tolist()
        for link, price, first_rooms, second_rooms in node.cuts:
            require(loose[link], f"link {link} has a cut, but is not loose")
            valid = self.is_cut(kinds[link], broken[link], first_rooms, second_rooms)
            require(valid, f"a cut of link {link} has two rooms that keep its rule")
            value[first[link]] += price * self.room_set(first_rooms)
            value[second[link]] += price * self.room_set(second_rooms)
            unpaid[link] -= price
            bound -= price
        optional = loose & (state == OPEN)
        least, least_with = self.knapsacks.solve(region, value)
        bound += sum(least.tolist()) + int(np.minimum(unpaid[optional], 0).sum())
        if least.max() > NEVER // 2 or bound > self.limit:
            return True
        for entity, rooms in node.bans:
            rise = int((least_with(entity) - least)[rooms].min(initial=NEVER))
            require(bound + rise > self.limit, f"the ban on entity {entity} is not justified")
            region.allowed[entity, rooms] = False
        for link in node.holds:
            justified = optional[link] and bound + int(unpaid[link]) > self.limit
            require(justified, f"holding link {link} is not justified")
            state[link] = HELD
        return not region.allowed.any(axis=1).all()

    def children(self, region: Region, split: dict[str, Any]) -> tuple[Region, Region]:
        """Step 4. For each feasible allocation of the region, a child has one of equal cost."""
        down, up = deepcopy(region), deepcopy(region)
        if "link" in split:
            require(region.state[split["link"]] == OPEN, "the split's link is binding already")
            down.state[split["link"]], up.state[split["link"]] = HELD, BROKEN
        elif "load" in split:
            room, load = split["room"], split["load"]
            down.most[room] = min(region.most[room], load)
            up.least[room] = max(region.least[room], load + 1)
        elif "private" in split:
            down.allowed[self.terms.private, split["private"]] = False
            up.allowed[~self.terms.private, split["private"]] = False
        else:
            entity, twins = split["entity"], set(split["twins"])
            for twin in twins:
                same = self.traits(region, entity, twin) == self.traits(region, twin, entity)
                require(same, f"entity {twin} is no twin of entity {entity}")
            down.allowed[[entity, *twins]] &= ~split["rooms"]
            up.allowed[entity] &= split["rooms"]
        return down, up

    def traits(self, region: Region, entity: int, twin: int) -> list[Any]:
        """All that tells an entity from its twin. A link between the two is the same for both."""
        terms, allowed = self.terms, region.allowed[entity]
        end, link = np.nonzero(terms.ends == entity)
        other = terms.ends[1 - end, link]
        links = np.array([other, terms.kind[link], terms.weight[link], region.state[link]]).T
        own = [terms.area[entity], terms.private[entity], terms.sharing[entity], allowed.tolist()]
        return [*own, terms.place[entity, allowed].tolist(), sorted(links[other != twin].tolist())]


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "a key is repeated")
    return dict(pairs)


def objects(file: BinaryIO) -> Iterator[dict[str, Any]]:
    """The object on each line. The file's checksum is tested when the last has been taken."""
    size = 0
    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as text:
            while line := text.readline(MAX_LINE + 1):
                size += len(line)
                require(len(line) <= MAX_LINE, "the line is too long")
                require(size <= MAX_LINE + MAX_EXPANSION * file.tell(), "the file expands too much")
                found = json.loads(line.decode(), object_pairs_hook=_object)
                require(type(found) is dict, "the line is not a JSON object")
                yield found
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise RefusedError("the file is not compressed with gzip, or is damaged") from None
    except (ValueError, RecursionError):
        raise RefusedError("the line is not a JSON object") from None


def check(problem: Problem, file: BinaryIO, on_node: Callable[[int], object] = int) -> Verdict:
    """What the certificate proves. The arguments of a `RefusedError` are the cause and the line.

    If any feasible allocation is below the claim, then one is in a waiting region. So the claim
    holds when none is left. None stands for the region of a node below one that is closed.
    """
    lines, nodes = objects(file), -1
    try:
        checker = Checker(problem, next(lines, {}))
        waiting: list[Region | None] = [deepcopy(checker.terms.root)]
        nodes = 0
        while waiting:
            if (line := next(lines, None)) is None:
                raise RefusedError("the file ends before the tree does")
            node, region = checker.read(line), waiting.pop()
            if region is None or checker.closes(region, node):
                waiting += [None, None] if node.split else []
            elif node.split:
                waiting += reversed(checker.children(region, node.split))
            else:
                raise RefusedError("this leaf does not reach the claim")
            require(len(waiting) <= MAX_DEPTH, "the tree is too deep")
            on_node(nodes := nodes + 1)
        require(next(lines, None) is None, "the tree has ended, but the file goes on")
    except (RefusedError, MemoryError) as error:
        cause = str(error) if isinstance(error, RefusedError) else "there is too little memory"
        raise RefusedError(cause, nodes + 2) from None
    return Verdict(checker.lower_bound, checker.penalty, checker.allocation, nodes)


# The rest serves only to run this file alone.

CODES = {"allocation": 0, "non_allocation": 1, "capacity": 3, "same_room": 4, "not_same_room": 5}
CODES |= {"not_sharing": 6, "adjacency": 7, "nearby": 8, "away_from": 9}
WEIGHTS = dict.fromkeys(CODES, "10") | {"allocation": "20", "not_sharing": "50", "overuse": "2"}


def decimal(text: str, places: int) -> int:
    """The number times 10 ** places."""
    if not (found := re.fullmatch(rf"([0-9]+)(?:\.([0-9]{{0,{places}}})0*)?", text)):
        raise ValueError(f"{text!r} is not a number of at most {places} decimals")
    return int(found[1] + (found[2] or "").ljust(places, "0"))


def read_problem(path: Path, weights: dict[str, str], start: Path | None, move: str) -> Problem:
    """Read an instance in the numbered format, and a start as CSV with the columns entity,room."""
    costs = {code: decimal(weights[name], 6) for name, code in CODES.items()}
    problem = Problem([], [], [], [], [], decimal(weights["overuse"], 2), [], decimal(move, 6))
    sections: dict[str, dict[int, tuple[int, list[str]]]] = {}
    rows, number, lines = None, 0, path.read_bytes().splitlines()
    try:
        for number, words in enumerate((line.decode().split() for line in lines), 1):
            if words in (["ENTITIES"], ["ROOMS"], ["CONSTRAINTS"]):
                rows = sections.setdefault(words[0], {})
            elif words and rows is None:
                require(words[0].endswith(":"), "expected 'Name: value' or ENTITIES")
            elif words and rows is not None:
                require(int(words[0]) not in rows, "the id is repeated")
                rows[int(words[0])] = number, words[1:]
        require(sections.get("ENTITIES") and sections.get("ROOMS"), "no entities, or no rooms")
        entity = {name: index for index, name in enumerate(sorted(sections["ENTITIES"]))}
        room = {name: index for index, name in enumerate(sorted(sections["ROOMS"]))}
        for name in entity:
            number, (_, area) = sections["ENTITIES"][name]
            problem.areas.append(decimal(area, 4))
        for name in room:
            number, (floor, capacity, count, *others) = sections["ROOMS"][name]
            require(int(count) == len(others), "the count of neighbours is wrong")
            problem.floors.append(integer(int(floor), -(2**53), 2**53, "a floor"))
            problem.capacities.append(decimal(capacity, 4))
            problem.neighbours.extend((room[name], room[int(other)]) for other in others)
        for number, words in sections.get("CONSTRAINTS", {}).values():  # noqa: B007
            code, hard, subject, target = map(int, words)
            if code != -1:
                subject = (room if code == CAPACITY else entity)[subject]
                targets = room if code in (ALLOCATION, NON_ALLOCATION) else entity
                target = -1 if code in (CAPACITY, NOT_SHARING) else targets[target]
                row = (code, integer(hard, 0, 1, "hard"), subject, target, costs[code])
                problem.constraints.append(row)
        if start:
            path, lines = start, start.read_bytes().splitlines()
            problem.today.extend([-1] * len(entity))
            for number, line in enumerate(lines, 1):
                if line.strip() and (number, line) != (1, b"entity,room"):
                    who, where = map(int, line.split(b","))
                    require(problem.today[entity[who]] < 0, "the entity is repeated")
                    problem.today[entity[who]] = room[where]
    except (RefusedError, ValueError, KeyError) as error:
        cause = f"the id or code {error} is unknown" if isinstance(error, KeyError) else error
        raise ValueError(f"{path}, line {number}: {cause}") from None
    return problem


def main() -> None:
    parser = argparse.ArgumentParser(description="Check the certificate of a lower bound.")
    parser.add_argument("instance", type=Path)
    parser.add_argument("certificate", type=Path)
    parser.add_argument("--weight", action="append", default=[], metavar="KIND=VALUE")
    parser.add_argument("--start", type=Path, metavar="CSV", help="today's rooms, as entity,room")
    parser.add_argument("--move-penalty", default="0", metavar="N")
    given = parser.parse_args()
    weights = WEIGHTS | dict(text.partition("=")[::2] for text in given.weight)
    if len(weights) > len(WEIGHTS):
        parser.error(f"the weights are {', '.join(WEIGHTS)}")
    try:
        problem = read_problem(given.instance, weights, given.start, given.move_penalty)
        with given.certificate.open("rb") as file:
            bound, penalty, _, nodes = check(problem, file)
    except (OSError, ValueError) as error:
        parser.error(str(error))
    except RefusedError as error:
        sys.exit(f"{given.certificate}, line {error.args[1]}: {error.args[0]}")
    for name, cost in (("lower_bound", bound), ("penalty", penalty)):
        print(name, f"{cost // 10**6}.{cost % 10**6:06}".rstrip("0").rstrip("."))
    print(f"optimal {'yes' if bound == penalty else 'no'}\nnodes {nodes}")


if __name__ == "__main__":
    main()
