"""Scripts that the system cannot start, and `~` in the paths of users' code."""

import codecs
import json
from pathlib import Path

import pytest

import osa_runner as api
from osa_runner.solvers.external.process import execute
from osa_runner.solvers.external.program import find_program

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")


def script(content, name="wrapper"):
    path = Path(name).absolute()
    path.write_bytes(content)
    path.chmod(0o755)
    return path


def run(**entry):
    lines = "".join(f"{key} = {json.dumps(value)}\n" for key, value in entry.items())
    Path("c.toml").write_text(f"[[algorithms]]\nname = 'theirs'\n{lines}")
    return api.run("c.toml", instances="small", seeds=1)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"#!/bin/sh\r\necho\r\n", "has Windows line ends"),
        (b"#!/bin/sh -e\r\necho\r\n", "has Windows line ends"),
        (b"#!/usr/bin/env sh\r\necho\r\n", "has Windows line ends"),
        (codecs.BOM_UTF8 + b"#!/bin/sh\n", "has a byte-order mark"),
        ("#!/bin/sh\n".encode("utf-16"), "has a byte-order mark"),
        (b"#!/no/such/python\n", "needs the interpreter '/no/such/python'"),
        (b"#!/usr/bin/env no-such-python\n", "needs the interpreter 'no-such-python'"),
        (b"#!/usr/bin/env sh -e\n", "gives env several words.*env -S sh -e"),
        (b"#!sh\n", "must give its interpreter's full path"),
        (b"#!\n", "must give its interpreter's full path"),
        (b"echo\n", "does not begin with a line such as #!/bin/sh"),
        (b"", "does not begin with a line such as #!/bin/sh"),
    ],
)
def test_a_script_that_cannot_start_is_refused_with_the_cause(content, cause):
    script(content)
    with pytest.raises(api.OsaError, match=f"the program './wrapper' {cause}"):
        run(command=["./wrapper"])
    assert not Path("runs.db").exists()


@pytest.mark.parametrize(
    "line", [b"/bin/sh", b" /bin/sh -e ", b"/usr/bin/env sh", b"/usr/bin/env -S sh -e\r"]
)
def test_a_script_that_can_start_is_run(tmp_path, line):
    script(b"#!" + line + b"\necho fine\n")
    printed, _ = execute([find_program("./wrapper", tmp_path)], tmp_path, None)
    assert printed.read_text() == "fine\n"


def test_an_interpreter_that_goes_missing_later_is_named_as_the_cause(tmp_path):
    with pytest.raises(api.OsaError, match="interpreter or loader that it names is not installed"):
        execute([str(script(b"#!/no/such/python\n"))], tmp_path, None)


@pytest.fixture
def home(tmp_path, monkeypatch):
    (folder := tmp_path / "home").mkdir()
    monkeypatch.setenv("HOME", str(folder))
    return folder


@pytest.mark.slow
def test_the_home_folder_is_expanded_in_a_command_and_its_files(home):
    (home / "data").touch()
    text = b'#!/bin/sh\necho "$@" > "${2#--log=}"\nfor e in $(seq 0 29); do echo $e,3; done\n'
    script(text, home / "wrapper")
    runs = run(command=["~/wrapper", "~/data", "--log=~/new.log", "~draft/x"], files=["~/data"])
    assert runs.penalty[0] == api.evaluate("small", [3] * 30)["penalty"]
    assert (home / "new.log").read_text() == f"{home}/data --log={home}/new.log ~draft/x\n"


@pytest.mark.slow
def test_the_home_folder_is_expanded_in_a_python_reference(home):
    (home / "mine.py").write_text("def f(run): pass")
    assert run(python="~/mine.py:f").penalty.count() == 1


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"python": "~nobody-here/x.py:f"}, "cannot be read"),
        ({"command": ["~nobody-here/x"]}, "is not here"),
        ({"command": ["x" * 260]}, "is not here"),
        ({"command": ["sh"], "files": ["~nobody-here/x"]}, "there is no file"),
    ],
)
def test_a_path_that_cannot_exist_is_a_missing_file(entry, cause):
    with pytest.raises(api.OsaError, match=cause):
        run(**entry)
