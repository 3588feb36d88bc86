"""The forms that the Python API's arguments may take."""

from pathlib import Path

import pandas as pd
import pytest

import osa_runner as api
from support import osa


def test_an_allocation_by_entity_is_read_by_entity():
    sizes = ("--entities", 30, "--rooms", 30)
    osa("instances", "generate", *sizes, "-o", "square.txt", "--planted", "planted.csv")
    rooms = pd.read_csv("planted.csv").set_index("entity").room
    for given in (rooms, rooms.tolist(), rooms.to_numpy(), pd.Index(rooms), rooms[::-1].to_dict()):
        assert api.evaluate("square.txt", given)["penalty"] == 0
    for given, cause in [
        (rooms[::-1], "to_dict"),
        (set(range(30)), "a list of room ids"),
        (rooms[1:].to_dict(), "has no room"),
        (rooms.to_dict() | {99: 0}, "no entity 99"),
    ]:
        with pytest.raises(api.OsaError, match=cause):
            api.evaluate("square.txt", given)


def test_a_run_is_written_in_the_layout_of_its_files_name():
    run = api.solve("small", "iia-rnd-rnd", file="plan.csv")
    api.show(run["id"], file="plan.txt")
    assert Path("plan.csv").read_text().startswith("entity,room")
    assert Path("plan.txt").read_text() == osa("show", run["id"], "--format", "report").stdout
    assert api.evaluate("small", "plan.csv")["penalty"] == run["penalty"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: api.solve("small", print), "file.py:object"),
        (lambda: api.run(instances="small", algorithms=print), "file.py:object"),
        (lambda: api.solve("small", start=[1, 2]), "not a list"),
        (lambda: api.solve("small", "mine.py"), "mine.py:NAME"),
        (lambda: api.solve("small", file="plan.json"), "end its name in"),
        (lambda: api.run("medium", instances="small"), "its own -i"),
    ],
)
def test_a_slip_is_explained_before_anything_runs(call, cause):
    with pytest.raises(api.OsaError, match=cause):
        call()
    assert not list(Path().iterdir())
