"""Signals, dead workers and failing runs, with real processes."""

import dataclasses
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import osa_runner as osa
from benchmarks.soak import alive, workers
from osa_runner.campaign.plan import make_plan
from osa_runner.campaign.runner import run_plan
from osa_runner.campaign.spec.model import Entry, Spec
from osa_runner.solvers import registry
from osa_runner.store import database
from support import OSA, ROOT, osa_json, wait_until

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals"),
]

ENDLESS = """
instances = ["small"]
seeds = 1
algorithms = ["iia-rnd-rnd", "allocate-rnd-rnd", { name = "saa-rnd-rnd", time_limit = 3600 }]
"""


@pytest.fixture
def endless():
    """A campaign with two runs stored, whose third takes an hour."""
    Path("c.toml").write_text(ENDLESS)
    process = subprocess.Popen(
        [*OSA, "run", "c.toml", "--jobs", "2"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )
    wait_until(lambda: database.exists("runs.db") and len(osa.runs()) == 2)
    yield process
    process.kill()
    process.communicate()


@pytest.mark.parametrize(
    ("send", "number"),
    [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM), (os.killpg, signal.SIGTERM)],
)
def test_a_signal_ends_a_long_run_and_keeps_the_finished_ones(endless, send, number):
    family = workers(endless.pid)
    send(endless.pid, number)
    message = endless.communicate(timeout=30)[1]
    assert endless.returncode == 130
    assert message.endswith("2 of 3 runs stored. To resume, repeat the same command.\n")
    assert "Traceback" not in message
    assert family
    assert not any(map(alive, family))
    assert [row["pending"] for row in osa_json("run", "c.toml", "--dry-run")] == [0, 0, 1]


def test_workers_die_with_a_killed_parent(endless):
    family = workers(endless.pid)
    endless.kill()
    assert len(family) == 2
    wait_until(lambda: not any(map(alive, family)))
    assert osa.verify().empty


def plan_with(solve, seeds):
    """Runs of a real algorithm, each after `solve` has had its say."""
    real = registry.find("allocate-rnd-rnd")
    algorithm = dataclasses.replace(real, solve=lambda job: solve(job) or real.solve(job))
    return make_plan(Spec(["small"], [Entry(algorithm)], seeds))


def test_a_run_that_kills_its_worker_costs_no_other_run():
    def solve(job):
        with Path("starts").open("a") as log:
            log.write(f"{job.seed} ")
        if job.seed == 0:
            time.sleep(3)
        if job.seed == 5:
            os.kill(os.getpid(), signal.SIGKILL)

    progress, _ = run_plan(plan_with(solve, 9), None, jobs=2)
    assert (progress.made, progress.failed) == (9, 1)
    assert Path("starts").read_text().split().count("0") == 1
    (failed,) = osa.runs().query("status == 'failed'").id
    assert osa.show(failed)["seed"] == 5
    assert osa.show(failed)["error"] == "the worker died 3 times: SIGKILL(-9)"


def test_a_worker_that_dies_while_it_answers_does_not_hang_the_campaign():
    def solve(job):
        if not Path("died").exists():
            Path("died").touch()
            frame = sys._getframe()
            while "result_queue" not in frame.f_locals:
                frame = frame.f_back
            os.write(frame.f_locals["result_queue"]._writer.fileno(), b"\0\1\0\0half an answer")
            os.kill(os.getpid(), signal.SIGKILL)

    progress, _ = run_plan(plan_with(solve, 2), None, jobs=1)
    assert (progress.made, progress.failed) == (2, 0)


def test_an_exception_is_a_failed_run_until_it_is_retried(either_engine):
    run_plan(plan_with(lambda job: job.seed == 1 and 1 / 0, 3), None)
    flags = ("run", "-i", "small", "-a", "allocate-rnd-rnd", "--seeds", 3)
    (failed,) = osa.runs().query("status == 'failed'").id
    assert "Traceback" in osa.show(failed)["error"]
    assert "ZeroDivisionError" in osa.show(failed)["error"]
    assert osa_json(*flags, status=1)[0]["failed"] == 1
    assert osa_json(*flags, "--retry-failed")[0]["failed"] == 0
    assert osa.show(failed)["status"] == "done"
    assert osa.verify(replay=True).empty


def test_a_soaked_campaign_equals_an_undisturbed_one():
    command = [sys.executable, "-m", "benchmarks.soak", "--kills", "5"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert "rows equal the undisturbed campaign's" in done.stdout, done.stderr
