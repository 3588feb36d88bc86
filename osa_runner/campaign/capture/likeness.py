"""Checking that the copy which will run is what the caller has passed.

The copy comes from source text, but the live object may have been changed since that text ran, or
the text since. So the two are compared, with everything that they refer to.
"""

from __future__ import annotations

import ast
import contextlib
import logging
from collections import ChainMap
from collections.abc import Collection, Iterator, Mapping, Sequence
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from osa_runner.campaign.capture import bytecode
from osa_runner.campaign.capture.constants import SCALARS
from osa_runner.campaign.capture.definitions import CaptureError, function_definition

_MISSING = object()
_PICKLE_PROTOCOL = 4

Pair = tuple[str, Any, Any]
"""What the user calls a value, the live value, and its copy."""


def first_difference(name: str, live: object, copy: object, modules: Sequence[Pair]) -> str | None:
    """The name of something in which the two differ, or None if there is nothing.

    `modules` are the user's own. Code can reach one in ways that cannot be followed, such as by an
    argument, so each is compared in every attribute whose name occurs in any compared function.
    """
    waiting: list[Pair] = [(name, live, copy)]
    seen: dict[tuple[int, int], Pair] = {}  # It keeps the objects alive, so no id is used again.
    mentioned: set[str] = set()
    while waiting:
        name, live, copy = pair = waiting.pop()
        if live is copy or seen.setdefault((id(live), id(copy)), pair) is not pair:
            continue
        if (parts := _parts(name, live, copy)) is None:
            return name
        if isinstance(live, FunctionType):
            new_words = _words(live.__code__) - mentioned
            mentioned |= new_words
            parts += [part for module in modules for part in _module_parts(*module, new_words)]
        waiting += reversed(parts)
    return None


def _words(code: CodeType) -> set[str]:
    """The names and the texts in some code, any of which it may use as an attribute's name."""
    words = (word for part in bytecode.nested(code) for word in (*part.co_names, *part.co_consts))
    return {word for word in words if isinstance(word, str)}


def _parts(name: str, live: Any, copy: Any) -> list[Pair] | None:
    """The pairs that must be alike for these two to be; None if they differ already."""
    if type(live).__name__ != type(copy).__name__:
        return None
    if type(live) in SCALARS:
        return [] if repr(live) == repr(copy) else None
    if isinstance(live, logging.Logger):  # It is named after its module, and affects no result.
        return []
    if isinstance(live, FunctionType):
        is_same = _same_code(live.__code__, copy.__code__)
        return list(_function_parts(name, live, copy)) if is_same else None
    if isinstance(live, type):
        members = _named(f"{name}.", _members(live), _members(copy))
        return [
            (name, live.__name__, copy.__name__),
            (name, live.__bases__, copy.__bases__),
            *members,
        ]
    if isinstance(live, ModuleType):
        return list(_module_parts(name, live, copy, vars(live)))
    if type(live) in (tuple, list):
        is_same = len(live) == len(copy)
        return [(name, *items) for items in zip(live, copy, strict=True)] if is_same else None
    return [(name, type(live), type(copy)), (name, _state(live), _state(copy))]


def _same_code(live: CodeType, copy: CodeType) -> bool:
    """The same statements give other bytecode once a closure's variables have become globals."""

    def statements(code: CodeType) -> list[str]:
        body = function_definition(code).node.body
        return [*map(ast.dump, body if isinstance(body, list) else [body]), *code.co_varnames]

    if bytecode.fingerprint(live) == bytecode.fingerprint(copy):
        return True
    with contextlib.suppress(CaptureError):
        return statements(live) == statements(copy)
    return False


def _function_parts(name: str, live: FunctionType, copy: FunctionType) -> Iterator[Pair]:
    defaults = [(f.__defaults__, f.__kwdefaults__) for f in (live, copy)]
    yield f"a default of {name}", defaults[0], defaults[1]
    yield from _named(f"{name}.", _attributes(live), _attributes(copy))
    code = live.__code__
    scopes = [ChainMap(bytecode.closure_of(f), f.__globals__) for f in (live, copy)]
    for variable in (*code.co_freevars, *bytecode.globals_read(code)):
        ours, theirs = (scope.get(variable, _MISSING) for scope in scopes)
        if isinstance(ours, ModuleType) and isinstance(theirs, ModuleType):
            yield from _module_parts(variable, ours, theirs, _words(code))
        elif not _is_special(variable):
            yield variable, ours, theirs


def _module_parts(
    name: str, live: ModuleType, copy: ModuleType, attributes: Collection[str]
) -> Iterator[Pair]:
    """A submodule that only one side has imported so far is no difference."""
    for attribute in sorted(attributes) if live is not copy else ():
        pair = [vars(module).get(attribute, _MISSING) for module in (live, copy)]
        is_unimported = pair[1] is _MISSING and isinstance(pair[0], ModuleType)
        if not (_is_special(attribute) or is_unimported):
            yield f"{name}.{attribute}", pair[0], pair[1]


def _named(prefix: str, live: Mapping[str, Any], copy: Mapping[str, Any]) -> Iterator[Pair]:
    for key in sorted({*live, *copy}):
        yield prefix + key, live.get(key, _MISSING), copy.get(key, _MISSING)


def _attributes(function: FunctionType) -> dict[str, Any]:
    """A list of parameters is copied as a tuple."""
    return {k: tuple(v) if type(v) is list else v for k, v in vars(function).items()}


def _members(kind: type) -> dict[str, Any]:
    """Without Python's own records, such as the module's name and the annotations."""
    return {
        name: member
        for name, member in vars(kind).items()
        if not _is_special(name) or (callable(member) and not name.startswith("__annotate"))
    }


def _is_special(name: str) -> bool:
    return name.startswith("__") and name.endswith("__")


def _state(value: Any) -> object:
    """What makes any other object what it is, in tuples and lists. A lock or a file has nothing."""
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        is_float = value.dtype.kind == "f"  # Not all NaNs have the same bytes.
        plain = np.where(np.isnan(value), np.nan, value) if is_float else value
        return value.dtype.str, value.shape, plain.tobytes()
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, set | frozenset):
        return sorted(value, key=repr)
    if isinstance(value, property):
        return value.fget, value.fset, value.fdel
    if hasattr(value, "targetoptions") and hasattr(value, "py_func"):  # Numba has compiled it.
        declared = [] if getattr(value, "_can_compile", True) else value.signatures
        return value.py_func, sorted(value.targetoptions.items()), str((value.locals, declared))
    if hasattr(value, "__wrapped__"):
        own = getattr(value, "__dict__", {})
        return value.__wrapped__, {name: own[name] for name in own if not _is_special(name)}
    try:
        recipe = value.__reduce_ex__(_PICKLE_PROTOCOL)
    except Exception:
        return None
    return [list(part) if isinstance(part, Iterator) else part for part in recipe]
