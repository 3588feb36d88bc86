"""Pending runs, the latest launch, and superseded code."""

import sqlite3
from pathlib import Path

import numpy as np
import pytest

import osa_runner as api
from made_up import store
from osa_runner.store import database
from osa_runner.store.writer import Writer
from support import SCHEMA_FIXTURES, osa, osa_json

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")


def progress(**db):
    rows = api.campaigns(**db).set_index("name")[["planned", "runs", "pending"]]
    return {name: tuple(row) for name, row in rows.iterrows()}


def version(text, file="mine"):
    return {"source": {"python": "search", "files": {file: text}, "place": {}}}


def test_an_unfinished_campaign_says_so_everywhere(either_engine):
    store("a", [1, 2], campaign="done", planned=2)
    store("b", [3, None], campaign="going", planned=5)
    assert progress() == {"done": (2, 2, 0), "going": (5, 2, 3)}
    caution = "Campaign going is unfinished: 3 of its 5 runs are pending."
    for call in (
        api.runs,
        api.traces,
        api.compare,
        lambda: api.export("table.tex"),
        lambda: api.export("runs.csv", per_run=True),
        lambda: api.plot("distribution"),
        api.report,
    ):
        with pytest.warns(api.OsaWarning, match=caution):
            call()
    assert caution in Path("report.html").read_text()
    assert caution in Path("table.tex").read_text()
    assert not api.runs(campaign="done").attrs["notes"]
    assert not api.runs(algorithm="a").attrs["notes"]


def test_the_command_line_shows_progress():
    store("b", [3], campaign="going", planned=5)
    (row,) = osa_json("campaigns")
    assert (row["planned"], row["pending"]) == (5, 4)
    assert row["last_activity"] >= row["created_at"]
    heading, _, line = osa("campaigns").stdout.splitlines()
    assert dict(zip(heading.split(), line.split(), strict=False))["pending"] == "4"
    assert line.endswith(" ago")
    assert "is unfinished" in osa("compare").stdout


def test_a_launch_replaces_the_plan_of_its_own_instances_and_algorithms(either_engine):
    store("a", [1], planned=1000)
    store("a", [], planned=3)
    assert progress() == {"made-up": (3, 1, 2)}
    store("a", [1], planned=1, params={"mended": True})
    assert progress() == {"made-up": (2, 2, 0)}
    assert "was never finished" in api.runs().attrs["notes"][0]
    assert not api.runs(params={"mended": True}).attrs["notes"]
    store("a", [], "other", planned=4)
    store("b", [1, 2], planned=2)
    assert progress() == {"made-up": (8, 4, 4)}
    assert api.runs().attrs["notes"]
    assert not api.runs(latest=True).attrs["notes"]


def test_merged_shards_finish_a_campaign(either_engine):
    store("a", [1, 2], db="one.db", planned=4)
    store("a", [3, 4], first_seed=2, db="two.db", planned=4)
    api.merge("one.db")
    assert progress() == {"made-up": (4, 2, 2)}
    api.merge(["two.db", "one.db"])
    assert progress() == {"made-up": (4, 4, 0)}


def test_latest_keeps_each_campaigns_last_launch_and_its_imports(either_engine):
    store("old", [1], campaign="first", planned=1)
    store("new", [2], campaign="first", planned=1)
    store("theirs", [3], campaign="first", source={"imported": True})
    store("older", [4], campaign="second", planned=1)
    store("newer", [5], campaign="second", planned=1)
    assert set(api.runs(latest=True).algorithm) == {"new", "theirs", "newer"}
    assert set(api.runs(latest=True, campaign="first").algorithm) == {"new", "theirs"}
    store("old", [1], campaign="second", planned=1)
    assert set(api.runs(latest=True).algorithm) == {"new", "theirs", "old"}
    assert set(api.runs(latest=True, campaign="first").algorithm) == {"new", "theirs"}


def test_the_last_launched_code_supersedes_the_rest(either_engine):
    store("search", [1], planned=1, **version("with a bug"))
    store("search", [2], planned=1, **version("mended"))
    store("search", [3], planned=1, **version("unrelated", file="theirs"))
    assert api.runs(where="superseded").penalty.tolist() == [1]
    table = api.compare().set_index("mean")
    assert table.configuration.str.endswith(" (superseded)").to_dict() == {
        1: True,
        2: False,
        3: False,
    }
    assert "superseded" in table.attrs["notes"][0]
    assert sum("(superseded)" in name for name in api.compare(wide=True).columns) == 1
    assert len(api.compare(by="source")) == 3  # the instance, the mean rank and the wins
    store("search", [], campaign="back", planned=1, **version("with a bug"))
    assert api.runs(where="superseded").penalty.tolist() == [2]
    api.delete_runs(where="penalty = 1", yes=True)
    assert api.runs(where="superseded").empty


def test_a_label_chooses_only_the_runs_that_show_it():
    store("search", [1], "one", planned=1, **version("old"))
    store("search", [2], "two", planned=1, **version("new"))
    assert api.runs(where="configuration = 'search (superseded)'").penalty.tolist() == [1]
    assert api.runs(where="configuration = search").penalty.tolist() == [2]


def test_latest_says_when_it_keeps_part_of_another_instances_runs():
    for instance, subset in (("small", 1), ("large", 7)):
        store("sized", [1], instance, planned=1, params={"subset": subset})
        store("plain", [1], instance, planned=1)
    with database.writing(None) as connection:
        Writer(connection).launch("made-up", None, [(2, 2), (2, 3)], np.arange(1))
    with pytest.warns(api.OsaWarning, match="latest launch of made-up did not have small"):
        assert len(api.runs(latest=True)) == 3


def test_a_higher_revision_supersedes_whichever_ran_last():
    store("built-in", [1], planned=1, revision=2)
    store("built-in", [2], planned=1, revision=1)
    assert api.runs(where="superseded").revision.tolist() == [1]


def test_an_older_releases_campaigns_have_no_known_plan():
    with sqlite3.connect("runs.db") as connection:
        connection.executescript((SCHEMA_FIXTURES / "0003.sql").read_text())
    assert api.campaigns().pending.isna().all()
    assert api.campaigns().planned.isna().all()
    assert len(api.runs(campaign="second", latest=True)) == 2
    with pytest.warns(api.OsaWarning, match="older release launched campaign solve"):
        api.runs(latest=True)
