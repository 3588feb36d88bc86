"""Users' Python algorithms that start processes of their own."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import osa_runner as api
from benchmarks.soak import alive, workers
from support import OSA, osa, wait_until

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")

ALGORITHM = """
import multiprocessing, os, time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
import joblib

def pool(task, method=None):
    with multiprocessing.get_context(method).Pool(2) as processes:
        return processes.map(task, range(2))

def chosen(task, method):
    multiprocessing.set_start_method(method)
    return pool(task)

def executor(task, method=None):
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as processes:
        return list(processes.map(task, range(2)))

def parallel(task, backend):
    return joblib.Parallel(2, backend=backend)(joblib.delayed(task)(i) for i in range(2))

def room(_):
    import helper
    return helper.ROOM, os.getpid(), Path(__file__).name

def sleep(_):
    Path(f"{os.getpid()}.pid").touch()
    time.sleep(999)

def f(run):
    import helper
    Path(helper.__file__).write_text("raise SystemExit('the edited file was run')")
    for found, pid, file in CALL:
        assert (found, file) == (helper.ROOM, "mine.py") and pid != os.getpid()
"""


def write(call, folder=".", room=1):
    Path(folder).mkdir(exist_ok=True)
    Path(folder, "mine.py").write_text(ALGORITHM.replace("CALL", call))
    Path(folder, "helper.py").write_text(f"ROOM = {room}")


def run_quietly(*algorithms):
    """Two runs of each in one worker, which must all finish and leave no warning."""
    flags = [word for name in algorithms for word in ("-a", name)]
    done = osa("run", "-i", "small", *flags, "--seeds", 2, "--jobs", 1)
    assert "leaked" not in done.stderr
    assert api.runs().penalty.count() == 2 * len(algorithms)


@pytest.mark.slow
@pytest.mark.parametrize(
    "call",
    [
        "pool(room) + executor(room)",
        "pool(room, 'fork') + executor(room, 'fork')",
        "chosen(room, 'spawn') + executor(room, 'spawn')",
        "pool(room, 'forkserver') + executor(room, 'forkserver')",
        "parallel(room, None)",
    ],
)
def test_children_run_the_bytes_that_were_hashed(call):
    write(call)
    run_quietly("mine.py:f")


@pytest.mark.slow
def test_two_algorithms_never_get_each_others_children():
    for room in (1, 2):
        write("parallel(room, 'loky') + pool(room, 'forkserver')", f"v{room}", room)
    run_quietly("v1/mine.py:f", "v2/mine.py:f")


ON_DASK = """
import distributed, osa_runner
if __name__ == "__main__":
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        address = cluster.scheduler_address
        osa_runner.run(instances="small", algorithms="lab/mine.py:f", seeds=1, scheduler=address)
"""


@pytest.mark.slow
def test_children_work_on_a_daemonic_dask_worker():
    pytest.importorskip("distributed")
    write("pool(room) + executor(room, 'fork') + parallel(room, 'loky')", "lab")
    Path("study.py").write_text(ON_DASK)
    subprocess.run([sys.executable, "study.py"], check=True, timeout=300)
    assert api.show(1)["error"] is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("call", "ending"),
    [
        ("pool(sleep, 'fork')", "kill the worker too"),
        ("pool(sleep, 'forkserver')", "kill the worker too"),
        ("parallel(sleep, 'loky')", "kill the worker too"),
        ("pool(sleep, 'spawn')", "kill"),
        ("executor(sleep, 'fork')", "Ctrl-C"),
        ("executor(sleep, 'spawn')", "Ctrl-C"),
    ],
)
def test_no_child_outlives_its_campaign_or_fails_an_interrupted_run(call, ending):
    write(call)
    command = [*OSA, "run", "-i", "small", "-a", "mine.py:f", "--seeds", "1"]
    campaign = subprocess.Popen(command, start_new_session=True)
    wait_until(lambda: len(list(Path().glob("*.pid"))) == 2)
    family = psutil.Process(campaign.pid).children(recursive=True)
    if ending == "Ctrl-C":
        os.killpg(campaign.pid, signal.SIGINT)
    else:
        for process in [campaign, *(workers(campaign.pid) if "worker" in ending else [])]:
            process.kill()
    campaign.wait(60)
    wait_until(lambda: not any(map(alive, family)))
    assert api.runs().empty


@pytest.mark.slow
def test_a_worker_that_retires_does_not_wait_for_a_pool_left_open():
    Path("mine.py").write_text(
        "import os\n"
        "from concurrent.futures import ProcessPoolExecutor\n"
        "from joblib.externals.loky import process_executor as loky\n"
        "pools = []\n"
        "def f(run):\n"
        "    loky._MAX_MEMORY_LEAK_SIZE = loky._MEMORY_LEAK_CHECK_DELAY = -1e18\n"
        "    pools.append(ProcessPoolExecutor(1))\n"
        "    open(f'{pools[-1].submit(os.getppid).result()}.pid', 'w').close()\n"
        "    for _ in run.iterations(): pass\n"
    )
    # Standard error is not checked. At exit, Python 3.11 may print a traceback of its own, when it
    # wakes the open pool's thread just as that closes its pipe.
    command = [*OSA, "run", "-i", "small", "-a", "mine.py:f", "--seeds", "3", "--jobs", "1"]
    subprocess.run([*command, "--time-limit", "0.3"], check=True, timeout=300)
    assert api.runs().penalty.count() == 3
    assert len(list(Path().glob("*.pid"))) > 1
