"""Finding the statement that defined a live function or class, in a file or a notebook's cell."""

from __future__ import annotations
import __future__

import ast
import contextlib
import functools
import inspect
import itertools
import linecache
import sys
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from types import CodeType, FunctionType
from typing import Any, Generic, TypeVar

from osa_runner.campaign.capture.bytecode import fingerprint, nested
from osa_runner.errors import OsaError

FunctionNode = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda
Node = TypeVar("Node", bound=FunctionNode | ast.ClassDef)

LAZY_ANNOTATIONS = __future__.annotations.compiler_flag
LAMBDA = "<lambda>"


class CaptureError(OsaError):
    """Some part of a function cannot be made into text that does the same. It says what to do."""


@dataclass(frozen=True)
class Definition(Generic[Node]):
    """A `def`, `lambda` or `class`, and the whole text that it stands in."""

    node: Node
    source: str

    def text_of(self, part: ast.stmt | ast.expr, replaced: Mapping[ast.expr, str]) -> str:
        """A part's source, moved to the left margin, with new text for some expressions in it."""
        lines = self.source.encode().splitlines(keepends=True)  # The nodes count in bytes.
        starts = [0, 0, *itertools.accumulate(map(len, lines))]

        def span(node: ast.stmt | ast.expr) -> tuple[int, int]:
            end = starts[node.end_lineno or 0] + (node.end_col_offset or 0)
            return starts[node.lineno] + node.col_offset, end

        first, last = span(part)
        edits = [(*span(node), text.encode()) for node, text in replaced.items()]
        line = lines[part.lineno - 1]
        indent = line[: len(line) - len(line.lstrip())]
        for number in set(_later_lines(part)) - _lines_within_strings(part):
            if lines[number - 1].startswith(indent):
                edits.append((starts[number], starts[number] + len(indent), b""))
        whole, pieces, position = b"".join(lines), [], first
        for start, end, text in sorted(edits):
            if position <= start < last:
                pieces += [whole[position:start], text]
                position = end
        return b"".join([*pieces, whole[position:last]]).decode()


def _later_lines(node: ast.stmt | ast.expr) -> range:
    return range(node.lineno + 1, (node.end_lineno or 0) + 1)


def _lines_within_strings(part: ast.AST) -> set[int]:
    strings = (node for node in ast.walk(part) if isinstance(node, ast.Constant | ast.JoinedStr))
    return {number for node in strings for number in _later_lines(node)}


def function_definition(code: CodeType) -> Definition[FunctionNode]:
    """The statement that compiles to this very code. A file may have been edited since it ran."""
    name, source = code.co_name, _source_of(code.co_filename)
    if not source:
        raise CaptureError(
            f"Python has kept no source of {name}; define it in a file or a notebook's cell"
        )
    wanted = fingerprint(code)
    compiled = _compiled(source, code.co_flags & LAZY_ANNOTATIONS)
    lines = [c.co_firstlineno for c in compiled if c.co_name == name and fingerprint(c) == wanted]
    if not lines:
        raise CaptureError(
            f"the source of {name} has changed since Python read it; reload it, or start again"
        )
    line = min(lines, key=lambda number: abs(number - code.co_firstlineno))
    nodes = [
        node
        for node in ast.walk(_parsed(source))
        if isinstance(node, FunctionNode)
        and getattr(node, "name", LAMBDA) == name
        and min(part.lineno for part in (node, *getattr(node, "decorator_list", ()))) == line
    ]
    if len(nodes) != 1:
        raise CaptureError(f"line {line} has several lambdas; define each with def")
    return Definition(nodes[0], source)


def class_definition(kind: type) -> Definition[ast.ClassDef]:
    """The statement around its methods; or if it has none, the latest one of its name."""
    for method in methods_of(kind):
        inner = function_definition(method.__code__)
        for node in _classes(inner.source, kind.__name__):
            if inner.node in ast.walk(node):
                return Definition(node, inner.source)
    for source in sources_run_in(namespace_of(kind)):
        for node in _classes(source, kind.__name__):
            return Definition(node, source)
    raise CaptureError(f"no class statement for {kind.__name__} is to be found; write it as one")


def _classes(source: str, name: str) -> list[ast.ClassDef]:
    """The last comes first."""
    nodes = (node for node in ast.walk(_parsed(source)) if isinstance(node, ast.ClassDef))
    return sorted((node for node in nodes if node.name == name), key=lambda node: -node.lineno)


def methods_of(kind: type) -> list[FunctionType]:
    """The functions that are written in the class's own body."""
    members = (getattr(member, "fget", member) for member in vars(kind).values())
    return [
        function
        for function in map(inspect.unwrap, members)
        if isinstance(function, FunctionType)
        and function.__code__.co_qualname.startswith(f"{kind.__qualname__}.")
    ]


def namespace_of(kind: type) -> dict[str, Any]:
    """The globals among which a class was defined."""
    for method in methods_of(kind):
        return method.__globals__
    return getattr(sys.modules.get(kind.__module__), "__dict__", {})


def sources_run_in(namespace: Mapping[str, Any]) -> list[str]:
    """The cells that IPython has run there, the latest first, and the module's file."""
    return [*reversed(namespace.get("_ih", ())), _source_of(namespace.get("__file__") or "")]


def imports_in(namespace: Mapping[str, Any]) -> Iterator[tuple[str, ast.alias]]:
    """The module and the name of each `from ... import` that was written there."""
    for source in sources_run_in(namespace):
        for node in ast.walk(_parsed(source)):
            if isinstance(node, ast.ImportFrom) and node.module and not node.level:
                yield from ((node.module, alias) for alias in node.names)


def _source_of(filename: str) -> str:
    linecache.checkcache(filename)
    return "".join(linecache.getlines(filename))


@functools.lru_cache(1024)
def _parsed(source: str) -> ast.Module:
    """Text that is not valid Python defines nothing."""
    with contextlib.suppress(SyntaxError, ValueError), warnings.catch_warnings(action="ignore"):
        return ast.parse(source)
    return ast.Module([], [])


@functools.lru_cache(16)
def _compiled(source: str, flags: int) -> list[CodeType]:
    """A file is compiled whole, and a cell by the statement. The two can give different code."""
    whole, found = _parsed(source), []
    flags |= ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
    for unit in (whole, *(ast.Module([statement], []) for statement in whole.body)):
        with contextlib.suppress(SyntaxError), warnings.catch_warnings(action="ignore"):
            found += list(nested(compile(unit, "", "exec", flags, dont_inherit=True)))
    return found
