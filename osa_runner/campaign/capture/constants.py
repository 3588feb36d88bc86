"""Writing a constant as an expression that gives the same value."""

from __future__ import annotations

import contextlib
import dataclasses
import enum
import functools
import math
import types
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from osa_runner.campaign.capture.definitions import CaptureError

SCALARS = (type(None), bool, int, float, complex, str, bytes, range)

READ_ONLY_ARRAY = """\
def _read_only_array(values, dtype, shape, order):
    import numpy

    array = numpy.array(values, dtype).reshape(shape).copy(order)
    array.flags.writeable = False
    return array"""
"""The function that makes an array. A run that could write to it would affect the next run."""

_MAX_ELEMENTS = 1_000_000
_ADVICE: dict[type, str] = {
    list: "make it a tuple",
    set: "make it a frozenset",
    dict: "wrap it in types.MappingProxyType",
}


class ConstantWriter:
    """Writes one variable's value. `refer` gives a name to a function, class or module."""

    def __init__(self, variable: str, refer: Callable[[Any], str]) -> None:
        self._variable, self._refer = variable, refer
        self.has_array = False

    def text(self, value: Any) -> str:
        """The expression. Whatever could change, or cannot be looked into, is refused."""
        kind = type(value)
        if kind is float and not math.isfinite(value):
            return f"float('{value}')"
        if kind is complex:
            return self._call(complex, (value.real, value.imag))
        if kind in SCALARS:
            return repr(value)
        if kind is tuple:
            return f"({', '.join(map(self.text, value))}{',' * (len(value) == 1)})"
        if kind is frozenset:
            return f"frozenset([{', '.join(sorted(map(self.text, value)))}])"
        if kind is types.MappingProxyType and _shows_a_plain_dict(value):
            return f"{self._refer(types)}.MappingProxyType(dict({self.text(tuple(value.items()))}))"
        if kind is np.ndarray or isinstance(value, np.generic):
            return self._array(value)
        if isinstance(value, np.dtype) and value.fields is None:
            return self._call(np.dtype, [value.str])
        if isinstance(value, Path):
            return self._call(Path, [value.as_posix()])
        if isinstance(value, enum.Enum):
            return self._call(kind, [value.value])
        if isinstance(value, tuple) and hasattr(kind, "_fields"):
            return self._call(kind, value)
        if kind is functools.partial:
            return self._call(kind, (value.func, *value.args), value.keywords.items())
        if getattr(getattr(kind, "__dataclass_params__", None), "frozen", False):
            given = ((f, getattr(value, f.name)) for f in dataclasses.fields(value) if f.init)
            return self._call(kind, (), [(f.name, v) for f, v in given if v is not f.default])
        if isinstance(value, type) or (callable(value) and hasattr(value, "__name__")):
            return self._refer(value)
        raise self.refusal(value)

    def refusal(self, value: object) -> CaptureError:
        """The error for a value that is no constant."""
        advice = f"{_ADVICE[type(value)]}, or " if type(value) in _ADVICE else ""
        return CaptureError(
            f"{self._variable} holds a {type(value).__name__} object, which could change between "
            f"runs; {advice}create it inside the function"
        )

    def _call(
        self, function: object, arguments: Iterable[Any], keywords: Iterable[tuple[str, Any]] = ()
    ) -> str:
        texts = [*map(self.text, arguments), *(f"{k}={self.text(v)}" for k, v in keywords)]
        return f"{self._refer(function)}({', '.join(texts)})"

    def _array(self, value: Any) -> str:
        values = value.ravel().tolist() if value.size <= _MAX_ELEMENTS else None
        if values is None or value.dtype.kind not in "biufcU" or value.dtype.char in "gG":
            raise CaptureError(
                f"{self._variable} is not an array of at most {_MAX_ELEMENTS:,} ordinary numbers "
                "or words; create it inside the function"
            )
        if isinstance(value, np.generic):
            return self._call(type(value), values)
        self.has_array = True
        order = "F" if np.isfortran(value) else "C"
        arguments = (tuple(values), value.dtype.str, value.shape, order)
        return f"_read_only_array{self.text(arguments)}"


def _shows_a_plain_dict(proxy: Any) -> bool:
    """Another kind of mapping, such as a defaultdict, does more than its items tell."""
    with contextlib.suppress(AttributeError):
        return type(proxy.copy()) is dict
    return False
