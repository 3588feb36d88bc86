"""Which runs meet in a rank, a test or a figure."""

from pathlib import Path

import pytest

import osa_runner as osa
from made_up import store
from osa_runner.problem.constraints import Weights

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")


@pytest.mark.parametrize("by", [None, "algorithm"])
def test_weights_that_vary_on_one_instance_do_not_part_the_rivals_on_another(by):
    heavier = Weights(nearby=20)
    store("a", [1] * 8, "north")
    store("a", [1] * 8, "north", weights=heavier)
    store("a", range(100, 108), "south", weights=heavier)
    store("b", range(8), "south", weights=heavier)
    table = osa.compare(baseline="a", by=by)
    south = table[table.instance == "south"]
    assert south["rank"].tolist() == [2, 1]
    assert south.verdict.tolist()[1] == "better"


def test_a_weight_at_its_default_is_one_of_its_values():
    for factor in (2, 3):
        store("a", [factor] * 5, weights=Weights(overuse=factor))
    columns = osa.compare(by="weight.overuse").columns.tolist()
    assert columns == ["instance", "weight.overuse=2", "weight.overuse=3"]
    means, rates = osa.plot("parameter").axes
    assert [label.get_text() for label in rates.get_xticklabels()] == ["2", "3"]
    assert means.lines[0].get_ydata().tolist() == [2, 3]


def test_the_effect_size_is_of_the_runs_that_were_tested():
    store("base", [*range(8), *range(100, 140)])
    store("short", range(10, 18))
    row = osa.compare(baseline="base").iloc[1]
    assert (row.verdict, row.a12) == ("worse", 0)


def test_the_report_claims_no_mean_rank_where_there_is_none():
    for algorithm, instances in {"a": "xy", "b": "xz", "c": "yz"}.items():
        for instance in instances:
            store(algorithm, [1, 2], instance)
    osa.report()
    page = Path("report.html").read_text()
    assert "simply the first configuration" in page
    assert "with the best mean rank" not in page
    osa.report(algorithm="a", baseline="b")
    assert "Nothing is tested against b" in Path("report.html").read_text()


def test_an_id_is_never_rounded():
    store("a", [None])
    assert osa.show(1.0)["id"] == osa.show("1")["id"] == 1
    with pytest.raises(osa.OsaError, match="whole number"):
        osa.show(1.9)
