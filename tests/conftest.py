"""Fixtures for every test."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from support import unavailable

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parents[1]

# Compiled kernels are kept between test runs, apart from the user's own cache.
os.environ["OSA_CACHE"] = str(ROOT / ".pytest_cache" / "osa")
os.environ.pop("OSA_DB", None)


@pytest.fixture(scope="session")
def shared():
    """The folder of public instances and sample allocations, which the project may not hold."""
    folder = ROOT.parent / "shared"
    if not (folder / "benchmarks").is_dir():
        unavailable("needs the public instances in ../shared")
    return folder


@pytest.fixture(autouse=True)
def _empty_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
