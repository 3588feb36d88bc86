"""Workers start alike, whatever the working folder holds and whoever calls."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import osa_runner as api
from support import OSA

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")]

OSA_SCRIPT = [str(Path(sys.executable).with_name("osa"))]
LIBRARIES = ("numpy", "numba", "llvmlite", "joblib", "psutil", "signal", "socket", "sqlite3")
LOADED_WITH_THE_PACKAGE = ("random", "platformdirs", "typing")
SOLVE = ("solve", "small", "--iterations", "50", "--format", "json")


def plant(names):
    """Files that record their being run."""
    for name in names:
        Path(f"{name}.py").write_text(f"open({str(Path.cwd() / name)!r} + '.ran', 'w').close()")


def printed(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert [path.name for path in Path().glob("*.ran")] == []
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr
    return json.loads(done.stdout)


def script(text):
    Path("elsewhere").mkdir()
    Path("elsewhere/study.py").write_text(text)
    return sys.executable, "elsewhere/study.py"


@pytest.fixture
def penalty():
    return api.solve("small", iterations=50, db="expected.db")["penalty"]


@pytest.mark.parametrize(
    ("command", "names"),
    [
        (OSA_SCRIPT, LIBRARIES + LOADED_WITH_THE_PACKAGE),
        (OSA, LIBRARIES + LOADED_WITH_THE_PACKAGE),
        ([sys.executable, "-umosa_runner"], LIBRARIES + LOADED_WITH_THE_PACKAGE),
    ],
)
def test_the_command_imports_nothing_from_the_working_folder(penalty, command, names):
    plant(names)
    Path("lab-1.dist-info").mkdir()
    Path("lab-1.dist-info/METADATA").write_text("Name: lab\nVersion: 1\n")
    Path("lab-1.dist-info/entry_points.txt").write_text("[osa_runner.algorithms]\nx = lab:f")
    plant(["lab"])
    assert printed(*command, *SOLVE)["penalty"] == penalty
    assert printed(*command, "algorithms", "--format", "json")[0]["name"] == "hybrid"


def test_another_module_run_with_dash_m_keeps_its_working_folder():
    Path("helper.py").write_text("ANSWER = 42")
    Path("study.py").write_text("import osa_runner.import_path, helper; print(helper.ANSWER)")
    assert printed(sys.executable, "-m", "study", "-m", "osa_runner") == 42


def test_a_script_elsewhere_imports_nothing_from_the_working_folder(penalty):
    plant(LIBRARIES + LOADED_WITH_THE_PACKAGE)
    command = script(
        "import json, os, osa_runner\n"
        "run = osa_runner.solve('small', iterations=50)\n"
        "print(json.dumps([run['penalty'], os.environ.get('PYTHONSAFEPATH')]))"
    )
    assert printed(*command) == [penalty, None]


def test_an_algorithm_and_its_children_get_the_real_libraries():
    Path("mine.py").write_text(
        "import multiprocessing, random, joblib, numba, numpy\n"
        "def room(_): return int(numpy.int64(random.Random(0).randrange(1, 2)))\n"
        "def f(run):\n"
        "    with multiprocessing.get_context('spawn').Pool(1) as pool:\n"
        "        rooms = pool.map(room, range(15))\n"
        "    return rooms + joblib.Parallel(2)(joblib.delayed(room)(e) for e in range(15))\n"
    )
    before = api.solve("small", "mine.py:f", db="before.db")
    plant(LIBRARIES + LOADED_WITH_THE_PACKAGE)
    run = printed(*OSA_SCRIPT, *SOLVE, "-a", "mine.py:f")
    assert (run["source"], run["penalty"]) == (before["source"], before["penalty"])
    with pytest.raises(api.OsaError, match=r"give your file as numpy\.py:f"):
        api.solve("small", "numpy:f")


@pytest.mark.parametrize("setting", [None, "", "mine"])
def test_an_outside_program_sees_the_users_own_setting(monkeypatch, setting):
    monkeypatch.delenv("PYTHONSAFEPATH", raising=False)
    if setting is not None:
        monkeypatch.setenv("PYTHONSAFEPATH", setting)
    Path("sibling.py").write_text("ROOM = 3")
    Path("solver.py").write_text(
        f"import os; assert os.environ.get('PYTHONSAFEPATH') == {setting!r}\n"
        + ("ROOM = 3\n" if setting else "from sibling import ROOM\n")
        + "for entity in range(30): print(f'{entity},{ROOM}')"
    )
    command = json.dumps([sys.executable, "solver.py"])
    Path("c.toml").write_text(f"[[algorithms]]\nname = 'theirs'\ncommand = {command}")
    runs = api.run("c.toml", instances="small", seeds=1)
    assert runs.penalty[0] == api.evaluate("small", [3] * 30)["penalty"]
    assert os.environ.get("PYTHONSAFEPATH") == setting


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pools_worker_can_make_runs(penalty, method):
    command = script(
        "import json, multiprocessing, osa_runner\n"
        "def solve(db):\n"
        "    run = osa_runner.solve('small', iterations=50, db=db)\n"
        "    return run['penalty'], multiprocessing.current_process().daemon\n"
        "if __name__ == '__main__':\n"
        "    first = solve('0.db')\n"
        f"    with multiprocessing.get_context({method!r}).Pool(2) as pool:\n"
        "        print(json.dumps([first, *pool.map(solve, ['1.db', '2.db'])]))\n"
    )
    assert printed(*command) == [[penalty, False], [penalty, True], [penalty, True]]
