"""`osa tune`."""

import shutil
import tomllib
from pathlib import Path

import pytest

import osa_runner as api
from support import ROOT, osa_json

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")

TASK = {
    "algorithm": "saa-rnd-rnd",
    "instances": "medium",
    "test_instances": "tight",
    "seeds": 2,
    "iterations": 30_000,
    "params": {"subset": 7},
}


@pytest.mark.slow
def test_tuning_finds_better_parameters_and_resumes_to_the_same_ones():
    whole, table = api.tune(trials=14, jobs=2, db="whole.db", **TASK)
    assert set(whole) == {"hard_penalty", "interchange", "temperature", "decrement"}
    assert table.instance.tolist() == ["tight"]
    assert table.a12[0] > 0.7
    assert table.attrs["conclusion"].startswith("On held-out runs the tuned parameters are")
    runs = api.runs(db="whole.db").groupby("instance").seed
    assert runs.size().to_dict() == {"medium": 15 * 2, "tight": 2 * 10}
    assert runs.min()["tight"] > runs.max()["medium"]

    api.tune(trials=6, jobs=1, **TASK)
    assert api.tune(trials=14, jobs=1, **TASK)[0] == whole
    assert len(api.runs(instance="medium")) == 15 * 2


@pytest.mark.slow
def test_the_written_campaign_runs_the_winner_from_its_own_folder():
    shutil.copy(ROOT / "examples/deluge.py", ".")
    Path("out").mkdir()
    flags = (
        "-i",
        "small",
        "-i",
        "medium",
        "--trials",
        4,
        "--range",
        "shape=1,4",
        "-o",
        "out/t.toml",
    )
    (row,) = osa_json("tune", "-a", "deluge.py:Deluge", *flags)
    assert row["instance"] == "medium"
    assert 1 <= row["params"]["shape"] <= 4
    planned = osa_json("run", "out/t.toml", "--dry-run")
    assert row["params"].items() <= planned[0]["params"].items()
    assert [(cell["instance"], cell["runs"], cell["stored"]) for cell in planned] == [
        ("medium", 20, 10)
    ]


@pytest.mark.parametrize(
    ("algorithm", "options", "message"),
    [
        ("tabu", {"test_instances": "small"}, "both a training and a test"),
        ("tabu", {"ranges": {"tenure": [9, 2]}}, "least and its greatest"),
        ("tabu", {"params": {"tenure": [1, 2]}}, "`ranges`"),
        ("allocate-rnd-rnd", {}, "no parameter left"),
    ],
)
def test_a_tuning_that_cannot_be_fair_is_refused(algorithm, options, message):
    with pytest.raises(api.OsaError, match=message):
        api.tune(algorithm=algorithm, instances="small", **options)


def test_a_short_tuning_tests_its_winner_on_instances_and_seeds_that_it_has_not_seen():
    task = TASK | {"iterations": 2000}
    _, table = api.tune(trials=2, test_seeds=3, jobs=1, file="tuned.toml", **task)
    assert table.instance.tolist() == ["tight"]
    seeds = api.runs().groupby("instance").seed.agg(set)
    assert (len(seeds["medium"]), len(seeds["tight"])) == (2, 3)
    assert seeds["medium"].isdisjoint(seeds["tight"])
    text = Path("tuned.toml").read_text()
    assert tomllib.loads(text)["instances"] == ["tight"]
    assert tomllib.loads(text)["seeds"] == "1000-1019"
    assert '# trained_on = [\n#     "medium",\n# ]' in text
