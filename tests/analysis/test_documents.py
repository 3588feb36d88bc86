"""Figures, the HTML report, LaTeX and exported files, from a real campaign with awkward names."""

import shlex
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

import osa_runner as api
from made_up import store
from osa_runner.analysis.plots.kinds import KINDS
from osa_runner.catalog.resolve import available
from support import osa, unavailable

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")

NAME = "<img src=x onerror=alert(1)> 5% & $a_b$ #{é}"


@pytest.fixture(scope="module")
def campaign(tmp_path_factory):
    folder = tmp_path_factory.mktemp("documents")
    shutil.copy(available()["tight"], folder / f"{NAME}.txt")
    api.run(
        instances=["small", "medium", folder / f"{NAME}.txt"],
        algorithms=["iia-rnd-bestrnd", "saa-rnd-bestrnd"],
        params={"temperature": [50, 500]},
        seeds=6,
        name="</pre><script>alert(2)</script>",
        db=folder / "runs.db",
    )
    return folder / "runs.db"


@pytest.fixture(autouse=True)
def _copy(campaign, _empty_working_folder):
    shutil.copy(campaign, "runs.db")


@pytest.mark.parametrize(
    ("kind", "suffix"),
    [*((kind, "png") for kind in KINDS), ("components", "svg"), ("parameter", "pdf")],
)
def test_each_figure_is_written(kind, suffix):
    api.plot(kind, f"figure.{suffix}", **({"instance": NAME} if kind == "allocation" else {}))
    opening = {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF"}[suffix]
    assert Path(f"figure.{suffix}").read_bytes().startswith(opening)


def test_figures_show_the_runs_figures():
    chosen = {"instance": "medium", "params": {"temperature": 500}}
    runs = api.runs(**chosen)
    penalties = np.sort(runs.penalty.where(runs.feasible, np.inf))
    (median,) = api.plot("convergence", **chosen).axes[0].lines
    assert median.get_xydata()[-1].tolist() == [20000, pytest.approx(np.median(penalties))]
    (share,) = api.plot("time-to-target", target=penalties[1], **chosen).axes[0].lines
    assert share.get_ydata()[-1] == 2 / 6
    bars = api.plot("components", **chosen).axes[0].patches
    assert sum(bar.get_width() for bar in bars) == pytest.approx(api.compare(**chosen)["mean"][0])


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("convergance", {}, "did you mean 'convergence'"),
        ("components", {"target": 5}, "takes no --target"),
        ("time-to-target", {"target": "soon"}, "percentage"),
        ("allocation", {}, "--run"),
        ("allocation", {"run_id": 1, "floors": [99]}, "no floor 99"),
        ("allocation", {"run_id": 1, "instance": "small"}, "no filters"),
        ("parameter", {"by": "subset"}, "do not vary"),
        ("critical-difference", {"instance": "small"}, "3 instances"),
    ],
)
def test_a_figure_that_cannot_be_drawn_says_why(kind, options, message):
    with pytest.raises(api.OsaError, match=message):
        api.plot(kind, **options)


def test_parquet_and_traces_hold_what_the_database_does():
    api.export("runs.parquet", per_run=True)
    api.export("summary.parquet")
    api.export("traces.csv", traces=True)
    runs, traces = api.runs(), pd.read_csv("traces.csv")
    assert pd.read_parquet("runs.parquet").penalty.tolist() == runs.penalty.tolist()
    assert pd.read_parquet("summary.parquet").runs.tolist() == [6] * 9
    assert traces.groupby("id").penalty.last().to_dict() == runs.set_index("id").penalty.to_dict()


def test_an_interval_that_leaves_the_axis_is_marked():
    store("wild", [100, 300], params={"x": 1})
    store("wild", [200, 201], params={"x": 2})
    lines = api.plot("parameter", algorithm="wild").axes[0].lines
    assert [len(line.get_xdata()) for line in lines if line.get_marker() in "^v"] == [1, 1]


def test_runs_and_traces_have_the_comparisons_labels():
    api.export("traces.csv", traces=True)
    runs, key = api.runs(), ["instance", "configuration"]
    assert runs.groupby(key).size().to_dict() == api.compare().set_index(key).runs.to_dict()
    traces = pd.read_csv("traces.csv").groupby("id").configuration.last()
    assert traces.to_dict() == runs.set_index("id").configuration.to_dict()


def test_latex_compiles():
    if not shutil.which("pdflatex"):
        unavailable("needs pdflatex and booktabs")
    store('[odd]*~^\\|"--', [1, 2])
    flags = ("compare --ci", "compare --wide --ci --baseline iia*", "runs --limit 9", "campaigns")
    tables = [osa(*command.split(), "--format", "latex").stdout for command in flags]
    opening = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    Path("paper.tex").write_text("\n".join([opening, *tables, r"\end{document}"]))
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert r"\textbf{" in tables[1]


def test_the_report_works_offline_in_a_browser(chromium):
    expected = api.runs()
    store("iia-rnd-bestrnd", [None], "broken")
    api.report("report.html", title="A & <b>")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page(offline=True)
        events = []
        page.on("request", lambda request: events.append(request.url))
        page.on("dialog", lambda dialog: [events.append(dialog.message), dialog.dismiss()])
        page.on("pageerror", events.append)
        page.goto(Path("report.html").resolve().as_uri())
        assert page.inner_text("h1") == "A & <b>"
        assert (
            page.eval_on_selector_all("img", "all => all.map(i => i.naturalWidth > 0)")
            == [True] * 6
        )
        assert "it broke" in page.text_content("details")
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

        table = page.locator("table", has=page.get_by_role("button", name="median", exact=True))
        assert NAME in table.inner_text()
        for descending in (False, True):
            table.locator("th:nth-child(5) button").click()
            means = [
                float(cell)
                for cell in table.locator("td:nth-child(5)").all_inner_texts()
                if cell != "-"
            ]
            assert means == sorted(means, reverse=descending)
            assert len(means) == 9
        Path("campaign.toml").write_text(page.locator(".campaign").first.inner_text())
        commands = page.inner_text(".commands").splitlines()
    assert events == [Path("report.html").resolve().as_uri()]

    Path("runs.db").unlink()
    for command in commands:
        osa(*shlex.split(command)[1:])
    assert api.runs().penalty.tolist() == expected.penalty.tolist()
