"""Functions that are defined in a real Jupyter kernel."""

import ast
import os
import tempfile
from pathlib import Path

import pytest
from jupyter_client.manager import KernelManager

import osa_runner as api
from support import ROOT

CELL = """
import numba, numpy as np
import osa_runner as osa
from osa_runner.plugin import parameters

@numba.njit(cache=True)
def lowest(rooms):
    return rooms % ROOMS[0]

class Draws:
    count = 5

@parameters
def sample(run, spread: int = 7):
    for _ in range(Draws.count):
        run.report(lowest(run.rng.integers(0, spread, run.instance.entities)))
"""
PAUSING = """
def pausing(run):
    secret = 6 * 7
    breakpoint()
    1 / (run.seed - 1)
"""


@pytest.fixture
def execute():
    """Runs a cell, types these lines at any prompt, and gives all that it printed."""
    with tempfile.TemporaryDirectory() as folder:  # A socket's path must be short.
        manager = KernelManager(transport="ipc", connection_file=f"{folder}/kernel.json")
        manager.start_kernel(env=os.environ | {"PYTHONPATH": str(ROOT), "IPYTHONDIR": folder})
        client = manager.client()
        client.start_channels()

        def run(cell, *typed):
            printed, lines = [], iter(typed)

            def keep(message):
                content = message["content"]
                printed.extend([content.get("text", ""), *content.get("traceback", ())])

            client.execute_interactive(
                cell,
                output_hook=keep,
                stdin_hook=lambda _: client.input(next(lines)),
                allow_stdin=True,
                stop_on_error=False,
                timeout=200,
            )
            return "".join(printed)

        try:
            client.wait_for_ready(timeout=120)
            yield run
        finally:
            client.stop_channels()
            manager.shutdown_kernel(now=True)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")
def test_a_cells_function_is_run_identified_debugged_and_handed_over(execute):
    def solved(options=""):
        execute(f"r = None; r = osa.solve('small', sample, {options})")
        return ast.literal_eval(execute("print((r['id'], r['source'], r['penalty']))"))

    execute(CELL + "ROOMS = np.array([5])")
    first = solved()
    assert first[2] is not None
    execute("%reset -f")
    execute("import numpy\nROOMS = numpy.array([5])\n" + CELL)
    assert solved("in_process=True") == solved("in_process=True, db='other.db'") == first
    execute("ROOMS[0] = 4")
    assert solved("in_process=True")[1] != first[1]

    execute(PAUSING)
    call = "osa.run(instances='small', algorithms=pausing, seeds=2, in_process=True)"
    printed = execute(call, "p secret + 1000", "c", "c")
    assert "1042" in printed
    assert "ZeroDivisionError" in printed
    assert "1002" in execute("%debug", "p secret + 960", "q")
    assert api.runs(algorithm="pausing").seed.tolist() == [0]

    execute(
        "osa.tune(algorithm=sample, instances='small', test_instances='tight', trials=1, seeds=1,"
        "test_seeds=1, ranges={'spread': (1, 9)}, file='tuned.toml', jobs=1)"
    )
    assert 'python = "tuned-code/sample.py:sample"' in Path("tuned.toml").read_text()
    sources = set(api.runs(instance="tight").source)
    assert set(api.run("tuned.toml", seeds=[1000], in_process=True).source) == sources
