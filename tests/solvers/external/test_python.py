"""Users' own Python algorithms."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import osa_runner as api
from osa_runner.catalog.resolve import resolve_one
from osa_runner.problem.constraints import Weights
from osa_runner.solvers import registry
from osa_runner.solvers.algorithm import Job
from osa_runner.solvers.budget import Budget, Pacer
from osa_runner.solvers.external import clock
from osa_runner.solvers.external import run as run_module
from support import ROOT, osa, osa_json

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")

EXAMPLE = ROOT / "examples/deluge.py"
SAMPLER = """
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
Path("imported").touch()

def sample(run):
    from helper import ROOMS
    print("chatter")
    for _ in run.iterations():
        run.report(run.rng.integers(0, ROOMS, run.instance.entities))
"""


def write(**files):
    for name, text in files.items():
        Path(f"{name}.py").write_text(text)


@pytest.mark.slow
def test_the_example_gives_one_result_compiled_or_not_and_replays():
    text = EXAMPLE.read_text()
    write(
        fast=text,
        slow=text.replace("@moves.jit", ""),
        njit=text.replace("@moves.jit", "import numba\n@numba.njit"),
    )
    names = [f"{name}.py:Deluge" for name in ("fast", "slow", "njit")]
    runs = api.run(instances="small", algorithms=names, seeds=1, jobs=1)
    assert len(runs) == runs.source.nunique() == 3
    assert len(runs[["penalty", "best_feasible_iteration", "evaluations"]].drop_duplicates()) == 1
    run = api.solve("small", names[0], time_limit=0.05)
    assert (run["feasible"], run["origin"], run["note"]) == (True, "python", None)
    assert run["trace"][-1]["iteration"] == run["best_feasible_iteration"] > 0
    assert run["initial_penalty"] == api.solve("small", "allocate-rnd-bestrnd")["penalty"]
    assert "replayed: 5. Faults: 0" in osa("verify", "--replay", "--allow-code").stderr


@pytest.mark.slow
def test_an_edit_to_a_helper_is_a_new_algorithm_but_a_move_is_not():
    write(mine=SAMPLER, helper="ROOMS = 1")
    first = osa_json(
        "solve", "small", "-a", "mine:sample", "--iterations", 5, "-p", "hard_penalty=0"
    )
    write(helper="ROOMS = 9")  # the same size, and likely the same second
    Path("elsewhere").mkdir()
    for name in ("mine.py", "helper.py"):
        shutil.copy(name, "elsewhere")
    Path("elsewhere/c.toml").write_text('algorithms = "mine:sample"')
    settings = {"params": {"hard_penalty": 0}, "iterations": 5}
    second = api.solve("small", "mine:sample", **settings)
    assert second["source"] != first["source"]
    assert api.run("elsewhere/c.toml", instances="small", seeds=1, **settings).id[0] == second["id"]
    assert "replayed: 2. Faults: 0" in osa("verify", "--replay", "--allow-code").stderr


@pytest.mark.slow
def test_code_that_a_database_names_runs_only_when_allowed():
    write(mine=SAMPLER, helper="ROOMS = 9")
    api.solve("small", "mine.py:sample", time_limit=0.05)
    Path("imported").unlink()
    for command in ("show 1", "compare", "report", "verify"):
        osa(*command.split())
    assert "--allow-code" in osa("verify", "--replay").stderr
    assert not Path("imported").exists()
    assert "replayed: 1. Faults: 0" in osa("verify", "--replay", "--allow-code").stderr


@pytest.mark.slow
def test_an_installed_algorithm_is_found_by_its_entry_point():
    Path("site/lab").mkdir(parents=True)
    Path("site/lab-1.dist-info").mkdir()
    Path("site/lab-1.dist-info/METADATA").write_text("Name: lab\nVersion: 1\n")
    Path("site/lab-1.dist-info/entry_points.txt").write_text(
        "[osa_runner.algorithms]\nflood = lab:Deluge"
    )
    Path("site/lab/__init__.py").write_text("from .deluge import Deluge")
    shutil.copy(EXAMPLE, "site/lab")
    env = os.environ | {"PYTHONPATH": os.pathsep.join([str(Path("site").resolve()), str(ROOT)])}
    assert osa_json("algorithms", env=env)[-1]["params"]["shape"] == 3
    assert osa_json("solve", "small", "-a", "flood", env=env)["algorithm"] == "flood"
    assert (
        "at least 0.1"
        in osa("solve", "small", "-a", "flood", "-p", "shape=0", env=env, status=2).stderr
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("def f(:", r"mine.py, line 1: not valid Python"),
        ("\nimport nothing_here", r"mine.py, line 2: ModuleNotFoundError"),
        ("g = 1", "defines no 'f'"),
        ("f = 1", "no method solve"),
        ("def f(run): ...\nf.parameters = {'a': 1}", "list of osa_runner.plugin.Parameter"),
    ],
)
def test_bad_code_is_refused_before_any_run(text, message):
    write(mine=text)
    with pytest.raises(api.OsaError, match=message):
        api.solve("small", "mine.py:f")
    assert not Path("runs.db").exists()


@pytest.mark.slow
def test_mistakes_in_a_run_give_failed_runs_and_no_numbers():
    bodies = {
        "IndexError": "moves.relocate(run.state, 0, 19)",
        "ValueError: an allocation": "return [-1] * 30",
        "read-only": "run.instance.area[:] = 0",
        "DisagreementError": "run.state.totals['best_cost'] = 0",
    }
    write(
        mine="from osa_runner import moves\n"
        + "".join(f"def f{i}(run): {body}\n" for i, body in enumerate(bodies.values()))
    )
    runs = api.run(instances="small", algorithms=[f"mine.py:f{i}" for i in range(4)], seeds=1)
    assert runs.penalty.isna().all()
    for run, cause in zip(runs.id, bodies, strict=True):
        assert cause in api.show(run)["error"]


@pytest.mark.parametrize("in_a_thread", [False, True])
def test_python_that_ignores_its_time_limit_is_ended(monkeypatch, in_a_thread):
    monkeypatch.setattr(clock, "HANG_SECONDS", 0)
    small = resolve_one("small")
    job = Job(
        small, Weights(), registry.find("tabu").resolve({}, small), 0, Pacer(Budget(None, 0.05))
    )

    def spin(run):
        while True:
            pass

    with pytest.raises(clock.HungError), ThreadPoolExecutor() as pool:
        if in_a_thread:
            pool.submit(run_module.perform, spin, job).result()
        else:
            run_module.perform(spin, job)
