"""Campaigns on real Dask schedulers and workers, on loopback."""

import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import distributed
import pytest

import osa_runner as api
from osa_runner.store import database
from support import OSA, ROOT, osa, wait_until

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")

VOLATILE = ["id", "seconds", "finished_at", "host"]
FLAGS = ("-i", "small", "-i", "medium", "-a", "saa-rnd-bestrnd", "-a", "allocate-rnd-rnd")


class Cluster:
    """Its processes each work in a folder of their own, where none of the test's files are."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []
        file = folder / "scheduler.json"
        ports = ("--port", 0, "--dashboard-address", "127.0.0.1:0")
        self.scheduler = self._start("scheduler", *ports, "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def _start(self, *arguments, prelude="", **env):
        program = f"{prelude}\nfrom dask.__main__ import main\nmain()"
        command = [
            sys.executable,
            "-c",
            program,
            *map(str, arguments),
            "--host",
            "127.0.0.1",
            "--no-dashboard",
        ]
        quiet = subprocess.DEVNULL
        self.processes.append(
            subprocess.Popen(
                command, cwd=self.folder, env=os.environ | env, stderr=quiet, start_new_session=True
            )
        )
        return self.processes[-1]

    def worker(self, *flags, **options):
        return self._start(
            "worker", self.address, *(flags or ("--no-nanny", "--nthreads", 1)), **options
        )

    def run(self, *flags):
        command = [*OSA, "run", *map(str, flags), "--scheduler", self.address]
        self.processes.append(
            subprocess.Popen(
                command,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                text=True,
                start_new_session=True,
            )
        )
        return self.processes[-1]


@pytest.fixture
def cluster(tmp_path_factory):
    started = Cluster(tmp_path_factory.mktemp("cluster"))
    yield started
    for process in started.processes:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


def stored():
    return api.campaigns().runs.sum() if database.exists(None) else 0


def test_rows_equal_local_ones_while_workers_join_and_die(cluster):
    driver = cluster.run(*FLAGS, "--seeds", 400)
    assert "waiting" in driver.stderr.readline()
    first = cluster.worker(prelude="import platform; platform.node = lambda: 'node-a'")
    wait_until(stored)
    first.kill()
    cluster.worker(
        "--no-nanny", "--nthreads", 2, prelude="import platform; platform.node = lambda: 'node-b'"
    )
    assert driver.wait(200) == 0, driver.stderr.read()
    osa("run", *FLAGS, "--seeds", 400, "--db", "local.db")
    assert api.runs().drop(columns=VOLATILE).equals(api.runs(db="local.db").drop(columns=VOLATILE))
    assert set(api.runs().host) == {"node-a", "node-b"}
    assert api.verify().empty


def test_a_run_that_keeps_killing_workers_fails_alone(cluster):
    Path("helper.py").write_text("DEADLY = 2")
    Path("mine.py").write_text(
        "import os, helper\ndef f(run):\n    if run.seed == helper.DEADLY: os._exit(1)"
    )
    cluster.worker("--nthreads", 2)
    driver = cluster.run("-i", "small", "-a", "mine.py:f", "--seeds", 4)
    assert driver.wait(200) == 1, driver.stderr.read()
    assert api.runs().status.tolist() == ["done", "done", "failed", "done"]


def test_a_lost_scheduler_ends_the_command_and_fails_no_run(cluster):
    cluster.worker()
    driver = cluster.run(*FLAGS, "--seeds", 100_000)
    wait_until(stored)
    cluster.scheduler.kill()
    message = driver.communicate(timeout=200)[1]
    assert driver.returncode == 2
    assert "lost the Dask scheduler" in message
    assert "Traceback" not in message
    assert set(api.runs().status) == {"done"}
    assert "cannot reach" in osa("run", *FLAGS, "--scheduler", cluster.address, status=2).stderr


def test_an_interrupted_campaign_frees_the_workers(cluster):
    cluster.worker()
    Path("c.toml").write_text(
        'algorithms = ["allocate-rnd-rnd", {name = "saa-rnd-rnd", time_limit = 9999}]'
    )
    for seeds in range(2):  # the second campaign needs the thread that the first left running
        driver = cluster.run("c.toml", "-i", "small", "--seeds", f"{seeds}-{seeds}")
        wait_until(lambda: stored() > seeds)  # noqa: B023
        driver.send_signal(signal.SIGINT)
        assert driver.wait(60) == 130


def test_a_worker_with_another_version_is_refused(cluster, tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    shutil.copytree(ROOT / "osa_runner", site / "osa_runner")
    (site / "osa_runner/version.py").write_text('__version__ = "0.0.1"')
    cluster.worker(PYTHONPATH=str(site))
    message = osa("run", *FLAGS, "--scheduler", cluster.address, status=2).stderr
    assert "has osa-runner 0.0.1" in message
    assert not stored()


def test_restarting_the_cluster_fails_no_run(cluster):
    cluster.worker("--nthreads", 1)
    driver = cluster.run("-i", "small", "-a", "saa-rnd-rnd", "--time-limit", 0.1, "--seeds", 60)
    wait_until(stored)
    with distributed.Client(cluster.address, set_as_default=False) as client:
        client.restart()
    assert driver.wait(200) == 0, driver.stderr.read()
    assert api.runs().status.tolist() == ["done"] * 60


def test_a_paused_and_a_frozen_worker_hold_nothing_up(cluster):
    def pause(dask_worker):
        dask_worker.status = distributed.Status.paused

    frozen = cluster.worker()
    with distributed.Client(cluster.address, set_as_default=False) as client:
        client.wait_for_workers(1)
        unanswering = set(client.nthreads())
        frozen.send_signal(signal.SIGSTOP)
        for _ in range(2):  # without a memory limit, Dask neither pauses nor resumes them itself
            cluster.worker("--no-nanny", "--nthreads", 1, "--memory-limit", 0)
        client.wait_for_workers(3)
        driver = cluster.run("-i", "small", "-a", "saa-rnd-rnd", "--time-limit", 0.1, "--seeds", 60)
        wait_until(stored)
        client.run(pause, workers=[min(set(client.nthreads()) - unanswering)])
    assert driver.wait(200) == 0, driver.stderr.read()
    assert stored() == 60


def test_campaigns_that_share_a_worker_each_import_their_own_modules(cluster):
    cluster.worker("--no-nanny", "--nthreads", 2)
    drivers = {}
    for name in "ab":
        Path(name).mkdir()
        Path(name, "helper.py").write_text(f"NAME = '{name}'")
        Path(name, "mine.py").write_text(
            "import time\ndef f(run):\n    time.sleep(0.3)\n    import helper\n"
            f"    assert helper.NAME == '{name}'"
        )
        flags = ("-i", "small", "-a", f"{name}/mine.py:f", "--seeds", 8, "--db", f"{name}.db")
        drivers[name] = cluster.run(*flags)
    assert [driver.wait(200) for driver in drivers.values()] == [0, 0]


def test_a_worker_that_lacks_the_program_is_refused_and_fails_no_run(cluster, monkeypatch):
    cluster.worker()
    api.solve("small", "allocate-rnd-rnd", file="answer.csv", db="other.db")
    Path("bin").mkdir()
    Path("bin/my-program").write_text(f"#!/bin/sh\nsleep 0.2; cat '{Path.cwd()}/answer.csv'")
    Path("bin/my-program").chmod(0o755)
    monkeypatch.setenv("PATH", f"{Path('bin').absolute()}{os.pathsep}{os.environ['PATH']}")
    Path("c.toml").write_text('algorithms = [{name = "mine", command = ["my-program"]}]')
    flags = ("c.toml", "-i", "small", "--scheduler", cluster.address)
    assert "nor on the PATH" in osa("run", *flags, status=2).stderr
    assert not stored()
    cluster.worker()
    with distributed.Client(cluster.address, set_as_default=False) as client:
        client.wait_for_workers(2)
    osa("run", *flags)
    assert api.runs().status.tolist() == ["done"] * 10


def test_a_worker_that_lacks_a_library_is_refused_and_fails_no_run(cluster, monkeypatch):
    cluster.worker()
    Path("site").mkdir()
    Path("site/library.py").touch()
    monkeypatch.setenv("PYTHONPATH", str(Path("site").absolute()), prepend=os.pathsep)
    Path("mine.py").write_text("import library\ndef f(run): pass")
    flags = ("-i", "small", "-a", "mine.py:f", "--scheduler", cluster.address)
    assert "No module named 'library'" in osa("run", *flags, status=2).stderr
    assert not stored()
