"""A run that failed has no allocation, and both front ends say so."""

from pathlib import Path

import pytest

import osa_runner as api
from made_up import store
from support import osa


@pytest.fixture(autouse=True)
def _a_failed_run(_empty_working_folder):
    store("a", [None])


def test_it_is_shown_with_its_error():
    assert (api.show(1)["error"], api.show(1)["allocation"]) == ("it broke", None)
    assert "Run 1 failed:\nit broke" in osa("show", 1).stderr


def test_no_file_is_written_for_it():
    with pytest.raises(api.OsaError, match="failed, so it has no allocation"):
        api.show(1, file="plan.csv")
    assert "it broke" in osa("show", 1, "-o", "plan.csv", status=1).stderr
    assert not Path("plan.csv").exists()
