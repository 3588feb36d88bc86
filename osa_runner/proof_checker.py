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
Json = dict[str, Any]

ALLOCATION, NON_ALLOCATION, CAPACITY, SAME_ROOM, NOT_SAME_ROOM = 0, 1, 3, 4, 5
NOT_SHARING, ADJACENCY, NEARBY, AWAY_FROM = 6, 7, 8, 9
OPEN, HELD, BROKEN = 0, 1, 2  # The states of a link in a region.
SPLITS = ({"link"}, {"room", "load"}, {"private"}, {"entity", "twins", "rooms"})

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
    today: list[int]  # Each entity's room, -1 for none or -2 for one out of use; [] if no start.
    move: int

    def fingerprint(self) -> str:
        floors = np.unique(np.array(self.floors, object), return_inverse=True)[1].tolist()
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


def validate(value: Any, shape: Any, name: str) -> None:
    """Refuse a JSON value that does not have this shape.

    A range stands for an integer, a pattern for a string, a tuple for a list of just those items,
    a list for any number of its one item, and a dict for an object that has no other keys.
    """
    if type(shape) is range:
        if type(value) is not int or value not in shape:
            raise RefusedError(f"{name} needs an integer from {shape.start} to {shape.stop - 1}")
    elif type(shape) is re.Pattern:
        require(type(value) is str and shape.fullmatch(value), f"{name} has a malformed string")
    elif type(shape) is dict:
        require(type(value) is dict and value.keys() <= shape.keys(), f"{name} has the wrong keys")
        for key, item in value.items():
            validate(item, shape[key], key)
    else:
        require(type(value) is list, f"{name} needs a list")
        require(type(shape) is list or len(value) == len(shape), f"{name} has the wrong length")
        for item, item_shape in zip(value, itertools.cycle(shape)):
            validate(item, item_shape, name)


@lru_cache(2**14)
def room_set(text: str, rooms: int) -> Flags:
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
            place[entity, (np.arange(m) != room) & (room != -1)] += problem.move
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
        worst = (worst + slope.max() * (self.total_area + 1)) // unit * scale
        require(max(worst, self.total_area) <= MAX_TERMS, "the costs are too large for 64 bits")
        scaled = ((term // unit * scale).astype(np.int64) for term in terms)
        self.place, self.sharing, self.weight, self.jump, self.slope = scaled
        self.area, self.fit = (area // step).astype(np.int64), fit.astype(np.int64)
        state = np.array([HELD if link in hard_links else OPEN for link in links], np.int64)
        most = np.where(capped, self.fit, self.total_area + 1)
        self.root = Region(allowed, np.zeros(m, np.int64), most, state)

        self.floor = np.unique(np.array(problem.floors, object), return_inverse=True)[1]
        same_room, same_floor = np.eye(m, dtype=bool), self.floor[:, None] == self.floor
        self.keeps = np.zeros((AWAY_FROM + 1, m, m), bool)  # By kind and the rooms of both ends.
        self.keeps[SAME_ROOM], self.keeps[NOT_SAME_ROOM] = same_room, ~same_room
        self.keeps[NEARBY], self.keeps[AWAY_FROM] = same_floor, ~same_floor
        for one, other in [*problem.neighbours, *((room, room) for room in range(m))]:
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
        """By subset and room: the value with sharing and inner links, and whether it is allowed."""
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
        width = top + 1
        room, empty = np.arange(terms.rooms).repeat(width), np.cumsum(width) - width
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
        for choices in self.choices:
            before = go_on
            for subset in (subset for subset in choices if usable[subset]):
                taken = before[np.minimum(cell + self.area[subset], last)]
                taken += values[subset].repeat(width)
                go_on = np.minimum(go_on, taken, out=taken)

        def least_with(entity: int) -> Ints:
            its = self.has[:, entity]
            shared = (values[its] + go_on[after[its]]).min(axis=0, initial=NEVER)
            return np.asarray(np.minimum(alone[entity], shared))

        return np.minimum(go_on[empty], alone.min(axis=0)), least_with


class Checker:
    """Checks the nodes of one certificate against its header's claim."""

    def __init__(self, problem: Problem, header: Json) -> None:
        require(header.get("format") == "osa-certificate", "this is not a certificate")
        validate(header.get("version"), range(1, 2), "version")
        mine = header.get("fingerprint") == problem.fingerprint()
        require(mine, "the proof is for another instance, weights, start or move penalty")
        n, m, text = len(problem.areas), len(problem.capacities), re.compile(".*")
        shape: dict[str, Any] = dict.fromkeys(("version", "unit", "step", "scale"), range(1, NEVER))
        shape |= {"format": text, "fingerprint": text, "claim": range(-NEVER, NEVER)}
        shape |= {"clusters": [[range(n)]], "allocation": (range(m),) * n}
        require(header.keys() == shape.keys(), "the header has the wrong keys")
        validate(header, shape, "the header")
        unit, scale, claim = header["unit"], header["scale"], header["claim"]
        terms = self.terms = Terms(problem, unit, header["step"], scale)
        self.knapsacks = Knapsacks(terms, header["clusters"])
        self.limit = scale * (claim - 1)  # What is below the claim is at most this.
        self.lower_bound = max(terms.constant + unit * claim, terms.area_bound)
        if (total := terms.total(np.array(header["allocation"]))) is None:
            raise RefusedError("the allocation is not feasible")
        require(total > self.limit, "the allocation is below the claim")
        self.penalty = terms.constant + total // scale * unit
        self.is_cut = lru_cache(2**14)(self._is_cut)  # The same cuts recur from node to node.
        entity, room, link = range(n), range(m), range(len(terms.kind))
        # A set of rooms is a hexadecimal number below 2 ** m, which may be padded with zeros.
        rooms = re.compile(f"(?=.)0{{0,15}}[0-{2 ** (m % 4) - 1}]?[0-9a-f]{{0,{m // 4}}}")
        self.node_shape = {
            "prices": (range(-MAX_PRICES, MAX_PRICES),) * n,
            "cuts": [(link, range(MAX_PRICES), rooms, rooms)],
            "bans": [(entity, rooms)],
            "holds": [link],
            "split": {"link": link, "room": room, "load": range(terms.total_area + 1)}
            | {"private": room, "entity": entity, "twins": [entity], "rooms": rooms},
        }

    def validate(self, node: Json) -> None:
        """Refuse a malformed node, even one whose region is closed already."""
        validate(node, self.node_shape, "the node")
        require("prices" in node or node.keys() <= {"split"}, "the node lacks its prices")
        require("split" not in node or set(node["split"]) in SPLITS, "the split has the wrong keys")
        sizes = [*map(abs, node.get("prices", ())), *(2 * cut[1] for cut in node.get("cuts", ()))]
        require(sum(sizes) <= MAX_PRICES, "the prices are too large for 64 bits")

    def closes(self, region: Region, node: Json) -> bool:
        """Whether nothing in the region is below the claim. It loses only what is not below."""
        if self.limit < 0 or (settled := self.settle(region)) is None:  # No term is negative.
            return True
        priced_out = "prices" in node and self.prices_close(region, node, *settled)
        return priced_out or self.settle(region) is None

    def settle(self, region: Region) -> tuple[Ints, Flags] | None:
        """Step 1: the node's place terms and its loose links, or None if it is closed."""
        terms, allowed, state = self.terms, region.allowed, region.state
        by_floor, outer = (terms.kind == NEARBY) | (terms.kind == AWAY_FROM), ~self.knapsacks.inner
        while allowed.any(axis=1).all():
            room = allowed.argmax(axis=1)  # For a decided end, any allowed room stands for all.
            one_room = allowed.sum(axis=1) == 1
            if one_room.all():
                total = terms.total(room)
                require(total is None or total > self.limit, "an allocation is below the claim")
                break
            one_floor = ~(allowed & (terms.floor != terms.floor[room, None])).any(axis=1)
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
                np.add.at(place, (other[row], paid), terms.weight[link[row]])
                return place, outer & ~decided.any(axis=0)
        return None

    def _is_cut(self, kind: int, broken: bool, *sets: str) -> bool:
        first, second = (room_set(text, self.terms.rooms) for text in sets)
        return bool((self.terms.keeps[kind][first][:, second] == broken).all())

    def prices_close(self, region: Region, node: Json, place: Ints, loose: Flags) -> bool:
        """Steps 2 and 3. Sums over rooms are in Python's integers, since they may be large."""
        terms, state, (first, second) = self.terms, region.state, self.terms.ends
        value, unpaid = place - np.array(node["prices"])[:, None], terms.weight.copy()
        bound = sum(node["prices"]) + int(terms.weight[state == BROKEN].sum())
        for link, price, first_rooms, second_rooms in node.get("cuts", ()):
            require(loose[link], f"link {link} has a cut, but is not loose")
            valid = self.is_cut(terms.kind[link], state[link] == BROKEN, first_rooms, second_rooms)
            require(valid, f"a cut of link {link} has two rooms that keep its rule")
            value[first[link]] += price * room_set(first_rooms, terms.rooms)
            value[second[link]] += price * room_set(second_rooms, terms.rooms)
            unpaid[link] -= price
            bound -= price
        optional = loose & (state == OPEN)
        least, least_with = self.knapsacks.solve(region, value)
        bound += sum(least.tolist()) + int(np.minimum(unpaid[optional], 0).sum())
        if least.max() > NEVER // 2 or bound > self.limit:
            return True
        for entity, text in node.get("bans", ()):
            rooms = room_set(text, terms.rooms)
            rise = int((least_with(entity) - least)[rooms].min(initial=NEVER))
            require(bound + rise > self.limit, f"the ban on entity {entity} is not justified")
            region.allowed[entity, rooms] = False
        for link in node.get("holds", ()):
            justified = optional[link] and bound + int(unpaid[link]) > self.limit
            require(justified, f"holding link {link} is not justified")
            state[link] = HELD
        return False

    def children(self, region: Region, split: Json) -> tuple[Region, Region]:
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
            rooms = room_set(split["rooms"], self.terms.rooms)
            for twin in twins:
                same = self.traits(region, entity, twin) == self.traits(region, twin, entity)
                require(same, f"entity {twin} is no twin of entity {entity}")
            down.allowed[[entity, *twins]] &= ~rooms
            up.allowed[entity] &= rooms
        return down, up

    def traits(self, region: Region, entity: int, twin: int) -> list[Any]:
        """All that tells an entity from its twin. A link between the two is the same for both."""
        terms, allowed = self.terms, region.allowed[entity]
        end, link = np.nonzero(terms.ends == entity)
        other = terms.ends[1 - end, link]
        links = np.array([other, terms.kind[link], terms.weight[link], region.state[link]]).T
        own = [terms.area[entity], terms.private[entity], terms.sharing[entity], allowed.tolist()]
        return [*own, terms.place[entity, allowed].tolist(), sorted(links[other != twin].tolist())]


def _object(pairs: list[tuple[str, Any]]) -> Json:
    require(len(dict(pairs)) == len(pairs), "a key is repeated")
    return dict(pairs)


def objects(file: BinaryIO) -> Iterator[Json]:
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
        header = next(lines, {})
        checker, nodes = Checker(problem, header), 0
        waiting: list[Region | None] = [deepcopy(checker.terms.root)]
        while waiting:
            if (node := next(lines, None)) is None:
                raise RefusedError("the file ends before the tree does")
            checker.validate(node)
            if (region := waiting.pop()) is None or checker.closes(region, node):
                waiting += [None, None] if "split" in node else []
            else:
                require("split" in node, "this leaf does not reach the claim")
                waiting += reversed(checker.children(region, node["split"]))
            require(len(waiting) <= MAX_DEPTH, "the tree is too deep")
            on_node(nodes := nodes + 1)
        require(next(lines, None) is None, "the tree has ended, but the file goes on")
    except (RefusedError, MemoryError) as error:
        cause = str(error) if isinstance(error, RefusedError) else "there is too little memory"
        raise RefusedError(cause, nodes + 2) from None
    return Verdict(checker.lower_bound, checker.penalty, header["allocation"], nodes)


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
    rows, number, lines = None, 0, path.read_text("utf-8-sig", "replace").split("\n")
    try:
        for number, words in enumerate((line.partition("#")[0].split() for line in lines), 1):
            if words in (["ENTITIES"], ["ROOMS"], ["CONSTRAINTS"]):
                rows = sections.setdefault(words[0], {})
            elif words and rows is not None:
                require(int(words[0]) not in rows, "the id is repeated")
                rows[int(words[0])] = number, words[1:]
            else:
                require(not words or words[0].endswith(":"), "expected 'Name: value' or ENTITIES")
        require(sections.get("ENTITIES") and sections.get("ROOMS"), "no entities, or no rooms")
        entity = {name: index for index, name in enumerate(sorted(sections["ENTITIES"]))}
        room = {name: index for index, name in enumerate(sorted(sections["ROOMS"]))}
        for name in entity:
            number, (_, area) = sections["ENTITIES"][name]
            problem.areas.append(decimal(area, 4))
        for name in room:
            number, (floor, capacity, count, *others) = sections["ROOMS"][name]
            require(int(count) == len(others), "the count of neighbours is wrong")
            problem.floors.append(int(floor))
            problem.capacities.append(decimal(capacity, 4))
            problem.neighbours.extend((room[name], room[int(other)]) for other in others)
        for number, words in sections.get("CONSTRAINTS", {}).values():  # noqa: B007
            code, hard, subject, target = map(int, words)
            if code != -1:  # This marks an unused row.
                validate(hard, range(2), "hard")
                subject = (room if code == CAPACITY else entity)[subject]
                targets = room if code in (ALLOCATION, NON_ALLOCATION) else entity
                target = -1 if code in (CAPACITY, NOT_SHARING) else targets[target]
                problem.constraints.append((code, hard, subject, target, costs[code]))
        if start:
            path, lines = start, start.read_text("utf-8-sig", "replace").split("\n")
            problem.today.extend([-1] * len(entity))
            for number, line in enumerate(map(str.strip, lines), 1):
                if line and (number, line) != (1, "entity,room"):
                    who, where = map(int, line.split(","))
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
