"""Every kind of figure, from a real campaign with awkward names."""

from pathlib import Path

import numpy as np
import pytest

import osa_runner as api
from osa_runner.analysis.plots.kinds import PlotKind
from support import AWKWARD_NAME, ROOT

pytestmark = [
    pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning"),
    pytest.mark.usefixtures("awkward_campaign"),
]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "suffix"),
    [*((kind.value, "png") for kind in PlotKind), ("components", "svg"), ("parameter", "pdf")],
)
def test_each_figure_is_written(kind, suffix):
    api.plot(
        kind, f"figure.{suffix}", **({"instance": AWKWARD_NAME} if kind == "allocation" else {})
    )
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
        ("components", {"target": 5}, "takes no `target`"),
        ("time-to-target", {"target": "soon"}, "percentage"),
        ("allocation", {}, "`run_id`"),
        ("allocation", {"run_id": 1, "floors": [99]}, "no floor 99"),
        ("allocation", {"run_id": 1, "instance": "small"}, "no filters"),
        ("components", {"x_scale": "log"}, "takes no `x_scale`"),
        ("convergence", {"y_scale": "ln"}, "linear or log"),
        ("critical-difference", {"order": "iia*"}, "takes no `order`"),
        ("anytime", {"order": "iia-rnd-best"}, "did you mean 'iia-rnd-bestrnd'"),
        ("parameter", {"by": "subset"}, "do not vary"),
        ("critical-difference", {"instance": "small"}, "3 instances"),
    ],
)
def test_a_figure_that_cannot_be_drawn_says_why(kind, options, message):
    with pytest.raises(api.OsaError, match=message):
        api.plot(kind, **options)


@pytest.mark.parametrize(
    "file", ["osa_runner/cli/plot.py", "osa_runner/api/plotting.py", "docs/how-to/figures.md"]
)
def test_users_are_told_of_every_kind(file):
    text = (ROOT / file).read_text(encoding="utf-8")
    assert [kind for kind in PlotKind if kind not in text] == []
