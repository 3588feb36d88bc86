"""Writing a function or a class as a module of its own, with all that it refers to.

The text depends on the definitions and the values alone: not on cells, files, or the order in which
they ran. Variables of enclosing functions become globals of the module.
"""

from __future__ import annotations

import ast
import builtins
import inspect
import re
from collections import ChainMap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from osa_runner.campaign.capture import bytecode
from osa_runner.campaign.capture.constants import READ_ONLY_ARRAY, SCALARS, ConstantWriter
from osa_runner.campaign.capture.definitions import (
    LAMBDA,
    LAZY_ANNOTATIONS,
    CaptureError,
    Definition,
    FunctionNode,
    class_definition,
    function_definition,
    methods_of,
    namespace_of,
)
from osa_runner.campaign.capture.origins import (
    import_statement,
    imported_locally,
    is_importable,
    is_library_file,
)

Scope = Mapping[str, Any]

_UNTRACEABLE = {"globals", "eval", "exec", "__file__"}
"""Through these, code reaches things that its text does not name."""
_SET_BY_PYTHON = {"__name__", "__annotations__", "__class__"}


@dataclass
class _Block:
    """The statements that give one name its value."""

    text: str = ""
    needs: list[str] = field(default_factory=list)
    """The names that must have their values before these statements run."""
    uses: list[str] = field(default_factory=list)
    """The names that its functions read. Numba may compile those as soon as they are defined."""


def module_text(name: str, value: object) -> str:
    """A module in which `name` is a copy of this function or class."""
    module = _Module()
    module.bind(name, value, {})
    return module.text()


class _Module:
    def __init__(self) -> None:
        self._values: dict[str, object] = {}
        self._imports: set[str] = set()
        self._blocks: dict[str, _Block] = {}
        self._writers: list[ConstantWriter] = []

    def text(self) -> str:
        """Annotations are left unevaluated, so the names in them need not be captured."""
        imports = "\n".join(["from __future__ import annotations\n", *sorted(self._imports)])
        arrays = [READ_ONLY_ARRAY] * any(writer.has_array for writer in self._writers)
        blocks = [self._blocks[name].text for name in _in_order(self._blocks)]
        return "\n\n\n".join([imports.rstrip(), *arrays, *blocks]) + "\n"

    def bind(self, name: str, value: Any, scope: Scope) -> None:
        """Give the module this variable, which some code in `scope` reads."""
        if name in self._values:
            known = self._values[name]
            if known is not value and not (type(known) in SCALARS and repr(known) == repr(value)):
                raise CaptureError(f"it uses two different things called {name}; rename one")
            return
        self._values[name] = value
        if isinstance(value, ModuleType):
            self._import_module(name, value)
        elif type(value) not in SCALARS and (statement := import_statement(name, value, scope)):
            self._imports.add(statement)
        else:
            self._blocks[name] = block = _Block()
            block.text = self._statements(name, value, scope, block)

    def _import_module(self, name: str, module: ModuleType) -> None:
        if not is_importable(module.__name__):
            raise CaptureError(f"a worker cannot import {name}; use `from {name} import ...`")
        package, _, last = module.__name__.rpartition(".")
        statement = f"from {package} import {last}" if package else f"import {last}"
        self._imports.add(statement + f" as {name}" * (name != last))

    def _statements(self, name: str, value: Any, scope: Scope, block: _Block) -> str:
        writer = self._writer(name, scope, block)
        if isinstance(value, type):
            if name == value.__name__:
                return self._class(value, block)
        elif callable(value) and hasattr(value, "__name__"):
            function = inspect.unwrap(value)
            if inspect.ismethod(value) or not isinstance(function, FunctionType):
                raise writer.refusal(getattr(value, "__self__", value))
            if is_library_file(Path(function.__code__.co_filename)):
                raise writer.refusal(value)
            return self._function(name, value, function, block)
        return f"{name} = {writer.text(value)}"

    def _writer(self, variable: str, scope: Scope, block: _Block) -> ConstantWriter:
        def refer(value: Any) -> str:
            name: str = value.__name__
            if vars(builtins).get(name) is value:
                return name
            if name == LAMBDA:
                name = f"_lambda_{len(self._values)}"
            self.bind(name, value, scope)
            block.needs.append(name)
            return name

        self._writers.append(ConstantWriter(variable, refer))
        return self._writers[-1]

    def _function(self, name: str, value: Any, function: FunctionType, block: _Block) -> str:
        """`value` is the function, or what its decorators have made of it."""
        definition = function_definition(function.__code__)
        node, scope = definition.node, ChainMap(bytecode.closure_of(function), function.__globals__)
        # A default was evaluated long ago, from variables that may have changed or gone.
        defaults = {
            expression: self._writer(f"a default of {name}", scope, block).text(default)
            for expression, default in _computed_defaults(node, function)
        }
        text = definition.text_of(node, defaults)
        if isinstance(node, ast.Lambda):
            text, decorators = f"{name} = ({text})", ""
        else:
            text = re.sub(r"def\s+\w+", f"def {name}", text, count=1)
            has_no_effect = value is function and not vars(function)
            decorators = "" if has_no_effect else _decorators(definition)
        self._bind_names_in(decorators + text, scope, block)
        afterwards = () if decorators else self._changes(name, value, function, scope, block)
        return "\n".join([decorators + text, *afterwards])

    def _changes(
        self, name: str, value: Any, function: FunctionType, scope: Scope, block: _Block
    ) -> Iterator[str]:
        """The statements for what was done to a function after its definition."""
        for attribute, held in vars(function).items():
            is_declaration = attribute == "parameters" and isinstance(held, list)
            writer = self._writer(f"{name}.{attribute}", scope, block)
            yield f"{name}.{attribute} = {writer.text(tuple(held) if is_declaration else held)}"
        if options := getattr(value, "targetoptions", None):  # Numba has compiled it.
            self._imports.add("from numba import jit as _numba_jit")
            given = self._writer(name, scope, block).text(tuple(sorted(options.items())))
            yield f"{name} = _numba_jit(**dict({given}))({name})"

    def _class(self, kind: type, block: _Block) -> str:
        definition = class_definition(kind)
        scope = ChainMap(*map(bytecode.closure_of, methods_of(kind)), namespace_of(kind))
        text = _decorators(definition) + definition.text_of(definition.node, {})
        bases = {base.__name__: base for base in kind.__bases__}
        self._bind_names_in(text, ChainMap(scope, bases), block)
        return text

    def _bind_names_in(self, text: str, scope: Scope, block: _Block) -> None:
        """A name in a function's body that has no value here fails in the copy in the same way."""
        try:
            code = compile(text, "", "exec", LAZY_ANNOTATIONS, dont_inherit=True)
        except SyntaxError as error:
            if "nonlocal" not in error.msg:
                raise
            raise _keeps_state("a nonlocal variable") from None
        if written := bytecode.globals_written(code):
            raise _keeps_state(f"the global {written[0]}")
        needs, uses = bytecode.read_by_definitions(code), bytecode.globals_read(code)
        for name in sorted({*needs, *uses} - _SET_BY_PYTHON):
            if name in _UNTRACEABLE:
                raise CaptureError(f"it uses {name}; put it in a file, and pass 'file.py:object'")
            if name in scope:
                self.bind(name, scope[name], scope)
            elif name in needs and not hasattr(builtins, name):
                self.bind(name, imported_locally(name, scope), scope)
        block.needs += needs
        block.uses += uses
        self._imports.update(_submodule_imports(text, scope))


def _keeps_state(variable: str) -> CaptureError:
    return CaptureError(
        f"it assigns to {variable}, so one run could affect the next; use a local variable"
    )


def _computed_defaults(
    node: FunctionNode, function: FunctionType
) -> Iterator[tuple[ast.expr, Any]]:
    """Each default that is not written as a literal, with its value."""
    by_keyword = function.__kwdefaults__ or {}
    keywords = zip(node.args.kwonlyargs, node.args.kw_defaults, strict=True)
    for expression, value in (
        *zip(reversed(node.args.defaults), reversed(function.__defaults__ or ()), strict=False),
        *((default, by_keyword.get(name.arg)) for name, default in keywords if default),
    ):
        if any(isinstance(part, ast.Name) for part in ast.walk(expression)):
            yield expression, value


def _decorators(definition: Definition[Any]) -> str:
    """Numba can cache only what is in a file, and compiles the same code without its cache."""
    lines = []
    for decorator in definition.node.decorator_list:
        keywords = getattr(decorator, "keywords", ())
        uncached = {keyword.value: "False" for keyword in keywords if keyword.arg == "cache"}
        is_numbas = re.search(r"(jit|vectorize)\(", ast.unparse(decorator))
        lines.append(f"@{definition.text_of(decorator, uncached if is_numbas else {})}\n")
    return "".join(lines)


def _submodule_imports(text: str, scope: Scope) -> Iterator[str]:
    """`import xml` alone does not make `xml.dom` available."""

    def module_at(node: ast.expr) -> ModuleType | None:
        found = scope.get(node.id) if isinstance(node, ast.Name) else None
        if isinstance(node, ast.Attribute) and (package := module_at(node.value)):
            found = getattr(package, node.attr, None)
        return found if isinstance(found, ModuleType) else None

    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Attribute) and (module := module_at(node)):
            package = module_at(node.value)
            if package and module.__name__ == f"{package.__name__}.{node.attr}":
                yield f"import {module.__name__} as _submodule"


def _in_order(blocks: Mapping[str, _Block]) -> list[str]:
    """Each name after those that it needs, and after those that it uses unless they need it."""
    order: list[str] = []
    begun: set[str] = set()

    def must_wait(name: str, through: frozenset[str] = frozenset()) -> bool:
        if name not in blocks or name in order or name in through:
            return False
        return name in begun or any(must_wait(n, through | {name}) for n in blocks[name].needs)

    def place(name: str) -> None:
        if name in blocks and name not in begun:
            begun.add(name)
            for other in blocks[name].needs:
                place(other)
            for other in blocks[name].uses:
                if not must_wait(other):
                    place(other)
            order.append(name)

    for name in blocks:
        place(name)
    return order
