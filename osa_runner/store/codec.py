"""The stored binary formats. Released databases hold them, so they never change.

Numbers are little-endian. A *series* is 64-bit integers, each less the one before it, with the
bytes regrouped by significance and then compressed by zlib.
"""

from __future__ import annotations

import zlib

import numpy as np

from osa_runner.problem.instance import Ints

TRACE_COLUMNS = 4
"""Iteration, microseconds, cost and hard violations; stored a column after another."""


def _index_type(rooms: int) -> str:
    return "<u1" if rooms <= 2**8 else "<u2" if rooms <= 2**16 else "<u4"


def encode_allocation(allocation: Ints, rooms: int) -> bytes:
    """Room indices in order of entity id, in the smallest unsigned type that holds them."""
    return allocation.astype(_index_type(rooms)).tobytes()


def decode_allocation(data: bytes, rooms: int) -> Ints:
    """The inverse of `encode_allocation`."""
    return np.frombuffer(data, _index_type(rooms)).astype(np.int64)


def encode_series(values: Ints) -> bytes:
    """A series of whole numbers."""
    steps = values.astype("<i8")
    steps[1:] -= values[:-1]
    packer = zlib.compressobj(1, wbits=10, memLevel=4)
    return packer.compress(steps.view(np.uint8).reshape(-1, 8).T.tobytes()) + packer.flush()


def decode_series(data: bytes) -> Ints:
    """The inverse of `encode_series`. Raises ValueError on damaged data."""
    try:
        planes = np.frombuffer(zlib.decompress(data), np.uint8).reshape(8, -1)
    except zlib.error as error:
        raise ValueError(error) from None
    return np.cumsum(np.frombuffer(planes.T.tobytes(), "<i8"), dtype=np.int64)


def encode_trace(trace: Ints) -> bytes:
    """Rows of `TRACE_COLUMNS` numbers."""
    return encode_series(trace.T.ravel())


def decode_trace(data: bytes) -> Ints:
    """The inverse of `encode_trace`."""
    return decode_series(data).reshape(TRACE_COLUMNS, -1).T
