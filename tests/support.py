"""Helpers that several test files use."""

import json
import os
import subprocess
import sys

import pytest

OSA = [sys.executable, "-m", "osa_runner"]


def unavailable(reason):
    """Skip on a user's machine; fail in CI, where nothing may be missing."""
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def osa(*args, status=0, **options):
    """Run the command in a process of its own, and check how it ends."""
    done = subprocess.run(
        [*OSA, *map(str, args)], capture_output=True, encoding="utf-8", timeout=300, **options
    )
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done


def osa_json(*args, **options):
    """What the command prints with `--format json`."""
    return json.loads(osa(*args, "--format", "json", **options).stdout)
