"""Finding a command's program, and saying why the system could not start it."""

from __future__ import annotations

import codecs
import os
import shutil
import sys
from pathlib import Path

from osa_runner.errors import OsaError
from osa_runner.paths import user_path

_HEAD_BYTES = 512
"""No system reads more than this of a script's first line."""
_MARKED_SCRIPTS = (
    codecs.BOM_UTF8 + b"#!",
    codecs.BOM_UTF16_LE + "#!".encode("utf-16-le"),
    codecs.BOM_UTF16_BE + "#!".encode("utf-16-be"),
)
_WINDOWS_PROGRAMS = (".exe", ".com", ".bat", ".cmd")
_NAME_THE_INTERPRETER = "put its interpreter first in the command"


def find_program(name: str, folder: Path) -> str:
    """Find the full path of a program in the folder or on the PATH, if the system can start it."""
    # As text, since `which` takes no Path on Windows before Python 3.12.
    local, is_bare_name = str(folder / user_path(name)), os.path.basename(name) == name  # noqa: PTH119
    found = shutil.which(local) or (shutil.which(name) if is_bare_name else None)
    cause: str | None
    if found is None and not os.path.isfile(local):  # noqa: PTH113, which never raises
        cause = "is not here, nor on the PATH"
    elif sys.platform == "win32":
        found = found or local
        known = found.lower().endswith(_WINDOWS_PROGRAMS)
        cause = None if known else f"is not a Windows program: {_NAME_THE_INTERPRETER}"
    else:
        cause = _script_fault(Path(found)) if found else "is not executable"
    if cause or not found:
        raise OsaError(f"the program '{name}' {cause}")
    return str(Path(found).absolute())


def _script_fault(program: Path) -> str | None:
    """None for a sound script or a compiled program."""
    try:
        with program.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    except OSError:  # A compiled program can be run without being read.
        return None
    if head.startswith(_MARKED_SCRIPTS):
        return "has a byte-order mark before its #! line: save it as UTF-8 without one"
    if head.startswith(b"#!"):
        return _interpreter_fault(os.fsdecode(head[2:].partition(b"\n")[0].partition(b"\0")[0]))
    if b"\0" in head:
        return None
    return f"does not begin with a line such as #!/bin/sh: add one, or {_NAME_THE_INTERPRETER}"


def _interpreter_fault(line: str) -> str | None:
    """`line` is what follows `#!`. The system takes a carriage return as part of its last word."""
    interpreter, argument, *_ = *line.strip().split(maxsplit=1), "", ""
    kind = Path(interpreter).name
    # Perl and Ruby ignore a carriage return after their options, and so does `env -S`.
    tolerant = argument.startswith("-") and kind.startswith(("perl", "ruby", "env"))
    if "\r" in line and not tolerant:
        return "has Windows line ends (CRLF): save it with Unix line ends (LF)"
    if not Path(interpreter).is_absolute():
        return "must give its interpreter's full path after #!, as in #!/bin/sh"
    if not shutil.which(interpreter):
        return f"needs the interpreter '{interpreter}', which is not installed"
    if kind == "env" and argument and not argument.startswith("-"):
        wanted, *options = argument.split()
        if "=" not in wanted and not shutil.which(wanted):
            return f"needs the interpreter '{wanted}', which is not on the PATH"
        if options and sys.platform == "linux":
            return f"gives env several words, which Linux takes as one: write env -S {argument}"
    return None
