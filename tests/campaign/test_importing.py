"""Imported allocations are scored here, counted once, and stored all or none."""

from pathlib import Path

import pytest

import osa_runner as api

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")

SITE = """
NoOfEntities: 2
NoOfRooms: 2
NoOfConstraints: 1
ENTITIES
0 0 6
1 0 9
ROOMS
0 0 6 0
1 0 10 0
CONSTRAINTS
0 6 1 1 -1
"""


@pytest.fixture(autouse=True)
def _files(_empty_working_folder):
    Path("site.txt").write_text(SITE)
    Path("fitting.csv").write_text("entity,room\n0,0\n1,1\n")  # 1 unused
    Path("swapped.csv").write_text("entity,room\n0,1\n1,0\n")  # 4 unused, 3 overused
    Path("sharing.csv").write_text("entity,room\n0,1\n1,1\n")  # 6 unused, 5 overused, infeasible


def imported(*names, **options):
    return api.import_runs("site.txt", [f"{name}.csv" for name in names], **options)


def penalty_by_seed():
    return api.runs().set_index("seed").penalty.to_dict()


def test_each_file_is_scored_under_the_seed_in_its_place():
    runs = imported("fitting", "swapped", "sharing", seeds=[9, 2, 5])
    assert penalty_by_seed() == {9: 1, 2: 10, 5: 16}
    assert runs.set_index("seed").feasible.to_dict() == {9: True, 2: True, 5: False}
    assert api.verify().empty


def test_a_file_that_is_imported_again_is_not_counted_twice():
    imported("fitting", "swapped")
    imported("sharing", "swapped", "fitting")
    assert penalty_by_seed() == {0: 1, 1: 10, 2: 16}


def test_two_files_with_one_allocation_are_two_runs():
    Path("again.csv").write_text(Path("fitting.csv").read_text())
    imported("fitting")
    imported("again")
    assert penalty_by_seed() == {0: 1, 1: 1}


def test_other_weights_parameters_and_budgets_are_never_pooled():
    imported("swapped")
    imported("swapped", weights={"overuse": 3})
    imported("swapped", params={"gap": 0.5})
    imported("swapped", time_limit=60)
    table = api.compare()
    assert table.runs.tolist() == [1, 1, 1, 1]
    assert sorted(table["mean"]) == [10, 10, 10, 13]


@pytest.mark.parametrize(
    ("names", "options", "message"),
    [
        (["swapped", "sharing"], {"seeds": [1, 0]}, "another allocation under seed 0"),
        (["swapped", "sharing"], {"seeds": 7}, "7 seeds for 2 files"),
        (["swapped", "cut"], {}, "no room for entity 1"),
        (["swapped"], {"params": {"gap": [1, 2]}}, "one value"),
    ],
)
def test_a_refused_import_stores_none_of_its_files(names, options, message):
    Path("cut.csv").write_text("entity,room\n0,0\n")
    imported("fitting")
    with pytest.raises(api.OsaError, match=message):
        imported(*names, **options)
    assert penalty_by_seed() == {0: 1}
