"""The suite's own rules, tried on a small suite: what the quick set is, and what may skip."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from support import NEEDS_SHARED, ROOT

MARKED = """
import pytest

@pytest.fixture
def chromium(): pass

@pytest.fixture
def page(chromium): pass

def test_quick(): pass

@pytest.mark.slow
def test_slow(): pass

def test_page(page): pass
"""

SKIPPING = f"""
import pytest

@pytest.mark.skipif(True, reason="needs a thing")
def test_marked(): pass

def test_called(): pytest.skip("needs a thing")

def test_public(): pytest.skip({NEEDS_SHARED!r})
"""

SKIPPING_FILE = "import pytest\npytest.skip('needs a package', allow_module_level=True)"


def run_pytest(*words, required=""):
    """The lines that pytest prints for the tests in the working folder."""
    Path("pytest.ini").write_text("[pytest]\nmarkers =\n  slow\n  browser")
    plugins = ["-p", "plugins.quick_set", "-p", "plugins.skips"]
    command = [sys.executable, "-m", "pytest", "-q", "--continue-on-collection-errors", *plugins]
    settings = {
        "PYTHONPATH": str(ROOT / "tests"),
        "PYTEST_ADDOPTS": "--color=no",
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "OSA_TEST_REQUIRE": required,
        "CI": "true",
    }
    done = subprocess.run(
        [*command, *words], env=os.environ | settings, capture_output=True, text=True, timeout=300
    )
    return done.stdout.splitlines()


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ([], ["quick"]),
        (["--all"], ["quick", "slow", "page"]),
        (["test_marked.py"], ["quick", "slow", "page"]),
        (["-m", "browser"], ["page"]),
    ],
)
def test_tests_outside_the_quick_set_run_when_they_are_asked_for(words, expected):
    Path("test_marked.py").write_text(MARKED)
    lines = run_pytest("--collect-only", *words)
    assert [line.partition("::test_")[2] for line in lines if "::" in line] == expected


@pytest.mark.parametrize(
    ("required", "summary", "outcome"),
    [
        ("", f"Skipped: needs a thing (2); needs a package (1); {NEEDS_SHARED} (1)", "4 skipped"),
        ("all-but-shared", f"Skipped: {NEEDS_SHARED} (1)", "1 failed, 1 skipped, 2 errors"),
        ("all", None, "2 failed, 2 errors"),
    ],
)
def test_every_kind_of_skip_is_counted_or_forbidden(required, summary, outcome):
    Path("test_skipping.py").write_text(SKIPPING)
    Path("test_skipping_file.py").write_text(SKIPPING_FILE)
    lines = run_pytest(required=required)
    assert next((line for line in lines if line.startswith("Skipped")), None) == summary
    assert lines[-1].startswith(f"{outcome} in ")
