"""The processes that draw figures and write downloads."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from osa_runner.errors import OsaError, collected_warnings, warn
from osa_runner.services.browsing.workers import Workers
from support import wait_until

NEVER = threading.Event()
SLOW = """
import tempfile, time
with tempfile.TemporaryDirectory(dir="."):
    while True:
        time.sleep(0.01)
"""


@pytest.fixture
def workers():
    yield (workers := Workers())
    workers.close()


def pid_of(workers):
    return workers.call(eval, "__import__('os').getpid()", NEVER)


def test_one_worker_stays_and_passes_on_warnings_and_errors(workers):
    Path("pickle.py").write_text("raise SystemExit('the working folder was on the path')")
    pid = pid_of(workers)
    with collected_warnings() as warnings:
        workers.call(warn, "take care", NEVER)
    assert warnings == ["take care"]
    assert workers.call(print, "this is no answer", NEVER) is None
    with pytest.raises(RuntimeError, match="ValueError: invalid literal"):
        workers.call(int, "many", NEVER)
    assert pid_of(workers) == pid != os.getpid()
    workers.close()
    assert not psutil.pid_exists(pid)
    with pytest.raises(OsaError, match="stopped"):
        pid_of(workers)


def test_a_worker_that_dies_is_replaced(workers):
    with pytest.raises(OsaError, match="stopped before it was done; try again"):
        workers.call(os._exit, 1, NEVER)
    assert workers.call(abs, -2, NEVER) == 2


@pytest.mark.parametrize("ending", ["abandoned", "closed"])
def test_long_work_holds_up_no_other_and_leaves_no_files_when_stopped(workers, ending):
    abandoned = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(workers.call, exec, SLOW, abandoned)
        wait_until(lambda: list(Path().iterdir()))
        assert workers.call(abs, -2, NEVER) == 2
        abandoned.set() if ending == "abandoned" else workers.close()
        with pytest.raises(OsaError, match="stopped"):
            slow.result()
    assert list(Path().iterdir()) == []
