"""Campaigns through the Python API, with real workers and a real database."""

import asyncio
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import osa_runner as osa
from osa_runner.campaign.execution import worker
from osa_runner.campaign.plan import make_plan
from osa_runner.campaign.spec.model import Entry, Spec
from osa_runner.catalog.resolve import available
from osa_runner.solvers import registry

VOLATILE = ["id", "seconds", "finished_at"]
GRID = {
    "instances": ["small", "medium"],
    "algorithms": ["saa-rnd-rnd", "iia-rnd-bestrnd", "allocate-rnd-rnd"],
    "params": {"hard_penalty": [50, 500]},
    "iterations": 2000,
}


def test_one_job_and_two_give_identical_rows():
    one = osa.run(**GRID, seeds=8, jobs=1, db="one.db")
    two = osa.run(**GRID, seeds=8, jobs=2, db="two.db")
    assert len(one) == 2 * 5 * 8
    assert one.drop(columns=VOLATILE).equals(two.drop(columns=VOLATILE))
    for a, b in list(zip(one.id, two.id, strict=True))[::7]:
        assert osa.show(a, db="one.db")["allocation"] == osa.show(b, db="two.db")["allocation"]


@pytest.mark.slow
def test_more_seeds_extend_a_campaign_and_leave_its_runs(either_engine):
    first = osa.run(**GRID, seeds=2)
    more = osa.run(**GRID, seeds="0-2,42")
    assert sorted(set(more.seed)) == [0, 1, 2, 42]
    assert more[more.seed < 2].reset_index(drop=True).equals(first)
    assert osa.campaigns().runs.tolist() == [40]
    assert len(osa.run(**GRID, seeds=[42], name="other")) == 10
    assert osa.campaigns().runs.tolist() == [40, 10]
    assert len(osa.runs()) == 40


@pytest.mark.slow
def test_identity_follows_content_and_resolved_values():
    """Line ends, a default that is spelled out and a budget that is not used make no new run."""
    Path("small.txt").write_bytes(available()["small"].read_bytes().replace(b"\n", b"\r\n"))
    names = ["allocate-rnd-bestrnd", "iia-rnd-rnd"]
    osa.run(instances="small", algorithms=names, seeds=1)
    spelled = {"subset": 1, "hard_penalty": "5e2"}
    osa.run(instances="small.txt", algorithms=names, params=spelled, iterations=20000, seeds=1)
    assert len(osa.runs()) == 2
    osa.run(instances="small", algorithms=names, weights={"nearby": 11}, seeds=1)
    osa.run(instances="small", algorithms=names, iterations=5, seeds=1)
    assert len(osa.runs()) == 5


@pytest.mark.slow
def test_two_instances_of_one_name_are_never_pooled():
    for folder, name in (("a", "small"), ("b", "medium")):
        Path(folder).mkdir()
        shutil.copy(available()[name], f"{folder}/site.txt")
        osa.run(instances=folder, algorithms="allocate-rnd-rnd", seeds=2)
    table = osa.compare(instance="site")
    assert table.runs.tolist() == [2, 2]
    assert table.instance.nunique() == 2
    assert len(osa.runs(instance=table.instance[0])) == 2


@pytest.mark.slow
def test_a_copy_under_another_name_shares_runs_and_answers_to_both(capsys):
    shutil.copy(available()["small"], "copy.txt")
    osa.run(instances=["small", "copy.txt"], algorithms="allocate-rnd-rnd", seeds=3)
    assert "same content" in capsys.readouterr().err
    assert len(osa.runs()) == len(osa.runs(instance="copy")) == 3


def test_a_stored_run_is_whole(either_engine):
    run = osa.solve("medium", "saa-rnd-bestrnd", seed=3, time_limit=0.05)
    assert run == osa.show(run["id"])
    assert osa.evaluate("medium", run["allocation"]).items() <= run.items()
    assert run["iteration_limit"] is None
    trace = run["trace"]
    assert len(trace) <= 48
    assert (trace[0]["iteration"], trace[0]["penalty"]) == (0, run["initial_penalty"])
    assert trace[-1]["iteration"] == run["best_feasible_iteration"]
    assert trace[-1]["penalty"] == run["penalty"]
    feasible = [point for point in trace if point["hard_violations"] == 0]
    assert feasible[0]["iteration"] == run["first_feasible_iteration"]
    assert all(np.diff([point["penalty"] for point in feasible]) < 0)
    assert all(np.diff([point["seconds"] for point in trace]) >= 0)
    assert run["provenance"]["versions"]["osa-runner"] == osa.__version__


@pytest.mark.slow
def test_an_allocation_is_printed_in_the_order_of_the_file():
    lines = available()["small"].read_text().split("\n")
    first, last = lines.index("ENTITIES") + 1, lines.index("ENTITIES") + 31
    lines[first:last] = reversed(lines[first:last])
    Path("reversed.txt").write_text("\n".join(lines))
    plain, turned = osa.solve("small", "iia-rnd-rnd"), osa.solve("reversed.txt", "iia-rnd-rnd")
    assert turned["id"] == plain["id"]
    assert turned["allocation"] == plain["allocation"][::-1]
    assert osa.evaluate("reversed.txt", turned["allocation"])["penalty"] == plain["penalty"]


def test_a_faulty_search_gives_no_number_and_spoils_no_other_run_of_its_batch(monkeypatch):
    real = registry.find("iia-rnd-rnd")
    (cell,) = make_plan(Spec(["small"], [Entry(real)], 6)).cells

    def solve(job):
        outcome = real.solve(job)
        faults = {
            1: {"claim": (outcome.claim[0] - 1, outcome.claim[1])},
            2: {"allocation": outcome.allocation + job.instance.rooms},
        }
        if job.seed == 4:
            raise asyncio.CancelledError
        return replace(outcome, **faults.get(job.seed, {}))

    def results(algorithm):
        batch = worker.Batch(0, algorithm, cell.configuration, range(6))
        return [result.values for result in worker.run_batch(cell.instance, batch)]

    monkeypatch.setattr(worker, "_HOLD_SECONDS", 1000)
    sound, mixed = results(real), results(replace(real, solve=solve))
    for seed, cause in {1: "the search claims", 2: "room indices", 4: "Cancelled"}.items():
        assert (mixed[seed]["status"], mixed[seed]["penalty"]) == ("failed", None)
        assert cause in mixed[seed]["error"]
    for name in ("allocation", "penalty", "initial_penalty"):
        assert [mixed[s][name] for s in (0, 3, 5)] == [sound[s][name] for s in (0, 3, 5)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithms": "saa-rnd-rdn"}, "did you mean 'saa-rnd-rnd'"),
        ({"params": {"temprature": 1}}, "did you mean 'temperature'"),
        ({"params": {"subset": 1.5}}, "whole number"),
        ({"params": {"hard_penalty": "nan"}}, "must be a number"),
        ({"params": {"hard_penalty": 1e-9}}, "more than 6 decimals"),
        ({"params": {"init": "allocate-best"}}, "did you mean"),
        ({"weights": {"nearbye": 1}}, "did you mean 'nearby'"),
        ({"seeds": [2**53 + 1]}, "2\\^53"),
        ({"seeds": "9-5"}, "such as 5-9,42"),
        ({"seeds": 10**12}, "at most 10,000,000"),
        ({"seeds": 10**6, "params": {"subset": range(1, 12)}}, "at most 10,000,000"),
        ({"params": dict.fromkeys(["subset", "decrement"], range(1, 999))}, "at most 200,000"),
        ({"time_limit": 0}, "above 0"),
        ({"iterations": -1}, "whole number from 0"),
        ({"jobs": 0}, "jobs must be"),
        ({"instances": "smal"}, "small"),
    ],
)
def test_a_mistake_is_refused_before_anything_is_made(arguments, message):
    with pytest.raises(osa.OsaError, match=message):
        osa.run(**{"instances": "small", "algorithms": "saa-rnd-rnd"} | arguments)
    assert not list(Path().iterdir())
