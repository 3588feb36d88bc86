"""Finding the built-in algorithms, and adding one."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from osa_runner.solvers import registry
from osa_runner.solvers.core import cache
from support import ROOT, osa


def modules_after(statement):
    """The modules that a fresh process has imported after this statement."""
    code = f"import sys; from osa_runner.solvers import registry; {statement}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", code], text=True).split())


def test_no_two_built_in_algorithms_share_a_name():
    assert len(set(registry.BUILT_IN)) == len(registry.BUILT_IN) > 0


def test_the_built_in_algorithms_are_a_read_only_mapping():
    assert registry.BUILT_IN["tabu"] is registry.find("Tabu")
    assert "no-such" not in registry.BUILT_IN
    with pytest.raises(TypeError):
        registry.BUILT_IN["mine"] = registry.find("tabu")


def test_the_list_begins_with_the_default():
    names = [algorithm.name for algorithm in registry.available()]
    assert names[:3] == [registry.DEFAULT, "anneal", "exact"]


def test_a_search_for_a_name_imports_no_later_module():
    imported = modules_after("registry.find('tabu')")
    assert "osa_runner.solvers.baselines.tabu" in imported
    assert "osa_runner.solvers.baselines.memetic" not in imported


def test_finding_the_released_algorithms_loads_no_numba():
    assert "numba" not in modules_after("registry.find('bee-colony')")


def test_a_module_with_kernels_is_told_from_one_without():
    assert cache.defines_kernels("osa_runner.solvers.baselines.tabu_kernel")
    assert not cache.defines_kernels("osa_runner.solvers.baselines.tabu")


@pytest.mark.slow
def test_one_file_and_one_line_add_an_algorithm():
    copy = Path("copy").absolute()
    for folder in ("osa_runner", "instances", "migrations"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "examples/restart_descent.py", copy / "osa_runner/solvers")
    listing = copy / "osa_runner/solvers/registry.py"
    last, added = f'    "{registry.MODULES[-1]}",\n', '    "osa_runner.solvers.restart_descent",\n'
    listing.write_text(listing.read_text().replace(last, last + added))
    env = os.environ | {"PYTHONPATH": str(copy), "OSA_CACHE": str(copy / "cache")}

    listed = osa("algorithms", "--format", "json", env=env)
    assert "restart-descent" in [row["name"] for row in json.loads(listed.stdout)]
    assert listed.stderr.count(cache.ANNOUNCEMENT) == 1
    assert list(copy.glob("cache/kernels/*/osa_runner.solvers.restart_descent-*.ready"))

    solve = ("solve", "small", "-a", "restart-descent", "-p", "patience=500", "--format", "json")
    found = json.loads(osa(*solve, env=env).stdout)
    assert (found["algorithm"], found["iterations"]) == ("restart-descent", 1_000_000)
    assert found["penalty"] < found["initial_penalty"]
    assert cache.ANNOUNCEMENT not in osa(*solve, "--db", "other.db", env=env).stderr
