"""A function or a class that a caller passes, as an algorithm.

One from an imported module is run from that module's file, and so shares its runs with
`file.py:object`. One from a notebook, a script or another function is written as a module of its
own. Either way the text is what is hashed and what runs, and it is checked against the live object.
"""

from __future__ import annotations

import importlib
import inspect
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from osa_runner.campaign.capture.definitions import LAMBDA, CaptureError
from osa_runner.campaign.capture.likeness import first_difference
from osa_runner.campaign.capture.module_text import module_text
from osa_runner.campaign.capture.origins import (
    is_importable,
    is_library_file,
    is_loaded,
    users_path,
)
from osa_runner.errors import OsaError
from osa_runner.solvers import registry
from osa_runner.solvers.algorithm import Algorithm
from osa_runner.solvers.external.python import algorithm_in
from osa_runner.solvers.external.sources import Sources, read_sources, sources_of_text, with_imports


class _Code(NamedTuple):
    sources: Sources
    reference: str
    folder: Path | None
    remedy: str
    """What to do if the live object is not what these sources define."""


def callable_algorithm(live: Any) -> Algorithm:
    """Whatever cannot be run just as the caller has it is refused."""
    if not (inspect.isfunction(live) or inspect.isclass(live)) or live.__name__ == LAMBDA:
        kind = "lambda" if inspect.isfunction(live) else type(live).__name__
        raise OsaError(
            f"an algorithm is a def, a class or 'file.py:object', not a {kind}; "
            "to pass it values, declare them with @parameters and use `params`"
        )
    registry.check_unused(name := live.__name__)
    try:
        code = _in_its_file(live) or _captured(live)
        loaded = {module: sys.modules[module] for module in code.sources.files if is_loaded(module)}

        def check(copy: object) -> None:
            modules = [(key, own, importlib.import_module(key)) for key, own in loaded.items()]
            if different := first_difference(name, live, copy, modules):
                raise CaptureError(f"{different} is not what its source gives; {code.remedy}")

        algorithm = algorithm_in(code.sources, code.reference, code.folder, check=check)
    except CaptureError as error:
        raise OsaError(f"cannot run {name}: {error}") from None
    return replace(algorithm, declaration={"python": code.reference})


def _in_its_file(live: Any) -> _Code | None:
    module, attribute = live.__module__, live.__qualname__
    file = Path(getattr(sys.modules.get(module), "__file__", None) or "").absolute()
    if "<locals>" in attribute or not is_loaded(module) or file.suffix != ".py":
        return None
    folder: Path | None = Path()
    if is_library_file(file):
        place, folder = module, None
    elif "." not in module and file.name != "__init__.py":
        place = (
            file.relative_to(Path.cwd()) if file.is_relative_to(Path.cwd()) else file
        ).as_posix()
    elif is_importable(module) and (package := users_path(module.partition(".")[0])):
        place, folder = module, package.parent
    else:
        return None
    reference = f"{place}:{attribute}"
    sources = read_sources(reference, folder)
    remedy = f"reload {module}, or pass '{reference}' to run the file as it is"
    return _Code(
        with_imports(sources, users_path) if folder else sources, reference, folder, remedy
    )


def _captured(live: Any) -> _Code:
    name = live.__name__
    if not name.isidentifier():
        raise CaptureError("its __name__ is not a name that Python allows")
    sources = with_imports(sources_of_text(module_text(name, live), name), users_path)
    file = Path(sources.files[sources.module][0]).name
    remedy = "define or import it again, and do not change it afterwards"
    return _Code(sources, f"{file}:{name}", None, remedy)
