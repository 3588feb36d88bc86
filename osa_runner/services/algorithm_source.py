"""A built-in algorithm's rule and source. Files are read as text, so no kernel is loaded."""

from __future__ import annotations

import ast
import functools
import importlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from osa_runner.services.start.algorithms import Field, built_in, parameter_fields
from osa_runner.solvers.algorithm import Algorithm
from osa_runner.solvers.registry import MODULES

_ROOT = Path(__file__).parents[2]
_BRANCH_AND_PRICE = "osa_runner.solvers.branch_and_price"
"""This package has no algorithm, so it is shown with those whose method it is."""


@dataclass(frozen=True)
class SourceFile:
    """One module."""

    path: str
    """From the folder that holds the package."""
    docstring: str
    text: str


@dataclass(frozen=True)
class AlgorithmSource:
    """All that its page shows."""

    name: str
    summary: str
    budget: str | None
    """The default one. A constructive heuristic takes none."""
    parameters: Sequence[Field]
    rule: Sequence[str]
    """Paragraphs. One that is indented is a formula."""
    files: Mapping[str, SourceFile]
    """By name. The first is the one to begin with."""


def algorithm_names() -> list[str]:
    """Those of the built-in algorithms."""
    return list(built_in())


@functools.cache
def algorithm_source(name: str) -> AlgorithmSource:
    """`name` is one of `algorithm_names`."""
    algorithm = built_in()[name]
    home = next(m for m in MODULES if algorithm in importlib.import_module(m).ALGORITHMS)
    budget = algorithm.default_budget
    return AlgorithmSource(
        name=name,
        summary=algorithm.summary,
        budget=str(budget) if budget else None,
        parameters=parameter_fields(algorithm),
        rule=_rule(algorithm, home),
        files={_file_name(m, home): _read(m) for m in _own_modules(algorithm, home)},
    )


def _rule(algorithm: Algorithm, home: str) -> list[str]:
    """The docstrings of its module and its package, where they are more than a title.

    A paragraph about another algorithm of the same module gives way to its own summary.
    """
    docstrings = [_read(module).docstring for module in (home, f"{_package(home)}.__init__")]
    told = [docstring for docstring in docstrings if "\n\n" in docstring] or docstrings[:1]
    paragraphs = [paragraph for docstring in told for paragraph in re.split(r"\n\n+", docstring)]
    siblings = importlib.import_module(home).ALGORITHMS
    of_others = tuple(f"`{one.name}`" for one in siblings if one is not algorithm)
    own = f"`{algorithm.name}`: {algorithm.summary}"
    return [own if paragraph.startswith(of_others) else paragraph for paragraph in paragraphs]


def _own_modules(algorithm: Algorithm, home: str) -> list[str]:
    """Its module, and all that this leads to within its package.

    A module named `algorithm` opens a package of its own. Elsewhere, the kernel has the search.
    """
    first = [home] if home.endswith(".algorithm") else [*algorithm.kernels[-1:], home]
    modules = [module for module in dict.fromkeys(first) if _package(module) == _package(home)]
    for module in modules:  # The list grows meanwhile.
        for imported in _imports(module):
            is_own = _package(imported) in (_package(home), _BRANCH_AND_PRICE)
            if is_own and _path(imported).is_file() and imported not in modules:
                modules.append(imported)
    return sorted(modules, key=lambda module: _package(module) == _BRANCH_AND_PRICE)


def _file_name(module: str, home: str) -> str:
    path = _path(module)
    return path.name if _package(module) == _package(home) else f"{path.parent.name}/{path.name}"


def _imports(module: str) -> Iterator[str]:
    """What may be modules: in `from a import b`, both `a` and `a.b`."""
    for node in ast.walk(ast.parse(_read(module).text)):
        if isinstance(node, ast.ImportFrom) and node.module:
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@functools.cache
def _read(module: str) -> SourceFile:
    text = _path(module).read_text(encoding="utf-8")
    docstring = ast.get_docstring(ast.parse(text)) or ""
    return SourceFile(_path(module).relative_to(_ROOT).as_posix(), docstring, text)


def _path(module: str) -> Path:
    return _ROOT / f"{module.replace('.', '/')}.py"


def _package(module: str) -> str:
    return module.rpartition(".")[0]
