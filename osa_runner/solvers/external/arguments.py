"""A plain function's arguments as its parameters.

This takes a decorator. Without one, an argument with a default is no part of a run's settings, and
to make it one would give the function's stored runs another identity.
"""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, overload

from osa_runner.errors import OsaError
from osa_runner.problem.computed import plain_number
from osa_runner.solvers.parameters import Parameter, Value

F = TypeVar("F", bound=Callable[..., Any])

_PASSED = "passed_parameters"
"""The attribute of a decorated function that holds the parameters which it takes as arguments."""
_TYPES = (bool, int, float, str)
_BY_KEYWORD = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


@overload
def parameters(*declared: Parameter) -> Callable[[F], F]: ...
@overload
def parameters(function: F, /) -> F: ...
def parameters(*declared: Any) -> Any:
    """Make parameters of a function's arguments whose defaults are numbers, text or booleans.

    Write `@parameters` above the function, or `@parameters(Parameter(...), ...)` to give some of
    them limits, help or a range for tuning. Each run's values are passed in by name.
    """
    if len(declared) == 1 and callable(declared[0]):
        return _declare(declared[0], ())
    if not all(isinstance(parameter, Parameter) for parameter in declared):
        raise OsaError("@parameters takes only osa_runner.plugin.Parameter objects")
    return lambda function: _declare(function, declared)


def _declare(function: Any, declared: tuple[Parameter, ...]) -> Any:
    if not inspect.isfunction(function):
        raise OsaError("@parameters is for a function; a class lists them in `parameters`")
    found = [*getattr(function, "parameters", ()), *declared]
    by_name, arguments = {parameter.name: parameter for parameter in found}, _arguments(function)
    for name, argument in arguments.items():
        has_default = argument.default is not argument.empty
        if name in by_name:
            if has_default and argument.default != by_name[name].default:
                raise OsaError(f"{name} has two different defaults; leave out the argument's")
        elif not has_default:
            raise OsaError(f"the argument {name} needs a default, or a Parameter of that name")
        elif parameter := _parameter_of(argument):
            found.append(parameter)
    vars(function)["parameters"] = tuple(found)
    vars(function)[_PASSED] = tuple(parameter for parameter in found if parameter.name in arguments)
    return function


def _arguments(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """Those after the run that can be passed by name."""
    after_run = list(inspect.signature(function).parameters.values())[1:]
    return {argument.name: argument for argument in after_run if argument.kind in _BY_KEYWORD}


def _parameter_of(argument: inspect.Parameter) -> Parameter | None:
    """Its type is the annotation's, or else the default's. None if no parameter can hold that."""
    default = argument.default
    if not isinstance(default, bool | str):
        number = plain_number(default)
        if number is None or not math.isfinite(number):
            return None
        default = int(number) if hasattr(default, "__index__") else float(number)
    annotated = (kind for kind in _TYPES if argument.annotation in (kind, kind.__name__))
    return Parameter(argument.name, next(annotated, type(default)), default)


def passed_values(solver: object, params: Mapping[str, Value]) -> dict[str, Value]:
    """Return the keyword arguments of one run. A whole `float`, stored as 2, is passed as 2.0."""
    passed: tuple[Parameter, ...] = getattr(solver, _PASSED, ())
    return {parameter.name: parameter.type(params[parameter.name]) for parameter in passed}


def undeclared_arguments(solver: object) -> tuple[str, ...]:
    """Return the names of the arguments that `@parameters` would have to declare."""
    if not inspect.isfunction(solver) or hasattr(solver, _PASSED):
        return ()
    return tuple(_arguments(solver))
