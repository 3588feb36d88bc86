"""An outside program as an algorithm: its placeholders, and the files that identify it."""

from __future__ import annotations

import functools
import hashlib
import os
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from osa_runner.errors import InputError, OsaError, suggest
from osa_runner.formats.allocation.reader import read_allocation
from osa_runner.formats.instance.writer import instance_text
from osa_runner.paths import user_path
from osa_runner.problem.instance import Instance
from osa_runner.solvers.algorithm import Algorithm, Job, Outcome
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.external.process import execute
from osa_runner.solvers.external.program import find_program
from osa_runner.solvers.parameters import MOVE_PENALTY, Parameter, Value

_OURS = ("instance", "output", "seed", "time_limit", "iterations", "start", MOVE_PENALTY.name)
_PLACEHOLDER = re.compile(r"\{\{|\}\}|\{([A-Za-z_]\w*)\}")
_CODE = (".class", ".jar", ".py", ".so", ".dll", ".dylib", ".js", ".jl", ".r", ".rb", ".m")
"""What counts in a folder that the command names, such as a class path."""
_MAX_TEXT_BYTES = 2**20
"""The largest file whose text is stored with the runs."""


@dataclass(frozen=True)
class Command:
    """A list of arguments. Paths in it start at `folder`."""

    arguments: tuple[str, ...]
    files: tuple[str, ...]
    """Further files that the program depends on."""
    folder: Path

    @property
    def placeholders(self) -> set[str]:
        """The names in braces."""
        return {m[1] for text in self.arguments for m in _PLACEHOLDER.finditer(text) if m[1]}

    def source(self, params: Mapping[str, Value], budget: Budget) -> dict[str, Any]:
        """Return the command and the content of every file that it names."""
        for name, value in vars(budget).items():
            if name in self.placeholders and value is None:
                raise OsaError(f"the command has {{{name}}}, but the campaign sets no {name}")
        if {"start", MOVE_PENALTY.name} & self.placeholders and MOVE_PENALTY.name not in params:
            raise OsaError("the command needs today's allocation: give it with `start`")
        hashes = {name: _hash(path) for name, path in self.named_files(params)}
        place = {"folder": str(self.folder), "files": list(self.files)}
        return {"command": list(self.arguments), "files": hashes, "place": place}

    def texts(self, params: Mapping[str, Value]) -> dict[str, bytes]:
        """Return the user's scripts and settings. Compiled programs and large data are left out."""
        texts = {}
        for name, path in self.named_files(params):
            is_on_the_path = name == self.arguments[0] and self._existing(name) is None
            with suppress(OSError):  # Hashing the file reports that, with its cause.
                if not is_on_the_path and path.stat().st_size <= _MAX_TEXT_BYTES:
                    texts[name] = path.read_bytes()
        return {name: text for name, text in texts.items() if b"\0" not in text}

    def solve(self, job: Job) -> Outcome:
        """Run the program in a scratch folder, and read what it wrote."""
        budget, began, instance = job.pacer.budget, job.pacer.seconds, job.instance.numbered
        if job.source and self.source(job.params, budget)["files"] != job.source["files"]:
            raise OsaError(
                "a file that the command names is not what it was when the campaign began"
            )
        with tempfile.TemporaryDirectory(prefix="osa-run-", ignore_cleanup_errors=True) as name:
            scratch = Path(name)
            paths = {key: scratch / f"{key}.txt" for key in ("instance", "output", "start")}
            paths["instance"].write_text(instance_text(instance), encoding="utf-8")
            if job.start:
                paths["start"].write_text(job.start.csv_text(instance), encoding="utf-8")
            values = {**job.params, **vars(budget), **paths, "seed": job.seed}
            arguments = [
                self._program(),
                *(self._absolute(_filled(a, values)) for a in self.arguments[1:]),
            ]
            job.pacer.discount(job.pacer.seconds - began)
            printed, errors = execute(arguments, scratch, budget.time_limit)
            output = paths["output"] if "output" in self.placeholders else printed
            try:
                return Outcome(read_allocation(output, instance), note=_unsaid(job.instance))
            except InputError as error:
                line = "" if error.line is None else f", line {error.line}"
                raise OsaError(f"the program's output{line}: {error.cause}{errors}") from None

    def _program(self) -> str:
        return find_program(self.arguments[0], self.folder)

    def _absolute(self, argument: str) -> str:
        """The program runs elsewhere, so each part that names a file here becomes a full path."""
        return "".join(str(self._existing(part) or _at_home(part)) for part in _parts(argument))

    def _existing(self, text: str) -> Path | None:
        if not text or text in ("=", os.pathsep) or text.isdigit():
            return None
        path = self.folder / user_path(text)
        return path if os.path.isfile(path) or os.path.isdir(path) else None  # noqa: PTH112, PTH113

    def named_files(self, params: Mapping[str, Value]) -> Iterator[tuple[str, Path]]:
        """Find the program, and each file that the command names with these parameters."""
        yield self.arguments[0], Path(self._program())
        for name in self.files:
            if self._existing(name) is None:
                raise OsaError(f"there is no file '{name}'")
        named = [part for text in self.arguments[1:] for part in _parts(_filled(text, params))]
        for name in (*named, *self.files):
            if (path := self._existing(name)) and path.is_file():
                yield name, path
            elif path:
                code = (
                    f for f in sorted(path.rglob("*")) if f.suffix.lower() in _CODE and f.is_file()
                )
                inside = ((f.relative_to(path), f) for f in code)
                yield from (
                    (f"{name}/{p.as_posix()}", f)
                    for p, f in inside
                    if not any(x.startswith(".") for x in p.parts)
                )


def _unsaid(instance: Instance) -> str | None:
    if instance.own_weight is None:
        return None
    return "the program was not told the weights of single wishes, but its result is scored by them"


def command_algorithm(
    name: str,
    arguments: Sequence[str],
    params: Mapping[str, Sequence[object]],
    folder: Path,
    files: Sequence[str] = (),
) -> Algorithm:
    """Its parameters are those that the campaign gives values to, each with a placeholder."""
    command = Command(tuple(arguments), tuple(files), folder.absolute())
    own = [key for key in params if key != MOVE_PENALTY.name]
    for key in sorted(command.placeholders - {*_OURS, *own}):
        raise OsaError(
            f"the command has {{{key}}}, which has no value: {suggest(key, [*_OURS, *own])}"
        )
    for key in own:
        if key in _OURS or key not in command.placeholders:
            cause = (
                "is a name that osa-runner fills in"
                if key in _OURS
                else f"needs {{{key}}} in the command"
            )
            raise OsaError(f"parameter {key} {cause}")
    command._program()
    counts, timed = "iterations" in command.placeholders, "time_limit" in command.placeholders
    return Algorithm(
        name,
        " ".join(arguments),
        command.solve,
        tuple(_parameter(key, params[key]) for key in own),
        Budget(20_000 if counts else None, 60 if timed or not counts else None),
        unrepeatable=f"{name} is a program that reads the clock" if timed else None,
        source=command.source,
        code=command.texts,
        declaration={"command": list(arguments), **({"files": list(files)} if files else {})},
        files=tuple(path for _, path in command.named_files({})),
        steady=False,
    )


def _parameter(name: str, values: Sequence[Any]) -> Parameter:
    kinds = {type(value) for value in values}
    if not kinds <= {bool, int, float, str}:
        raise OsaError(f"parameter {name} takes numbers, text, true or false")
    return Parameter(
        name, float if kinds <= {int, float} else bool if kinds == {bool} else str, values[0]
    )


def _parts(argument: str) -> list[str]:
    """`--config=a.ini` and `lib.jar:classes` name files too."""
    return re.split(f"([={os.pathsep}])", argument)


def _at_home(part: str) -> str:
    """Expand the `~` of a path that does not exist yet, such as that of a log."""
    home, *rest = re.split(f"(/|{re.escape(os.sep)})", part, maxsplit=1)
    return "".join([str(user_path(home)), *rest]) if home.startswith("~") else part


def _filled(argument: str, values: Mapping[str, object]) -> str:
    """In one pass, so that a value is never read as a placeholder."""

    def fill(match: re.Match[str]) -> str:
        if not match[1]:
            return match[0][0]
        value = values.get(match[1], match[0])
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        return str(value).lower() if isinstance(value, bool) else str(value)

    return _PLACEHOLDER.sub(fill, argument)


def _hash(path: Path) -> str:
    try:
        status = path.stat()
        return _content_hash(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    except OSError as error:
        raise InputError(path, None, f"cannot be read: {error.strerror}") from None


@functools.lru_cache(4096)
def _content_hash(path: Path, *_version: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
