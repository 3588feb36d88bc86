"""A user's Python code, read once and then run from memory.

What was hashed for the run's identity is so exactly what runs: on a worker that lacks the files,
after an edit during the campaign, and whatever stale bytecode lies beside them.
"""

from __future__ import annotations

import ast
import hashlib
import importlib
import importlib.abc
import importlib.machinery
import importlib.util
import io
import linecache
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

from osa_runner.errors import InputError, OsaError
from osa_runner.paths import user_path

_MAX_BYTES = 32 * 2**20
_FILE_MODULE = "osa_user_"
_RESERVED = {*sys.stdlib_module_names, "osa_runner", "numpy", "numba", "llvmlite", "joblib"}
"""Workers run on these modules, so a user's file of the same name never stands in for one."""


@dataclass(frozen=True)
class Sources:
    """An object's module, and the modules that come with it."""

    module: str
    attribute: str
    files: dict[str, tuple[str, bytes]]
    """The path and the text of each module, by its name."""
    binaries: dict[str, str]
    """The hash of each compiled extension in their packages."""

    @cached_property
    def hashes(self) -> dict[str, str]:
        """SHA-256 by module. Line ends play no part, so that a checkout on Windows agrees."""
        texts = {name: text.replace(b"\r\n", b"\n") for name, (_, text) in self.files.items()}
        return {
            name: hashlib.sha256(text).hexdigest() for name, text in texts.items()
        } | self.binaries

    @cached_property
    def texts(self) -> dict[str, bytes]:
        """Each module's text, by the path at which it would lie in a folder of these alone."""
        return {_relative_path(name, Path(path)): text for name, (path, text) in self.files.items()}

    def serve(self) -> None:
        """Make these the modules that `import` finds, until others are served."""
        _FINDER.switch_to(self)

    def load(self) -> Any:
        """Serve the modules, and import the object."""
        self.serve()
        found: Any = importlib.import_module(self.module)
        for name in self.attribute.split("."):
            if not hasattr(found, name):
                raise OsaError(f"{self.files[self.module][0]} defines no '{self.attribute}'")
            found = getattr(found, name)
        return found


def _relative_path(module: str, file: Path) -> str:
    if module.startswith(_FILE_MODULE):
        return file.name
    return module.replace(".", "/") + ("/__init__.py" if file.name == "__init__.py" else ".py")


def read_sources(reference: str, folder: Path | None) -> Sources:
    """For `file.py:object` or `module:object`. A module is first sought in the folder."""
    place, _, attribute = (part.strip() for part in reference.rpartition(":"))
    if attribute.lower().endswith(".py") and not place.lower().endswith(".py"):
        # The only colon is that of a Windows drive.
        raise OsaError(f"say which function or class is the algorithm: {reference}:NAME")
    files: dict[str, tuple[str, bytes]] = {}
    binaries: dict[str, str] = {}
    if place.lower().endswith(".py"):
        path = ((folder or Path()) / user_path(place)).absolute()
        module = _module_of(path)
        _add(module, path, path.parent, files, binaries)
        return Sources(module, attribute, files, binaries)
    top = place.partition(".")[0]
    if not all(word.isidentifier() for word in place.split(".")) or top == "osa_runner":
        raise OsaError(f"expected file.py:object or module:object, not '{reference}'")
    if top in _RESERVED:
        raise OsaError(f"'{top}' is a library's name; give your file as {top}.py:{attribute}")
    if folder is not None and (found := _local(top, folder.absolute())):
        _add(top, found, found.parent, files, binaries)
    elif spec := importlib.machinery.PathFinder.find_spec(top) or _installed(top):
        for location in spec.submodule_search_locations or [spec.origin or ""]:
            _add(top, Path(location), None, files, binaries)
    if place not in files:
        raise OsaError(f"there is no Python module '{place}'")
    return Sources(place, attribute, files, binaries)


def _module_of(file: Path) -> str:
    """Under its own name, a file such as `random.py` would hide the real module."""
    return _FILE_MODULE + "".join(c if c.isalnum() else "_" for c in file.stem)


def sources_of_text(text: str, attribute: str) -> Sources:
    """For a module that is in no file. `read_sources` gives the same hash once it is in one.

    It is named after the object, but must not then pass for a module that it imports. Its path,
    which only tracebacks show, is in a folder that does not exist and is this text's alone.
    """
    content, stem = text.encode(), attribute
    while stem in set(_imports(stem, content)):
        stem += "_"
    folder = f"<captured {hashlib.sha256(content).hexdigest()[:8]}>"
    path = Path(os.sep, folder, f"{stem}.py").absolute()
    return Sources(_module_of(path), attribute, {_module_of(path): (str(path), content)}, {})


def with_imports(sources: Sources, locate: Callable[[str], Path | None]) -> Sources:
    """Add each imported module or package for which `locate` has a path, and its own imports."""
    files, binaries = dict(sources.files), dict(sources.binaries)
    searched: set[str] = set()
    while unsearched := sorted(files.keys() - searched):
        searched.update(unsearched)
        for name in sorted({name for module in unsearched for name in _imports(*files[module])}):
            if name not in files and name not in _RESERVED and (path := locate(name)):
                _add(name, path, path.parent, files, binaries)
    return Sources(sources.module, sources.attribute, files, binaries)


def _installed(top: str) -> importlib.machinery.ModuleSpec | None:
    """Editable installs bring finders of their own."""
    specs = (
        f.find_spec(top, None)
        for f in sys.meta_path
        if f is not _FINDER and hasattr(f, "find_spec")
    )
    return next(filter(None, specs), None)


def _local(name: str, folder: Path) -> Path | None:
    package, file = folder / name, folder / f"{name}.py"
    if name in _RESERVED:
        return None
    is_folder = package.is_dir() and _spelt_so(package)
    if is_folder and (package / "__init__.py").is_file():
        return package
    if file.is_file() and _spelt_so(file):
        return file
    # A folder without __init__.py counts only where no real package has its name.
    return package if is_folder and any(package.glob("*.py")) and not _has_package(name) else None


def _spelt_so(path: Path) -> bool:
    """Windows and macOS find a file whatever its letter case, but `import` does not."""
    try:
        return path.name in os.listdir(path.parent)  # noqa: PTH208
    except OSError:
        return True


def _has_package(name: str) -> bool:
    spec = _installed(name)
    return spec is not None and spec.origin is not None


def _add(
    name: str,
    path: Path,
    folder: Path | None,
    files: dict[str, tuple[str, bytes]],
    binaries: dict[str, str],
) -> None:
    """Add a module or a whole package, and all that it imports from the folder."""
    new = dict(_modules(name, path)) if path.is_dir() else {name: path}
    try:
        for module, file in new.items():
            files[module] = str(file), file.read_bytes() if file.exists() or file == path else b""
        for file in (f for f in path.rglob("*") if f.suffix in (".so", ".pyd")):
            binaries[f"{name}/{file.relative_to(path).as_posix()}"] = hashlib.sha256(
                file.read_bytes()
            ).hexdigest()
    except OSError as error:
        raise InputError(error.filename, None, f"cannot be read: {error.strerror}") from None
    if sum(len(text) for _, text in files.values()) > _MAX_BYTES:
        raise OsaError(f"{path} comes with over {_MAX_BYTES // 2**20} MiB of Python code")
    for module in new if folder else ():
        for imported in _imports(*files[module]):
            if imported not in files and folder and (found := _local(imported, folder)):
                _add(imported, found, folder, files, binaries)


def _modules(name: str, package: Path) -> Iterator[tuple[str, Path]]:
    yield name, package / "__init__.py"
    for path in sorted(package.iterdir()):
        if path.is_dir() and path.name.isidentifier() and any(path.glob("*.py")):
            yield from _modules(f"{name}.{path.name}", path)
        elif path.suffix == ".py" and path.stem != "__init__":
            yield f"{name}.{path.stem}", path


def _imports(path: str, text: bytes) -> Iterator[str]:
    try:
        tree = ast.parse(text, path)
    except (SyntaxError, ValueError) as error:
        cause = getattr(error, "msg", error)
        raise InputError(
            path, getattr(error, "lineno", None), f"not valid Python: {cause}"
        ) from None
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


class _Finder(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Serves the modules of one `Sources`. Two algorithms may each have their own `helpers.py`."""

    def __init__(self) -> None:
        self.files: dict[str, tuple[str, bytes]] = {}
        self._key = ""
        self._loaded: dict[str, dict[str, ModuleType]] = {}
        self._displaced: dict[str, ModuleType] = {}
        """The modules of the same names that this process had imported for itself."""

    def switch_to(self, sources: Sources) -> None:
        if self not in sys.meta_path:
            sys.meta_path.insert(0, self)
        key = repr([sources.hashes, [path for path, _ in sources.files.values()]])
        if key != self._key:
            self._loaded[self._key] = {
                n: sys.modules.pop(n) for n in self.files if n in sys.modules
            }
            sys.modules.update(self._displaced)
            self._displaced = {n: sys.modules.pop(n) for n in sources.files if n in sys.modules}
            sys.modules.update(self._loaded.get(key, {}))
            self.files, self._key = sources.files, key

    def release(self) -> None:
        """Give `import` back to the files on disk, and forget the served modules' state."""
        self.switch_to(Sources("", "", {}, {}))
        self._loaded.clear()
        sys.meta_path.remove(self)

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> importlib.machinery.ModuleSpec | None:
        if name not in self.files:
            return None
        file = Path(self.files[name][0])
        folders = [str(file.parent)] if file.name == "__init__.py" else None
        return importlib.util.spec_from_file_location(
            name, file, loader=self, submodule_search_locations=folders
        )

    def exec_module(self, module: ModuleType) -> None:
        path, text = self.files[module.__name__]
        if not os.path.exists(path):  # noqa: PTH110, which may raise
            # Tracebacks and debuggers read lines from here. An entry without a time never expires.
            lines = io.StringIO(importlib.util.decode_source(text)).readlines()
            linecache.cache[path] = len(text), None, lines, path
        exec(compile(text, path, "exec", dont_inherit=True), vars(module))


_FINDER = _Finder()


def stop_serving() -> None:
    """Leave this process with the modules that it had before any sources were served."""
    _FINDER.release()


@contextmanager
def borrowed(sources: Sources) -> Iterator[Any]:
    """The object, for a look from the user's own process, whose modules are left as they were."""
    try:
        yield sources.load()
    finally:
        stop_serving()
