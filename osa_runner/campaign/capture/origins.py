"""Where modules and objects come from, and whether a worker can import them."""

from __future__ import annotations

import contextlib
import importlib.util
import itertools
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from osa_runner.campaign.capture.definitions import CaptureError, imports_in

_MAIN = ("__main__", "__mp_main__")
_OUR_PUBLIC_MODULES = ("osa_runner.plugin", "osa_runner.moves")
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}


def is_library_file(path: Path) -> bool:
    """Whether it came with Python or was installed. Such code is no part of a run's identity."""
    roots = (Path(sysconfig.get_path("stdlib")), Path(__file__).parents[2])
    return not _LIBRARY_FOLDERS.isdisjoint(path.parts) or any(map(path.is_relative_to, roots))


def users_path(name: str) -> Path | None:
    """The file or folder of a top-level module, unless it is a library's or is not Python."""
    if name in _MAIN:
        return None
    with contextlib.suppress(ImportError, ValueError):
        if spec := importlib.util.find_spec(name):
            path = Path(next(iter(spec.submodule_search_locations or [spec.origin or ""])))
            if (path.suffix == ".py" or path.is_dir()) and path.name and not is_library_file(path):
                return path.absolute()
    return None


def is_loaded(name: str) -> bool:
    """Whether a module has been imported to its end. To import a script would run it again."""
    spec = getattr(sys.modules.get(name), "__spec__", None)
    return name not in _MAIN and spec is not None and not getattr(spec, "_initializing", False)


def is_importable(name: str) -> bool:
    """Whether a loaded module can be imported by this name in a worker."""
    top = name.partition(".")[0]
    path = users_path(top)
    return is_loaded(name) and is_loaded(top) and (path is None or path.stem == top)


def import_statement(name: str, value: object, namespace: Mapping[str, Any]) -> str | None:
    """One that gives `name` this very object, if any module offers it."""
    for module, attribute in _likely_places(name, value, namespace):
        offered = getattr(sys.modules.get(module), "__dict__", {})
        if attribute in offered and offered[attribute] is value and is_importable(module):
            return f"from {module} import {attribute}" + f" as {name}" * (name != attribute)
    return None


def imported_locally(name: str, namespace: Mapping[str, Any]) -> object:
    """A name in a decorator or a class's body. Python keeps no enclosing function's for these."""
    for module, alias in imports_in(namespace):
        if name == (alias.asname or alias.name) and hasattr(sys.modules.get(module), alias.name):
            return getattr(sys.modules[module], alias.name)
    if name in sys.modules:
        return sys.modules[name]
    raise CaptureError(f"a decorator or a class's body uses {name}; define that at the top level")


def _likely_places(
    name: str, value: object, namespace: Mapping[str, Any]
) -> Iterator[tuple[str, str]]:
    """Short module names come first, since a library's inner modules change between releases."""
    modules = list(_OUR_PUBLIC_MODULES)
    for owner in (value, getattr(value, "__self__", None)):
        if isinstance(home := getattr(owner, "__module__", None), str):
            modules += itertools.accumulate(home.split("."), lambda a, b: f"{a}.{b}")
    own_name = getattr(value, "__name__", None)
    yield from itertools.product(modules, [own_name, name] if isinstance(own_name, str) else [name])
    for module, alias in imports_in(namespace):
        if name == (alias.asname or alias.name) or alias.name == "*":
            yield module, name if alias.name == "*" else alias.name
