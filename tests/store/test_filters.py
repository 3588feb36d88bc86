"""Choosing runs by a parameter that is not a number."""

import pytest

import osa_runner as api
from made_up import store


@pytest.mark.parametrize(
    ("wanted", "penalties"),
    [
        ({"rule": "best"}, [1]),
        ({"rule": "best*"}, [1, 2]),
        ({"restart": True}, [1]),
        ({"restart": "false"}, [2]),
    ],
)
def test_a_word_or_a_flag_chooses_only_its_own_runs(wanted, penalties):
    store("search", [1], params={"rule": "best", "restart": True})
    store("search", [2], params={"rule": "bestrnd", "restart": False})
    assert sorted(api.runs(params=wanted).penalty) == penalties
