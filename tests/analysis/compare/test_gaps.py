"""The metric `gap`, against values worked by hand."""

import json
import math
from pathlib import Path

import pytest

import osa_runner as osa
from made_up import store
from osa_runner.problem.constraints import Weights

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")


def know(monkeypatch, instance, penalty):
    """Let a stored instance have a best known penalty."""
    digest = osa.runs(instance=instance).instance_digest[0]

    class Known(dict):
        def get(self, key):
            return {"penalty": penalty} if key.startswith(digest) else None

    monkeypatch.setattr("osa_runner.catalog.best_known.best_known", Known)


@pytest.mark.usefixtures("either_engine")
def test_the_reference_is_the_best_known_or_else_the_best_feasible_run(monkeypatch):
    store("a", [190, 230], "public")
    store("a", [50, 60, -1], "private")
    store("b", [75, None], "private")
    know(monkeypatch, "public", 200)
    table = osa.compare(metric="gap")
    assert table.gap_reference.tolist() == [50, 50, 200]
    assert table.gap_reference_kind.tolist() == ["best seen", "best seen", "best known"]
    assert table["best"].tolist() == [0, 50, -5]
    assert table["mean"].tolist() == [10, 50, 5]
    assert table["std"][0] == pytest.approx(math.sqrt(200))
    assert (table.best_gap[2], table.mean_gap[2], table.new_best[2]) == (-10, 10, True)
    notes = " ".join(table.attrs["notes"])
    assert "New best on public: 190 by a" in notes
    assert "in per cent above our best known penalty, but above the best feasible" in notes
    assert "among these runs on private." in notes


def test_each_scoring_has_its_own_reference(monkeypatch):
    store("a", [110])
    store("a", [10, 12], weights=Weights(nearby=0))
    know(monkeypatch, "site", 100)
    table = osa.compare(metric="gap")
    assert table.gap_reference.tolist() == [100, 10]
    assert table["mean"].tolist() == [10, 10]


def test_a_reference_of_zero_gives_no_gap_but_keeps_its_ranks():
    store("a", [0, 0], "easy")
    store("b", [0, 4], "easy")
    store("a", [12, 12], "hard")
    store("b", [10, 10], "hard")
    with pytest.warns(osa.OsaWarning, match="no gap on easy, as the reference penalty is 0"):
        osa.export("gaps.json", metric="gap")
    rows = json.loads(Path("gaps.json").read_text())
    assert [row["mean"] for row in rows] == [None, None, 20, 0]
    assert [row["rank"] for row in rows] == [1, 2, 2, 1]
    wide = osa.compare(metric="gap", wide=True).set_index("instance")
    assert wide.loc["mean gap"].tolist() == [20, 0]


def test_ranks_and_tests_are_those_of_the_penalty():
    for number, instance in enumerate("xyz"):
        store("a", [7.1, 9.3, -3, 8.2, 7.7, 30 + number], instance)
        store("b", [7.4, 9.0, 12, 8.5, 9.9, 11], instance)
    same = ["rank", "is_best", "p_value", "a12", "mean_rank", "friedman_p"]
    assert osa.compare(metric="gap", baseline="a")[same].equals(osa.compare(baseline="a")[same])


def test_a_mean_gap_over_fewer_instances_is_a_caution():
    store("a", [10], "x")
    store("b", [11], "x")
    store("a", [-1], "y")
    store("b", [20], "y")
    with pytest.warns(osa.OsaWarning, match="cannot be compared with the others for: a"):
        table = osa.compare(metric="gap", wide=True).set_index("instance")
    assert table.index.tolist() == ["x", "y", "mean gap", "mean rank", "wins"]
    assert table.loc["mean gap"].tolist() == [0, 5]
    assert osa.compare(wide=True).instance.tolist() == ["x", "y", "mean rank", "wins"]


def test_no_feasible_run_means_no_reference():
    store("a", [-1, None])
    table = osa.compare(metric="gap")
    assert table[["mean", "gap_reference", "gap_reference_kind"]].isna().all(axis=None)


def test_instances_come_in_natural_order():
    for instance in ("site10", "Site3", "site2"):
        store("a", [1], instance)
    assert osa.compare().instance.tolist() == ["site2", "Site3", "site10"]
    assert osa.compare(wide=True).instance.tolist()[:3] == ["site2", "Site3", "site10"]
