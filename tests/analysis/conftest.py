"""A real campaign for the tests of figures, exported files and the report."""

import shutil

import pytest

import osa_runner as api
from osa_runner.catalog.resolve import available
from support import AWKWARD_NAME


@pytest.fixture(scope="session")
def _awkward_database(tmp_path_factory):
    folder = tmp_path_factory.mktemp("documents")
    shutil.copy(available()["tight"], folder / f"{AWKWARD_NAME}.txt")
    api.run(
        instances=["small", "medium", folder / f"{AWKWARD_NAME}.txt"],
        algorithms=["iia-rnd-bestrnd", "saa-rnd-bestrnd"],
        params={"temperature": [50, 500]},
        seeds=6,
        name="</pre><script>alert(2)</script>",
        db=folder / "runs.db",
    )
    return folder / "runs.db"


@pytest.fixture
def awkward_campaign(_awkward_database, _empty_working_folder):
    """The default database holds a campaign whose names need escaping in every format."""
    shutil.copy(_awkward_database, "runs.db")
