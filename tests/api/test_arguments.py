"""The forms that the Python API's arguments may take."""

from pathlib import Path

import pandas as pd
import pytest

import osa_runner as api
from made_up import store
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


@pytest.mark.slow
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
        (lambda: api.run("medium", instances="small"), "give instances with `instances`"),
    ],
)
def test_a_slip_is_explained_before_anything_runs(call, cause):
    with pytest.raises(api.OsaError, match=cause):
        call()
    assert not list(Path().iterdir())


@pytest.mark.slow
@pytest.mark.parametrize("name", ["c.toml", "site.txt", "today.csv", "mine.py"])
@pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")
def test_no_output_takes_the_place_of_an_input(name):
    osa("instances", "generate", "--entities", 9, "-o", "site.txt", "--planted", "today.csv")
    Path("mine.py").write_text("def stay(run): pass\n")
    Path("c.toml").write_text(
        'instances = ["site.txt"]\nalgorithms = ["mine.py:stay"]\nstart = "today.csv"\n'
    )
    before = Path(name).read_bytes()
    with pytest.raises(api.OsaError, match="will not overwrite"):
        api.tune("c.toml", file=name)
    assert "will not overwrite" in osa("tune", "c.toml", "-o", name, status=2).stderr
    with pytest.raises(api.OsaError, match=r"will not overwrite|end its name"):
        api.solve("site.txt", "mine.py:stay", start="today.csv", file=name)
    assert Path(name).read_bytes() == before


@pytest.mark.slow
def test_checking_nothing_is_not_a_clean_check():
    api.solve("small", "allocate-rnd-rnd")
    with pytest.raises(api.OsaError, match="nothing was verified"), pytest.warns(api.OsaWarning):
        api.verify(instance="smal")
    with pytest.raises(api.OsaError, match="one or more databases"):
        api.merge([])


@pytest.mark.slow
def test_moving_for_nothing_is_told(recwarn):
    api.solve("small", "allocate-rnd-rnd", file="today.csv")
    api.solve("small", "allocate-rnd-rnd", start="today.csv")
    api.solve("small", "iia-rnd-rnd", start="today.csv", params={"move_penalty": 0})
    assert not recwarn.list
    with pytest.warns(api.OsaWarning, match="moving costs nothing"):
        run = api.solve("small", "iia-rnd-rnd", start="today.csv")
    said = osa("solve", "small", "-a", "iia-rnd-rnd", "--start", "today.csv").stderr
    assert "moving costs nothing" in said
    assert f"{run['moved']} of {len(run['entities'])} entities leave today's room" in said


def test_a_warning_points_at_the_callers_line_and_a_misspelt_filter_gets_a_hint():
    store("a", [1])
    with pytest.warns(api.OsaWarning, match="no stored instance") as caught:
        api.runs(instance="nowhere")
    assert caught[0].filename == __file__
    with pytest.raises(TypeError, match="did you mean 'instance'"):
        api.runs(instances="site")
