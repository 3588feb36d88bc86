"""What differs on Windows and macOS, checked at the level of the call, since we run neither."""

import ntpath
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest

from osa_runner import OsaError
from osa_runner.campaign.execution import local, watchdog
from osa_runner.solvers.budget import MAX_SECONDS
from osa_runner.solvers.external import clock, command, process, program, sources

WINDOWS = SimpleNamespace(platform="win32")
NEW_PROCESS_GROUP = 0x200
WINDOWS_TIMEOUT_MAX = 4_294_967.0


def test_on_windows_a_program_gets_its_own_group_and_needs_no_shell(monkeypatch, tmp_path):
    monkeypatch.setattr(process, "sys", WINDOWS)
    monkeypatch.delattr(os, "killpg")
    monkeypatch.delattr(signal, "SIGKILL")
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", NEW_PROCESS_GROUP, raising=False)
    monkeypatch.setattr(threading, "TIMEOUT_MAX", WINDOWS_TIMEOUT_MAX)
    with mock.patch("subprocess.Popen") as popen, mock.patch("threading.Timer") as timer:
        popen.return_value.wait.return_value = 0
        process.execute(["solver.exe"], tmp_path, MAX_SECONDS)
    (call,) = popen.call_args_list
    assert call.kwargs["creationflags"] == NEW_PROCESS_GROUP
    assert timer.call_args.args[0] == WINDOWS_TIMEOUT_MAX


def test_without_process_groups_a_hung_program_is_still_ended(monkeypatch, tmp_path):
    monkeypatch.delattr(os, "killpg")
    with pytest.raises(OsaError, match="still running after its time limit"):
        process.execute([sys.executable, "-c", "import time; time.sleep(999)"], tmp_path, 0.01)


def test_on_windows_a_script_needs_its_interpreter_named(monkeypatch, tmp_path):
    monkeypatch.setattr(program, "sys", WINDOWS)
    for name in ("solver.py", "solver.BAT"):
        Path(name).write_text("echo\r\n")
    with mock.patch("shutil.which", return_value=None) as which:
        assert program.find_program("solver.BAT", tmp_path) == str(tmp_path / "solver.BAT")
        with pytest.raises(OsaError, match="not a Windows program: put its interpreter first"):
            program.find_program("solver.py", tmp_path)
    assert {type(call.args[0]) for call in which.call_args_list} == {str}


def test_a_drive_letter_separates_nothing(monkeypatch):
    monkeypatch.setattr(command, "os", SimpleNamespace(pathsep=ntpath.pathsep))
    assert command._parts(r"-cp=C:\a.jar;D:\b") == ["-cp", "=", r"C:\a.jar", ";", r"D:\b"]
    with pytest.raises(OsaError, match="say which function or class"):
        sources.read_sources(r"C:\work\mine.py", Path())
    Path(r"C:\mine.py").write_text("")
    assert sources.read_sources(r"C:\mine.py:f", Path()).attribute == "f"


def test_a_file_in_other_letter_case_is_not_the_imported_module(monkeypatch, tmp_path):
    Path("SciPy.py").touch()

    def is_file_in_any_case(path):
        return path.name.lower() == "scipy.py"

    monkeypatch.setattr(Path, "is_file", is_file_in_any_case)
    assert sources._local("scipy", tmp_path) is None
    assert sources._local("SciPy", tmp_path) == tmp_path / "SciPy.py"


def test_the_longest_time_limit_fits_each_systems_timer(monkeypatch):
    with mock.patch("signal.setitimer") as setitimer, clock.ended_if_hung(MAX_SECONDS):
        assert setitimer.call_args.args[1] == 100_000_000
    monkeypatch.delattr(signal, "setitimer")
    monkeypatch.setattr(threading, "TIMEOUT_MAX", WINDOWS_TIMEOUT_MAX)
    with mock.patch("threading.Timer") as timer, clock.ended_if_hung(MAX_SECONDS):
        assert timer.call_args.args[0] == WINDOWS_TIMEOUT_MAX


def test_a_worker_starts_without_signal_masks_or_a_console(monkeypatch):
    monkeypatch.delattr(signal, "pthread_sigmask")
    for name in ("ignore_ctrl_c", "end_with", "gc", "multiprocessing", "os"):
        monkeypatch.setattr(watchdog, name, mock.Mock())
    watchdog.os.dup2.side_effect = OSError
    with local._interrupts_blocked():
        watchdog.start_worker(7)
    watchdog.end_with.assert_called_once_with(7)
