"""What a further front end can rely on: typed results, callbacks, and nothing printed."""

import subprocess
import sys

import pytest

from osa_runner.services.campaign_request import CampaignRequest
from osa_runner.services.campaigns import Deletion, delete_campaign, list_campaigns
from osa_runner.services.compare import CompareRequest, ComparisonOptions, compare
from osa_runner.services.run import RunRequest, plan_campaign, run_campaign


def test_a_campaign_is_planned_run_compared_and_deleted_without_printing(capsys):
    campaign = CampaignRequest(
        instances=["small"], algorithms=["iia-rnd-rnd", "saa-rnd-rnd"], seeds=3, name="first"
    )
    request, heard = RunRequest(campaign=campaign, jobs=1), []
    assert [row["pending"] for row in plan_campaign(request).rows.rows] == [3, 3]

    result = run_campaign(request, heard.append)
    assert (heard[0].stored, heard[-1].stored, heard[-1]) == (0, 6, result.progress)
    options = ComparisonOptions(baseline="iia-rnd-rnd")
    compared = compare(CompareRequest(filters=result.filters, options=options))
    assert [row["runs"] for row in compared.rows.rows] == [3, 3]
    assert any("Too few seeds" in note for note in compared.notes)

    asked = []
    assert delete_campaign(None, "first", confirm=asked.append) is None
    assert asked == [Deletion(own_runs=6, shared_runs=0)]
    assert delete_campaign(None, "first", confirm=lambda _: True) == 6
    assert list(list_campaigns(None).rows) == []
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("module", "heavy"),
    [
        ("cli.main", ("numpy", "sqlalchemy", "rich")),
        ("services.run", ("numba", "sqlalchemy", "pandas")),
        ("services.solve", ("numba", "sqlalchemy", "pandas")),
        ("services.check_proof", ("numba", "ortools", "sqlalchemy", "pandas")),
        ("services.runs", ("numba", "pandas", "joblib")),
        ("services.export", ("numba", "pandas", "joblib")),
        ("services.compare", ("numba", "matplotlib", "joblib")),
    ],
)
def test_a_service_loads_only_what_it_needs(module, heavy):
    code = f"import sys, osa_runner.{module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert set(heavy) & set(loaded) == set()
