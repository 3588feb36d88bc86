"""On macOS, CP-SAT hangs on several threads if pyarrow was loaded before OR-Tools."""

import json
import subprocess
import sys

import pytest

pytest.importorskip("ortools")
pytest.importorskip("pyarrow")

WORKER = """
import json, sys, time
{earlier}
from osa_runner.campaign.execution import local
from osa_runner.campaign.execution import worker
from osa_runner.solvers.exact import cp_sat
from osa_runner.catalog.resolve import resolve_one
from osa_runner.problem.constraints import Weights
from osa_runner.solvers.branch_and_price.terms import terms_of

threads, solve = [], cp_sat.cp_model.CpSolver.solve

def watched(solver, model):
    threads.append(solver.parameters.num_workers)
    return solve(solver, model)

cp_sat.cp_model.CpSolver.solve = watched
terms = terms_of(resolve_one("small"), Weights(), None)
sys.platform = {platform!r}
found = cp_sat.search(terms, None, time.monotonic() + 60, 2, 0, first_only=True)
order = [name for name in sys.modules if name.endswith(("cp_model_helper", "pyarrow.lib"))]
print(json.dumps([order[0].partition(".")[0], *threads, found.note is not None]))
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("platform", "earlier", "first", "threads", "noted"),
    [
        ("darwin", "", "ortools", 2, False),
        ("darwin", "import pandas", "pyarrow", 1, True),
        ("darwin", "import ortools.sat.python.cp_model", "pyarrow", 1, True),
        ("linux", "import pandas", "pyarrow", 2, False),
    ],
)
def test_or_tools_loads_first_or_else_takes_one_thread(platform, earlier, first, threads, noted):
    code = WORKER.format(platform=platform, earlier=earlier)
    printed = subprocess.check_output([sys.executable, "-c", code], timeout=300)
    assert json.loads(printed) == [first, threads, noted]
