"""What a campaign tells while it runs: the time that is left, and its first failure."""

from pathlib import Path

import pytest

from osa_runner.api.notes import announce
from osa_runner.campaign.execution.worker import Batch
from osa_runner.campaign.pending import Pending
from osa_runner.campaign.plan import make_plan
from osa_runner.campaign.progress import Progress
from osa_runner.campaign.runner import run_plan
from osa_runner.campaign.spec.model import Spec
from osa_runner.campaign.time_left import TimeLeft
from osa_runner.cli import progress as display
from osa_runner.store.records import Result


class Campaign:
    """Made-up runs on a made-up clock. The cells are tabu and harmony on small, then on tight."""

    def __init__(self, pending_seeds, **budget):
        spec = Spec(["small", "tight"], seeds=1000).changed(
            algorithms=["tabu", "harmony"], **budget
        )
        plan = make_plan(spec)
        self.cells, self.now = plan.cells, 0.0
        pending = [Pending(cell, plan.seeds[:pending_seeds], 1000) for cell in plan.cells]
        self.time_left = TimeLeft(pending, lambda: self.now)

    def send(self, number):
        cell = self.cells[number]
        self.time_left.sent(batch := Batch(number, cell.algorithm, cell.configuration, [0]))
        return batch

    def make(self, number, seconds, waiting=0.0):
        batch = self.send(number)
        self.now += seconds + waiting
        self.time_left.answered(batch, [Result.of(0, "", seconds=seconds)])


def test_the_estimate_counts_neither_compiling_nor_stored_runs_and_tells_short_from_long():
    campaign = Campaign(pending_seeds=10)
    campaign.make(0, 0.1, waiting=30)
    assert campaign.time_left.seconds(2) is None
    campaign.make(1, 5, waiting=0.01)
    assert campaign.time_left.seconds(2) == pytest.approx(19 * (0.11 + 5.01) / 2)
    campaign.make(3, 8, waiting=0.01)
    assert campaign.time_left.seconds(2) == pytest.approx((19 * 0.11 + 9 * 5.01 + 9 * 8.01) / 2)


def test_a_time_limit_stands_in_for_unseen_runs_and_no_run_is_shared_between_workers():
    campaign = Campaign(pending_seeds=1, time_limit=60)
    campaign.make(0, 60)
    assert campaign.time_left.seconds(1) == pytest.approx(180)
    for number in (1, 2, 3):
        campaign.send(number)
    campaign.now += 20
    assert campaign.time_left.seconds(64) == pytest.approx(40)


def test_a_line_in_a_log_gives_the_estimate(monkeypatch, capsys):
    monkeypatch.setattr(display, "_LOG_SECONDS", -1)
    with display.progress_bar() as show:
        show(Progress(10, stored_before=2, failed=1, compiling=False, made=3, seconds_left=75.2))
    assert capsys.readouterr().err == "5/10 runs, 1 failed, about 0:01:15 left\n"


def test_the_first_failure_is_told_once_while_the_campaign_goes_on(capsys):
    def failing(run):
        import os
        import time

        for _ in range(2000 if run.seed == 2 else 0):
            time.sleep(0 if os.path.exists("told") else 0.05)  # noqa: PTH110
        raise KeyError(os.path.exists("told"))  # noqa: PTH110

    def watch(progress):
        announce(progress)
        if progress.first_failure:
            assert progress.made < 3
            Path("told").touch()

    plan = make_plan(Spec(["small"], seeds=3).changed(algorithms=[failing]))
    assert run_plan(plan, None, jobs=1, on_progress=watch)[0].failed == 3
    told = capsys.readouterr().err
    assert told.count("The run of failing on small with seed 0 (") == told.count("File ") == 1
    assert 'raise KeyError(os.path.exists("told"))' in told
