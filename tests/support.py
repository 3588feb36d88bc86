"""Helpers that several test files use."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

import fork_server

ROOT = Path(__file__).resolve().parents[1]
SCHEMA_FIXTURES = ROOT / "tests" / "store" / "fixtures"
OSA = [sys.executable, "-m", "osa_runner"]
AWKWARD_NAME = "<img src=x onerror=alert(1)> 5% & $a_b$ #{é}"
NEEDS_SHARED = "needs the public instances in ../shared"


def unavailable(reason):
    """Skip for want of something. Under .ci/run that is a failure: see plugins/skips.py."""
    pytest.skip(reason)


def osa(*args, status=0, prefix=(), afresh=False, **options):
    """Run the command in a process of its own, and check how it ends.

    That is a fork with the libraries loaded, unless `afresh` or an option asks for a new Python.
    """
    words = list(map(str, args))
    if afresh or prefix or options.keys() - {"input", "cwd"} or not fork_server.is_usable():
        command = [*prefix, *OSA, *words]
        done = subprocess.run(
            command, capture_output=True, encoding="utf-8", timeout=300, **options
        )
    else:
        done = fork_server.run(words, **options)
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done


def osa_json(*args, **options):
    """What the command prints with `--format json`."""
    return json.loads(osa(*args, "--format", "json", **options).stdout)


def wait_until(condition):
    """The limit is only there to end a test that has gone wrong."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def unprivileged():
    """What to put before a command so that file permissions hold for it, even for root."""
    if os.geteuid() != 0:
        return []
    if not shutil.which("setpriv"):
        unavailable("needs setpriv, or a user other than root")
    return ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
