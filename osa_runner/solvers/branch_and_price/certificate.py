"""Writing a tree as a certificate. The manual's page on certificates has the format."""

from __future__ import annotations

import gzip
import hashlib
import io
import json
import zlib
from typing import Any, assert_never

import numpy as np

from osa_runner.problem.constraints import Weights
from osa_runner.problem.instance import Flags, Instance, Ints
from osa_runner.problem.start import Start
from osa_runner.solvers.branch_and_price.links import Links
from osa_runner.solvers.branch_and_price.pricing import SCALE
from osa_runner.solvers.branch_and_price.relaxation import Fixings, Prices
from osa_runner.solvers.branch_and_price.splits import (
    LinkSplit,
    LoadSplit,
    PlaceSplit,
    PrivateSplit,
    Split,
)
from osa_runner.solvers.branch_and_price.terms import Terms

FORMAT, VERSION = "osa-certificate", 1

_FAST_COMPRESSION = 1
"""A large tree's file is written after the time is up, so zlib's quickest level is used."""


class Evidence:
    """What a certificate says of one node, and of its subtree."""

    __slots__ = ("bound", "children", "split", "text")

    def __init__(self) -> None:
        self.bound: int | None = None
        self.text = zlib.compress(b"")
        """These are the node's keys apart from its split, as JSON without the braces."""
        self.split = b""
        self.children: tuple[Evidence, ...] = ()


class Recorder:
    """Turns what the tree does into `Evidence`, and all of that into a file."""

    def __init__(self, terms: Terms, links: Links) -> None:
        self._terms, self._links = terms, links
        in_order = sorted(range(len(terms.pairs)), key=lambda link: terms.pairs[link][:3])
        self._link_number = np.argsort(np.array(in_order, np.int64))
        """This is each link's number in a certificate."""

    def note_bound(self, evidence: Evidence, prices: Prices, fixings: Fixings | None) -> None:
        """Record a node's prices, and what they rule out unless they close it."""
        priced, cuts = np.flatnonzero(prices.of_cut), prices.cuts
        columns = (
            self._link_number[cuts.link[priced]].tolist(),
            prices.of_cut[priced].tolist(),
            *(_room_sets(cuts.rooms[priced, side]) for side in range(2)),
        )
        keys = {"prices": prices.of_entity.tolist(), "cuts": list(zip(*columns, strict=True))}
        if fixings:
            entities = np.flatnonzero(fixings.placements.any(axis=1))
            rooms = _room_sets(fixings.placements[entities])
            keys["bans"] = list(zip(entities.tolist(), rooms, strict=True))
            keys["holds"] = self._link_number[fixings.links].tolist()
        evidence.bound = prices.bound
        evidence.text = zlib.compress(_json(keys)[1:-1], _FAST_COMPRESSION)

    def note_split(self, evidence: Evidence, split: Split) -> tuple[Evidence, Evidence]:
        """Record a node's split, and return the evidence of its down and its up child."""
        evidence.split = _json({"split": self._described(split)})[1:-1]
        evidence.children = children = Evidence(), Evidence()
        return children

    def _described(self, split: Split) -> dict[str, object]:
        match split:
            case LinkSplit():
                return {"link": int(self._link_number[split.link])}
            case LoadSplit():
                return {"room": split.room, "load": split.threshold}
            case PrivateSplit():
                return {"private": split.room}
            case PlaceSplit():
                (rooms,) = _room_sets(split.rooms[None])
                return {"entity": split.entity, "twins": split.twins, "rooms": rooms}
            case _:
                assert_never(split)

    def file(self, root: Evidence, claim: int, allocation: Ints, fingerprint: str) -> bytes:
        """Return the certificate. A node whose own bound reaches the claim needs no subtree."""
        terms, buffer = self._terms, io.BytesIO()
        header = {
            "format": FORMAT,
            "version": VERSION,
            "fingerprint": fingerprint,
            "unit": terms.unit,
            "step": terms.step * terms.area_unit,
            "scale": SCALE,
            "claim": claim,
            "clusters": [cluster for cluster in self._links.clusters if len(cluster) > 1],
            "allocation": allocation.tolist(),
        }
        with gzip.GzipFile(
            fileobj=buffer, mode="wb", compresslevel=_FAST_COMPRESSION, mtime=0
        ) as out:
            out.write(_json(header) + b"\n")
            pending = [root]
            while pending:
                node = pending.pop()
                parts = [zlib.decompress(node.text)]
                if node.bound is None or node.bound <= (claim - 1) * SCALE:
                    parts.append(node.split)
                    pending += reversed(node.children)
                out.write(b"{%b}\n" % b",".join(part for part in parts if part))
        return buffer.getvalue()


def fingerprint_of(instance: Instance, weights: Weights, start: Start | None) -> str:
    """Return the digest by which a checker tells that it was given another problem."""
    weight = instance.soft_costs(weights)
    columns = instance.kind, instance.hard, instance.subject, instance.target, weight
    pairs = {(min(pair), max(pair)) for pair in instance.adjacent_pairs.tolist()}
    problem = [
        instance.area.tolist(),
        instance.capacity.tolist(),
        np.unique(instance.floor, return_inverse=True)[1].tolist(),
        sorted(pair for pair in pairs if pair[0] != pair[1]),
        sorted(np.column_stack(columns).astype(np.int64).tolist()),
        weights.overuse_units,
        *((start.rooms.tolist(), start.move_cost) if start and start.move_cost else ([], 0)),
    ]
    return hashlib.sha256(_json(problem)).hexdigest()


def _json(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def _room_sets(rooms: Flags) -> list[str]:
    """Write each row as a hexadecimal number, with bit r for room r."""
    packed = np.packbits(rooms, axis=1, bitorder="little")[:, ::-1]
    digits, width = packed.tobytes().hex(), 2 * packed.shape[1]
    return [digits[first : first + width] for first in range(0, len(digits), width)]
