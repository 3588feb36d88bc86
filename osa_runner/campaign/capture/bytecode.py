"""What a code object does, and which names it takes from outside itself."""

from __future__ import annotations

import contextlib
import dis
from collections.abc import Iterator
from types import CodeType, FunctionType
from typing import Any


def nested(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of every function, class and comprehension in it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


def fingerprint(value: object) -> object:
    """Equal for code objects that do the same, whatever their files and line numbers."""
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    if not isinstance(value, CodeType):
        return repr(value)
    return (
        (value.co_name, value.co_code, value.co_exceptiontable, value.co_flags),
        (value.co_argcount, value.co_posonlyargcount, value.co_kwonlyargcount),
        (value.co_names, value.co_varnames, value.co_freevars, value.co_cellvars),
        [fingerprint(constant) for constant in value.co_consts],
    )


def globals_read(code: CodeType) -> list[str]:
    """The global names that its functions read when they are called."""
    return _names(code, "LOAD_GLOBAL")


def globals_written(code: CodeType) -> list[str]:
    """The global names that its functions assign or delete."""
    return _names(code, "STORE_GLOBAL", "DELETE_GLOBAL")


def _names(code: CodeType, *operations: str) -> list[str]:
    steps = (step for part in nested(code) for step in dis.get_instructions(part))
    return sorted({step.argval for step in steps if step.opname in operations})


def read_by_definitions(module: CodeType) -> list[str]:
    """The names that decorators, defaults, bases and class bodies read as the module runs."""
    names = set()
    for part in nested(module):
        assigned = set()
        for step in dis.get_instructions(part):
            if step.opname == "STORE_NAME":
                assigned.add(step.argval)
            elif step.opname == "LOAD_NAME" and step.argval not in assigned:
                names.add(step.argval)
    return sorted(names)


def closure_of(function: FunctionType) -> dict[str, Any]:
    """The values that it has from the functions around it."""
    values = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with contextlib.suppress(ValueError):  # The variable has no value yet.
            values[name] = cell.cell_contents
    return values
