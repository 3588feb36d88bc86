"""What a comparison says beside its table, where the table alone could mislead."""

import warnings

import pytest

import osa_runner as api
from made_up import store


def compared(**options):
    """The table, and all its warnings as one text. Each is among its notes too."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = api.compare(**options)
    said = [str(warning.message) for warning in caught]
    assert set(said) <= set(table.attrs["notes"])
    return table, "\n".join(said)


@pytest.mark.filterwarnings("error")
def test_findings_and_harmless_facts_are_notes_and_no_warnings():
    for subset, instance in enumerate("xyz"):
        store("a", range(1, 7), instance, params={"subset": subset})
        store("b", range(11, 17), instance)
    for options in ({}, {"wide": True}, {"baseline": "a"}, {"metric": "gap", "wide": True}):
        assert "subset differs by instance" in " ".join(api.compare(**options).attrs["notes"])
        api.export("table.tex", **options)
        api.export("table.csv", **options)
    assert api.compare(wide=True).attrs["notes"][0].startswith("Sign test over 3 rows")


def test_one_label_for_two_revisions_is_a_caution():
    store("a", [1], "north")
    store("a", [1], "south", revision=2)
    assert "revision differs by instance" in compared()[1]


def test_failed_runs_are_a_caution():
    store("a", [1, None])
    assert "Failed runs" in compared()[1]


def test_a_filter_on_feasibility_is_said_to_distort_the_rates():
    store("a", [10, -1, -1, -1])
    table, said = compared(feasible=True)
    assert table.feasible_rate.tolist() == [1]
    assert "chosen by feasibility" in said
    assert "chosen by feasibility" not in compared()[1]


def test_an_instance_without_the_baseline_is_not_tested():
    store("base", [10, 11, 12, 13, 14, 15], "east")
    store("new", [1, 2, 3, 4, 5, 6], "east")
    store("new", [1, 2, 3, 4, 5, 6], "west")
    table, said = compared(baseline="base")
    p_values = table[table.algorithm == "new"].set_index("instance").p_value
    assert p_values.dropna().to_dict() == {"east": 2 / 2**6}
    assert "no runs on west" in said


def test_a_baseline_that_matches_nothing_or_several_is_refused():
    store("search", [1], params={"x": 1})
    store("search", [2], params={"x": 2})
    for baseline, message in [("search", "could be any of"), ("other", "not among")]:
        with pytest.raises(api.OsaError, match=message):
            api.compare(baseline=baseline)


def test_a_wide_table_says_that_its_means_leave_out_infeasible_runs():
    store("a", [10, 20, -1, None])
    store("b", [30, 40, 50, 60])
    table, said = compared(wide=True)
    assert (table["a"][0], table["b"][0]) == (15, 45)
    assert "left out of 1 mean" in said


def test_rows_of_one_instance_are_said_not_to_be_independent():
    for x in range(3):
        store("a", [10 + x], params={"x": x})
        store("b", [20 + x], params={"x": x})
    table, said = compared(wide=True, by="algorithm")
    assert table[["a", "b"]][:3].to_numpy().tolist() == [[10, 20], [11, 21], [12, 22]]
    assert "not independent" in said


@pytest.mark.parametrize(
    ("algorithms", "alpha", "verdict"),
    [
        ("ab", 0.05, "The two differ at level 0.05"),
        ("ab", 0.01, "no difference at level 0.01"),
        ("abc", 0.05, "Mean ranks at least 1.50 apart differ at level 0.05"),
    ],
)
def test_the_verdict_on_six_instances_with_one_order(algorithms, alpha, verdict):
    for instance in "uvwxyz":
        for penalty, algorithm in enumerate(algorithms):
            store(algorithm, [penalty], instance)
    table, said = compared(wide=True, alpha=alpha)
    assert verdict in table.attrs["notes"][0]
    assert verdict not in said


@pytest.mark.parametrize("alpha", [0, 5, float("nan")])
def test_a_level_that_is_no_probability_is_refused(alpha):
    store("a", [1])
    with pytest.raises(api.OsaError, match="alpha"):
        api.compare(alpha=alpha)
