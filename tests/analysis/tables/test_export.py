"""Exported files and LaTeX, from a real campaign with awkward names."""

import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import osa_runner as api
from made_up import store
from support import osa, unavailable

pytestmark = [
    pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning"),
    pytest.mark.usefixtures("awkward_campaign"),
]


def test_parquet_and_traces_hold_what_the_database_does():
    api.export("runs.parquet", per_run=True)
    api.export("summary.parquet")
    api.export("traces.csv", traces=True)
    runs, traces = api.runs(), pd.read_csv("traces.csv")
    assert pd.read_parquet("runs.parquet").penalty.tolist() == runs.penalty.tolist()
    assert pd.read_parquet("summary.parquet").runs.tolist() == [6] * 9
    assert traces.groupby("id").penalty.last().to_dict() == runs.set_index("id").penalty.to_dict()


def test_runs_and_traces_have_the_comparisons_labels():
    api.export("traces.csv", traces=True)
    runs, key = api.runs(), ["instance", "configuration"]
    assert runs.groupby(key).size().to_dict() == api.compare().set_index(key).runs.to_dict()
    traces = pd.read_csv("traces.csv").groupby("id").configuration.last()
    assert traces.to_dict() == runs.set_index("id").configuration.to_dict()


@pytest.mark.slow
def test_latex_compiles():
    if not shutil.which("pdflatex"):
        unavailable("needs pdflatex and booktabs")
    store('[odd]*~^\\|"--', [1, 2])
    flags = ("compare --ci", "compare --wide --ci --baseline iia*", "runs --limit 9", "campaigns")
    flags += ("compare --wide --metric gap --columns best,mean,params --sd",)
    tables = [osa(*command.split(), "--format", "latex").stdout for command in flags]
    opening = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    Path("paper.tex").write_text("\n".join([opening, *tables, r"\end{document}"]))
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert r"\textbf{" in tables[1]
