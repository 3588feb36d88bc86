"""Which runs each part of the report is made from."""

import re
from pathlib import Path

import pytest

import osa_runner as api
from made_up import store

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")


@pytest.mark.slow
def test_a_report_per_campaign_does_not_pool_the_campaigns():
    for name, seeds in [("early", "0-1"), ("late", "2-4")]:
        api.run(instances="small", algorithms="iia-rnd-bestrnd", seeds=seeds, name=name, jobs=1)
    api.report("apart.html", per_campaign=True)
    sections = Path("apart.html").read_text(encoding="utf-8").split("<h2>")[1:]
    for section, name, runs in zip(sections, ("early", "late"), (2, 3), strict=True):
        assert section.startswith(f"{name}</h2><p>Runs: {runs},")
        figures = [float(text) for text in re.findall(r'data-order="([\d.]+)"', section)]
        assert pytest.approx(api.compare(campaign=name)["mean"].item()) in figures
        assert pytest.approx(api.compare()["mean"].item()) not in figures


@pytest.mark.parametrize(("write", "name"), [(api.report, "old.html"), (api.export, "old.csv")])
def test_a_file_is_kept_when_no_run_matches(write, name):
    store("search", [1])
    Path(name).write_text("last week's results")
    with pytest.raises(api.OsaError, match="was not written"):
        write(name, instance="elsewhere")
    assert Path(name).read_text() == "last week's results"
