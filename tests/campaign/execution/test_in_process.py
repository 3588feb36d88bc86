"""Runs in the caller's own process, for debuggers and profilers."""

import cProfile
import io
import json
import multiprocessing
import os
import pdb
import pstats
import signal
import sys
import threading
import time
import traceback
from pathlib import Path

import pytest

import osa_runner as api
from osa_runner.campaign.progress import CampaignInterrupted
from osa_runner.store.run_row import REPEATED_COLUMNS
from support import osa

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")

FLAGS = ("-i", "small", "-a", "mine.py:f", "--seeds", "2")


def write(body):
    lines = "".join(f"    {line}\n" for line in body.splitlines())
    Path("mine.py").write_text(f"import os, pdb, signal, sys\ndef f(run):\n{lines}")


def run(**options):
    task = {"instances": "small", "algorithms": "mine.py:f", "seeds": 3, "in_process": True}
    return api.run(**task | options)


@pytest.fixture
def typing(monkeypatch):
    """Gives pdb these lines to read. It leaves its handler of Ctrl-C for the next session."""
    monkeypatch.setattr(pdb, "set_trace", lambda: pdb.Pdb(readrc=False).set_trace(sys._getframe(1)))
    monkeypatch.setattr(pdb.Pdb, "_previous_sigint_handler", None)
    return lambda lines: monkeypatch.setattr(sys, "stdin", io.StringIO(lines))


def test_results_and_identities_are_those_of_workers(either_engine):
    write("for _ in run.iterations(): run.report(run.rng.integers(0, 9, run.instance.entities))")
    task = {"algorithms": ["mine.py:f", "iia-rnd-rnd"], "iterations": 50}
    here, there = run(**task), run(**task, in_process=False, jobs=1, db="workers.db")
    columns = ["algorithm", "seed", "source", "params", *REPEATED_COLUMNS]
    tables = [
        runs.sort_values(["algorithm", "seed"])[columns].to_json(orient="values")
        for runs in (here, there)
    ]
    assert tables[0] == tables[1]
    assert len(here) == len(run(**task, in_process=False)) == len(api.runs()) == 6


def test_the_process_is_left_as_it_was(monkeypatch):
    write(
        "import helper, multiprocessing, time\nassert helper.__name__ == 'helper'\n"
        "assert signal.getitimer(signal.ITIMER_REAL)[0] == 0\n"
        "multiprocessing.Process(target=time.sleep, args=[99]).start()\n"
        "os.chdir('/'); os.environ['LEFT'] = '1'; signal.signal(signal.SIGTERM, signal.SIG_IGN)"
    )
    Path("helper.py").touch()
    monkeypatch.setitem(sys.modules, "helper", json)

    def surroundings():
        return (
            [signal.getsignal(n) for n in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)],
            [sys.modules.get(name) for name in ("helper", "osa_user_mine")],
            [finder for finder in sys.meta_path if "osa_runner" in repr(finder)],
            (Path.cwd(), dict(os.environ), sys.stdin, sys.stdout, sys.breakpointhook),
            (set(multiprocessing.current_process()._config), pdb.Pdb.interaction),
        )

    def alive():
        return {*multiprocessing.active_children(), *threading.enumerate()}

    before, alive_before = surroundings(), alive()
    assert run(time_limit=5, seeds=2).status.tolist() == ["done"] * 2
    assert surroundings() == before
    assert alive() <= alive_before


def test_each_run_is_stored_before_the_next_begins():
    write("import osa_runner\nassert len(osa_runner.runs()) == run.seed")
    assert len(run()) == 3


@pytest.mark.parametrize(
    "interruption",
    [
        "signal.raise_signal(signal.SIGINT); open('went on', 'w')",
        "signal.raise_signal(signal.SIGTERM); open('went on', 'w')",
        "try: signal.raise_signal(signal.SIGINT)\n  except BaseException: pass",
        "pdb.set_trace(); pass\n  open('went on', 'w')",
        "try:\n    pdb.set_trace()\n    pass\n  except Exception: pass",
    ],
)
def test_an_interrupted_run_is_not_stored_even_if_it_catches_that(typing, interruption):
    write(f"if run.seed == 1:\n  {interruption}")
    typing("quit\n")
    with pytest.raises(CampaignInterrupted, match="1 of 3"):
        run()
    assert api.runs()[["seed", "status"]].to_numpy().tolist() == [[0, "done"]]
    assert not Path("went on").exists()


def test_an_exception_reaches_the_caller_with_its_frames_and_source():
    def divide(run):
        below = run.seed - 1
        print(1 / below)

    with pytest.raises(ZeroDivisionError, match="divide on small with seed 1") as caught:
        run(algorithms=divide)
    assert "1 / below" in traceback.extract_tb(caught.tb)[-1].line
    assert caught.traceback[-1].locals["below"] == 0
    assert api.runs().seed.tolist() == [0]


def test_a_pause_is_off_the_clock_and_leaves_no_timed_run(typing, monkeypatch):
    real, skipped = time.perf_counter, [0]
    monkeypatch.setattr(time, "perf_counter", lambda: real() + skipped[0])
    monkeypatch.setattr(time, "skipped", skipped, raising=False)
    write("if run.seed == 1: pdb.set_trace()")
    lines = "!import time; time.skipped[0] += 3600\ncontinue\n"
    typing(lines * 2)
    with pytest.warns(api.OsaWarning, match="not stored"):
        assert run(time_limit=1).seed.tolist() == [0, 2]
    with pytest.warns(api.OsaWarning, match="times"):
        runs = run(iterations=1)
    assert skipped == [7200]
    assert runs.seconds.max() < 3600
    assert ["debugger" in str(api.show(n)["note"]) for n in runs.id] == [False, True, False]


@pytest.mark.parametrize("option", [{"jobs": 2}, {"scheduler": "tcp://127.0.0.1:1"}])
def test_other_places_to_run_are_refused(option):
    with pytest.raises(api.OsaError, match=f"`in_process`.*`{next(iter(option))}`"):
        run(algorithms="tabu", **option)
    assert not Path("runs.db").exists()


@pytest.mark.slow
def test_a_breakpoint_names_the_option_and_then_works_with_it():
    write("print('chatter'); os.write(1, b'noise')\nif run.seed: breakpoint()\nreturn None")
    told = osa("run", *FLAGS, status=1).stderr
    assert told.count("The run of f on small with seed 1") == 1
    assert "if run.seed: breakpoint()" in told
    assert "--in-process" in told
    assert "osa_runner/campaign" not in told
    done = osa("run", *FLAGS, "--in-process", "--format", "json", input="p run.seed + 41\nc\n")
    assert [(row["runs"], row["failed"]) for row in json.loads(done.stdout)] == [(2, 0)]
    assert all(word in done.stderr for word in ("(Pdb) 42", "chatter", "noise"))


def test_a_profile_shows_the_users_function():
    write("pass")
    with cProfile.Profile() as profile:
        run()
    calls = {(Path(k[0]).name, k[2]): v[0] for k, v in pstats.Stats(profile).stats.items()}
    assert calls["mine.py", "f"] == 3
    assert "profiler" in api.show(1)["note"]
