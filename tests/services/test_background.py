"""Campaigns in processes of their own: starting, stopping and resuming them."""

import dataclasses
import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import psutil
import pytest

import osa_runner as osa
from benchmarks.soak import alive
from osa_runner.campaign.plan import make_plan
from osa_runner.campaign.progress import CampaignInterrupted
from osa_runner.campaign.runner import run_plan
from osa_runner.campaign.spec.model import Entry, Spec
from osa_runner.catalog.resolve import resolve
from osa_runner.errors import OsaError, collected_warnings
from osa_runner.services.background import Background
from osa_runner.services.campaign_board import campaign_board
from osa_runner.solvers import registry
from osa_runner.store.view import open_view
from support import OSA, ROOT, wait_until

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

SEARCH = "iia-rnd-rnd"
SAME = ["instance", "algorithm", "params", "seed", "penalty", "feasible", "iterations", "start"]


@pytest.fixture
def background():
    with closing(Background(None)) as background:
        yield background


def spec(name="study", **changes):
    return Spec(name=name).changed(**{"algorithms": [SEARCH], "iterations": 200, **changes})


def card(background, name="study"):
    return next((own for own in campaign_board(background).cards if own.name == name), None)


def ended(background, name="study"):
    wait_until(lambda: not background.standings()[name].is_running)
    return card(background, name)


def rows(db=None):
    return sorted(map(str, osa.runs(db=db)[SAME].to_dict("records")))


def launches():
    with open_view(None) as view:
        return [(own.launched_at, own.cells, own.seeds.tolist()) for own in view.launches]


def stop_after_one_run(background, plan):
    """Run it as a script would, and press Stop as soon as a run is stored."""

    def watch(progress):
        if progress.made:
            seen = card(background, plan.name)
            assert (seen.state, seen.is_in_terminal) == ("running", True)
            background.resume(plan.name)
            assert background.standings() == {}
            background.stop(plan.name)
            assert card(background, plan.name).state == "stopping"
            time.sleep(0.3)  # Until the campaign next looks.

    with pytest.raises(CampaignInterrupted, match="stopped from the browser"):
        run_plan(plan, None, in_process=True, on_progress=watch)


@pytest.mark.slow
def test_a_campaign_gives_the_same_rows_as_in_a_script(either_engine):
    for name in ("numpy", "random", "osa_runner"):
        Path(f"{name}.py").write_text("raise SystemExit('the working folder was imported')")
    instances = resolve(["small", str(ROOT / "instances" / "department")])
    with closing(Background(either_engine)) as background:
        assert background.start(spec(seeds=3), instances, jobs=1) == "study"
        process = background.standings()["study"]
        assert background.start(spec(seeds=3), instances, jobs=1) == "study"
        assert background.standings()["study"].pid == process.pid
        assert either_engine not in " ".join(psutil.Process(process.pid).cmdline())
        assert card(background).state == "starting"
        done = ended(background)
    assert (done.state, done.stored, done.pending) == ("done", 6, 0)
    assert done.contents == f"{SEARCH} on department and small, with 3 seeds"
    run_plan(make_plan(spec(seeds=3), instances), "whole.db", in_process=True)
    assert rows() == rows("whole.db")


@pytest.mark.slow
def test_stopped_and_resumed_is_the_same_as_never_stopped(either_engine, background):
    """The files are gone, the launches differ in their seeds, and another campaign has a run."""
    Path("office.txt").write_bytes((ROOT / "docs/example/office.txt").read_bytes())
    Path("today.csv").write_bytes((ROOT / "docs/example/today.csv").read_bytes())
    moving = {"instances": ["office.txt"], "start": "today.csv", "params": {"move_penalty": [1, 9]}}
    first = make_plan(spec(seeds=3, weights={"nearby": 3}, **moving))
    second = make_plan(spec(seeds="5,7,9", instances=["small"]))
    Path("office.txt").unlink()
    Path("today.csv").unlink()
    for plan in (first, second):
        stop_after_one_run(background, plan)
        run_plan(plan, "whole.db", in_process=True)
    run_plan(make_plan(spec("other", seeds=[9], instances=["small"])), None, in_process=True)
    before, stopped = launches(), card(background)
    assert (stopped.state, stopped.stored, stopped.pending) == ("stopped", 2, 7)
    assert stopped.can_resume

    background.resume("study")
    process = background.standings()["study"]
    background.resume("study")
    assert background.standings()["study"].pid == process.pid
    done = ended(background)
    assert (done.state, done.stored, done.pending) == ("done", 9, 0)
    assert rows() == rows("whole.db")
    assert launches() == before
    assert osa.verify().empty


@pytest.mark.slow
def test_a_terminal_says_that_it_was_stopped_from_the_browser(background):
    command = [*OSA, "run", "-i", "small", "-a", SEARCH, "--time-limit", "3600", "--name", "study"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            wait_until(lambda: (seen := card(background)) and seen.state == "running")
            with pytest.raises(OsaError, match="the campaign study is running"):
                background.start(spec(), resolve(["small"]), jobs=1)
            osa.rename_campaign("study", "renamed")
            background.stop("renamed")
            message = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert process.returncode == 130
    assert message.endswith(
        "Stopped from the browser with 0 of 10 runs stored. To resume, repeat the same command.\n"
    )
    assert card(background, "renamed").state == "stopped"


@pytest.mark.slow
def test_a_tuning_stops_between_its_rounds(background):
    from osa_runner.services.campaign_request import CampaignRequest
    from osa_runner.services.tune import TuneRequest, tune

    def watch(progress):
        if progress.done:
            seen = card(background)
            assert (seen.state, seen.is_tuning, seen.seconds_left) == ("running", True, None)
            background.stop("study")

    campaign = CampaignRequest(
        instances=["small"], algorithms=["saa-rnd-rnd"], iterations=50, seeds=1, name="study"
    )
    with pytest.raises(CampaignInterrupted, match="stopped from the browser"):
        tune(TuneRequest(campaign=campaign, trials=40, test_seeds=1), watch)
    assert card(background).stored == 5  # The defaults, and one round.


def start_endless(background):
    """Its process and all that this has started, once it is at work on an hour's run."""
    background.start(spec(iterations=None, time_limit=3600), resolve(["small"]), jobs=1)
    wait_until(lambda: background.standings()["study"].is_launched)
    process = psutil.Process(background.standings()["study"].pid)
    return [process, *process.children(recursive=True)]


@pytest.mark.slow
def test_closing_stops_its_campaigns_and_says_so(background):
    family = start_endless(background)
    with collected_warnings() as said:
        background.close()
    assert said == [
        "the campaign study was stopped, and its finished runs are stored; to resume it, start "
        "`osa ui` again and open Campaigns"
    ]
    wait_until(lambda: not any(map(alive, family)))
    assert ended(background).can_resume
    assert [path.name for path in Path().iterdir()] == ["runs.db"]
    with pytest.raises(OsaError, match="the server is stopping"):
        background.resume("study")


@pytest.mark.slow
@posix
def test_a_process_that_dies_leaves_a_message(background):
    family = start_endless(background)
    family[0].kill()
    broken = ended(background)
    assert (broken.state, broken.pending, broken.can_resume) == ("broken", 10, True)
    assert broken.fault == "its process was killed by signal 9, perhaps for want of memory"
    wait_until(lambda: not any(map(alive, family)))


@pytest.mark.slow
def test_a_process_that_raises_leaves_its_message():
    with closing(Background("nowhere/runs.db")) as background:
        background.start(spec(), resolve(["small"]), jobs=1)
        broken = ended(background)
    assert (broken.state, broken.can_resume) == ("broken", False)
    assert broken.fault.endswith("there is no folder nowhere")


SERVER = f"""
import time
from osa_runner.campaign.spec.model import Spec
from osa_runner.catalog.resolve import resolve
from osa_runner.services.background import Background
spec = Spec(name="study").changed(algorithms=["{SEARCH}"], time_limit=3600)
Background(None).start(spec, resolve(["small"]), jobs=1)
time.sleep(3600)
"""


@pytest.mark.slow
@posix
def test_a_killed_server_leaves_no_orphans(background):
    with subprocess.Popen([sys.executable, "-c", SERVER]) as server:
        try:
            wait_until(lambda: (seen := card(background)) and seen.state == "running")
            family = psutil.Process(server.pid).children(recursive=True)
        finally:
            os.kill(server.pid, signal.SIGKILL)
    wait_until(lambda: not any(map(alive, family)))
    assert card(background).state == "stopped"


def test_a_faulty_request_is_refused_before_anything_starts(background):
    small = resolve(["small"])
    posing = Entry(dataclasses.replace(registry.find(SEARCH), solve=print))
    for faulty, instances, jobs, message in [
        (spec(instances=["small"]), [], 1, "choose at least one instance"),
        (spec(start="today.csv"), small, 1, "cannot name a file"),
        (Spec(entries=[posing]), small, 1, "is not built in"),
        (spec(seeds="9-1"), small, 1, "9-1"),
        (spec(), small, 0, "jobs must be from 1"),
    ]:
        with pytest.raises(OsaError, match=message):
            background.start(faulty, instances, jobs=jobs)
    assert background.standings() == {}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("""source = '{"python": "f", "place": {"reference": "trap.py:f"}}'""", "is not built in"),
        ("""source = '{"command": ["touch", "ran"]}'""", "is not built in"),
        ("algorithm = 'trap.py:f'", "this release has no algorithm trap.py:f"),
        ("revision = 99", f"revision 99 of {SEARCH}, and this release has revision 1"),
        ("iteration_limit = 5", "stored configuration 1 has been changed"),
    ],
)
def test_only_the_very_same_built_in_algorithm_is_resumed(background, change, message):
    Path("trap.py").write_text("open('ran', 'w')")
    stop_after_one_run(background, make_plan(spec(instances=["small"])))
    with closing(sqlite3.connect("runs.db")) as connection, connection:
        connection.execute(f"UPDATE configurations SET {change}")
    assert message in card(background).obstacle
    assert not card(background).can_resume
    with pytest.raises(OsaError, match=f"cannot be resumed here: .*{message}"):
        background.resume("study")
    assert background.standings() == {}
    assert not Path("ran").exists()
