"""`osa bound`, and the table of best known results."""

import sys
from pathlib import Path

import pytest

import osa_runner as api
from made_up import store
from osa_runner.catalog.best_known import best_known
from osa_runner.catalog.resolve import resolve
from osa_runner.problem.constraints import Weights
from osa_runner.problem.evaluate import score
from support import osa, osa_json

# Two entities of 6 that must share: the room of 10 costs 2 * 2, and the empty one 5.
SITE = "ENTITIES\n0 0 6\n1 0 6\nROOMS\n0 0 10 0\n1 0 5 0\nCONSTRAINTS\n0 4 1 0 1\n"


@pytest.mark.slow
def test_an_optimum_above_the_area_bound_is_proven():
    Path("site.txt").write_text(SITE)
    run = osa_json("bound", "site.txt", "--time-limit", 5)
    assert (run["lower_bound"], run["penalty"], run["gap"], run["optimal"]) == (9, 9, 0, True)
    assert run["allocation"] == [0, 0]
    assert "proven optimum 9" in osa("compare").stdout
    assert "depends on the clock: 1 of" in osa("verify", "--replay").stderr


@pytest.mark.slow
def test_infeasibility_is_proven():
    Path("site.txt").write_text(SITE + "1 6 1 0 -1\n")
    run = osa_json("bound", "site.txt", "--time-limit", 5)
    assert (run["feasible"], run["optimal"], run["proof"]) == (False, False, "infeasible")


def test_a_missing_extra_gets_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(api.OsaError, match=r"pip install '\.\[exact\]'"):
        api.solve("small", "exact")


def test_a_run_may_not_take_more_cores_than_there_are():
    with pytest.raises(api.OsaError, match="there are only"):
        api.solve("small", "exact", params={"threads": 1024})


def test_each_best_known_allocation_has_its_penalty(shared):
    instances = resolve([str(shared / "benchmarks")])
    assert len(instances) == len(best_known()) == 77
    for instance in instances:
        row = best_known()[instance.digest]
        rooms = instance.allocation_from([int(room) for room in row["allocation"].split()])
        found = score(instance, rooms, Weights())
        assert found.feasible
        assert float(row["checked_bound"] or 0) <= float(row["lower_bound"])
        assert float(row["lower_bound"]) <= float(row["penalty"]) == found.penalty


def test_the_comparison_gives_the_gap_and_flags_a_new_best(monkeypatch):
    store("a", [12, 14])
    store("b", [9, 30, -1])
    store("c", [1], weights=Weights(nearby=0))
    digest = api.runs().instance_digest[0]

    class Table(dict):
        def get(self, key):
            return {"penalty": "10"} if key.startswith(digest) else None

    monkeypatch.setattr("osa_runner.catalog.best_known.best_known", Table)
    table = api.compare()
    assert any("New best on site: 9 by b" in note for note in table.attrs["notes"])
    assert table.best_gap.tolist()[:2] == [2, -1]
    assert table.mean_gap.tolist()[:2] == [3, 9.5]
    assert table.new_best.tolist() == [False, True, False]
