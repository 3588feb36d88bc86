"""Taking certificates apart, and writing them by hand."""

import gzip
import io
import json

from buildings import feasible_allocations
from osa_runner import proof_checker
from osa_runner.problem.constraints import Weights
from osa_runner.problem.units import AREA_SCALE, COST_SCALE
from osa_runner.services.check_proof import plain_problem


def packed(lines):
    """The file for these lines, each of which is an object or its bytes."""
    texts = (line if isinstance(line, bytes) else json.dumps(line).encode() for line in lines)
    return gzip.compress(b"".join(text + b"\n" for text in texts), compresslevel=1)


def unpacked(certificate):
    return [json.loads(line) for line in gzip.decompress(certificate).splitlines()]


def checked(instance, certificate, weights=None, start=None):
    """The checker's verdict on a file's bytes, or on its lines."""
    data = certificate if isinstance(certificate, bytes) else packed(certificate)
    problem = plain_problem(instance, weights or Weights(), start)
    return proof_checker.check(problem, io.BytesIO(data))


def header(instance, claim, weights=None, start=None, **changes):
    """In whole points, with the worst feasible allocation, so that this refutes no claim itself."""
    weights = weights or Weights()
    return {
        "format": "osa-certificate",
        "version": 1,
        "fingerprint": plain_problem(instance, weights, start).fingerprint(),
        "unit": COST_SCALE,
        "step": AREA_SCALE,
        "scale": 1,
        "claim": claim,
        "clusters": [],
        "allocation": feasible_allocations(instance, weights, start)[-1][1],
    } | changes


def split(entity, rooms="1", twins=()):
    return {"split": {"entity": entity, "twins": list(twins), "rooms": rooms}}


def every_case(entities):
    """The tree that has a leaf for each allocation of so many entities to two rooms."""
    return [split(entities - 1), *every_case(entities - 1) * 2] if entities else [{}]
