"""Runs `osa` commands in forks of a process that has loaded the libraries already.

Loading them takes far longer than most commands do, and the tests give about a thousand. Each
command still has a process of its own, which imports our package afresh and ends as usual. Run as a
script, this file is the server.
"""

import functools
import importlib
import json
import os
import runpy
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

LIBRARIES = (
    *("typer", "rich.progress", "numpy", "sqlalchemy", "alembic.command", "joblib", "jinja2"),
    *("pandas", "scipy.stats", "matplotlib.figure"),
)
READ_AT_START = ("PYTHON", "LC_", "LANG", "MPL", "XDG_", "HOME", "TZ", "TMP")
"""Variables that begin so are read by Python or those libraries as they load."""
STREAMS = ("stdin", "stdout", "stderr")
SECONDS = 300


def _start_variables():
    return frozenset(item for item in os.environ.items() if item[0].startswith(READ_AT_START))


_USUAL = _start_variables()


def is_usable():
    """Not if a test has changed what the server has read, or may give commands side by side."""
    is_in_turn = threading.current_thread() is threading.main_thread()
    return hasattr(os, "fork") and is_in_turn and _start_variables() == _USUAL


@functools.cache
def _server():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-P", __file__], **pipes)


def run(arguments, input="", cwd="."):
    """As `subprocess.run` would run the command."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "stdin").write_text(input, encoding="utf-8")
        request = [arguments, str(Path(cwd).absolute()), dict(os.environ), folder]
        print(json.dumps(request), file=_server().stdin, flush=True)
        status = int(_server().stdout.readline())
        printed = [Path(folder, name).read_text(encoding="utf-8") for name in STREAMS[1:]]
    return subprocess.CompletedProcess(arguments, status, *printed)


def _next_request():
    """It returns only in a fork. The server itself ends when the tests do."""
    while line := sys.stdin.readline():
        if not (child := os.fork()):
            return json.loads(line)
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
    sys.exit()


def _become_the_command(arguments, cwd, variables, folder):
    signal.alarm(SECONDS)
    for number, name in enumerate(STREAMS):
        with Path(folder, name).open("w" if number else "r") as file:
            os.dup2(file.fileno(), number)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(variables)
    sys.argv[1:] = arguments
    runpy.run_module("osa_runner", run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    for library in LIBRARIES:
        importlib.import_module(library)
    _become_the_command(*_next_request())
