"""Fixtures for every test."""

import os
import shutil
import signal
import uuid

import pytest
import sqlalchemy
from hypothesis import HealthCheck, settings

from support import NEEDS_SHARED, ROOT, unavailable

pytest_plugins = ["plugins.quick_set", "plugins.skips"]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


# Compiled kernels are kept between test runs, apart from the user's own cache.
os.environ["OSA_CACHE"] = str(ROOT / ".pytest_cache" / "osa")
os.environ.pop("OSA_DB", None)

# A shell starts a background job with Ctrl-C ignored. The processes that the tests interrupt would
# inherit that, whereas a handler is not inherited.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def shared():
    """The folder of public instances and sample allocations, which the project may not hold."""
    folder = ROOT.parent / "shared"
    if not (folder / "benchmarks").is_dir():
        unavailable(NEEDS_SHARED)
    return folder


@pytest.fixture(scope="session")
def chromium():
    """The path of a browser for Playwright to drive."""
    if not (path := shutil.which("chromium") or shutil.which("google-chrome")):
        unavailable("needs Chromium")
    return path


@pytest.fixture(autouse=True)
def _empty_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _one_job_by_default(request, monkeypatch):
    """A second worker takes longer to start than most tests' runs. Tests of execution keep it."""
    if "execution" not in request.path.parts:
        monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")


@pytest.fixture
def new_postgres():
    """Makes empty databases on the server that OSA_TEST_POSTGRES names, and gives their URLs."""
    if not (server := os.environ.get("OSA_TEST_POSTGRES")):
        unavailable("needs a PostgreSQL server's URL in OSA_TEST_POSTGRES")
    admin = sqlalchemy.create_engine(
        server, isolation_level="AUTOCOMMIT", poolclass=sqlalchemy.NullPool
    )
    names = []

    def make():
        names.append(f"osa_test_{uuid.uuid4().hex}")
        with admin.connect() as connection:
            connection.exec_driver_sql(f"CREATE DATABASE {names[-1]}")
        return admin.url.set(database=names[-1]).render_as_string(hide_password=False)

    yield make
    with admin.connect() as connection:
        for name in names:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(params=["sqlite", pytest.param("postgres", marks=pytest.mark.server)])
def either_engine(request, monkeypatch):
    """The default database, for this process and its children, is an empty one of each kind."""
    db = "runs.db" if request.param == "sqlite" else request.getfixturevalue("new_postgres")()
    monkeypatch.setenv("OSA_DB", db)
    return db
