"""`osa check-proof`, `osa bound --certificate`, and their Python functions."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import osa_runner as api
from certificates import every_case, header, packed
from osa_runner.catalog.resolve import resolve_one
from osa_runner.cli import check_proof as command
from osa_runner.problem.constraints import Weights
from osa_runner.problem.start import Start
from osa_runner.solvers import registry
from osa_runner.solvers.algorithm import Outcome
from support import osa, osa_json

# Two entities of 6 that wish to share: the room of 10 then costs 2 * 2, and the empty one 5.
SITE = (
    "NoOfEntities: 2\nNoOfRooms: 2\nNoOfConstraints: 1\n"
    "ENTITIES\n0 0 6\n1 0 6\nROOMS\n0 0 10 0\n1 0 5 0\nCONSTRAINTS\n0 4 0 0 1\n"
)


@pytest.fixture(autouse=True)
def _site(_empty_working_folder):
    Path("site.txt").write_text(SITE)


def by_hand(claim, *scoring):
    """The constant is 3, so a claim of 6 is the optimum."""
    return packed([header(resolve_one("site.txt"), claim, *scoring), *every_case(2)])


def test_a_proof_that_holds_gives_its_bound():
    Path("proof").write_bytes(by_hand(6))
    expected = {"holds": True, "lower_bound": 9, "penalty": 24, "optimal": False, "nodes": 7}
    assert osa_json("check-proof", "site.txt", "proof") == expected
    assert api.check_proof("site.txt", Path("proof")) == expected
    assert not Path("runs.db").exists()


def test_a_proof_that_does_not_hold_gives_no_bound():
    Path("proof").write_bytes(by_hand(7))
    done = osa("check-proof", "site.txt", "proof", "--format", "json", status=1)
    assert json.loads(done.stdout).items() >= {"holds": False, "lower_bound": None}.items()
    assert "proof, line 8: an allocation is below the claim" in done.stderr
    with pytest.raises(api.InputError, match="proof, line 8"):
        api.check_proof("site.txt", "proof")


def test_the_weights_and_the_start_must_be_those_of_the_proof():
    Path("today.csv").write_text("entity,room\n0,1\n1,1\n")
    Path("proof").write_bytes(by_hand(10, Weights(overuse=3), Start(np.array([1, 1]), 10**6)))
    options = ["--weight", "overuse=3", "--start", "today.csv", "-p", "move_penalty=1"]
    assert osa_json("check-proof", "site.txt", "proof", *options)["lower_bound"] == 13
    for others in (options[2:], options[:4]):
        assert "for another" in osa("check-proof", "site.txt", "proof", *others, status=1).stderr


def test_a_malformed_proof_is_a_fault_and_a_missing_file_is_bad_usage():
    assert "gzip" in osa("check-proof", "site.txt", "site.txt", status=1).stderr
    assert "proof: no such file" in osa("check-proof", "site.txt", "proof", status=2).stderr
    assert "not a plain file" in osa("check-proof", "site.txt", ".", status=2).stderr
    assert "nowhere" in osa("check-proof", "nowhere", "site.txt", status=2).stderr


def test_a_long_check_tells_its_progress(monkeypatch, capsys):
    Path("proof").write_bytes(by_hand(6))
    monkeypatch.setattr(command, "_PROGRESS_SECONDS", 0)
    command.check_proof("site.txt", Path("proof"))
    assert "Checked 7 nodes, about 100% of the file." in capsys.readouterr().err


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["solve", "-a", "tabu", "--certificate", "p"], "--certificate needs the algorithm exact"),
        (["bound", "--certificate", "site.txt"], "this command reads it"),
        (["bound", "--certificate", "nowhere/p"], "there is no folder"),
        (["bound", "--certificate", "runs.db"], "the certificate and the database"),
        (
            ["bound", "--certificate", "a.csv", "-o", "./a.csv"],
            "the certificate and the allocation",
        ),
    ],
)
def test_a_bad_request_for_a_certificate_is_refused_before_the_run(args, cause):
    pytest.importorskip("ortools")
    assert cause in osa(*args, "site.txt", status=2).stderr
    assert [path.name for path in Path().iterdir()] == ["site.txt"]


@pytest.fixture
def bound_with(monkeypatch):
    """Runs `exact` in this process, with a stand-in for its search."""
    exact = replace(registry.find("exact"), kernels=(), prepare=None, needs=None)

    def run(search, **options):
        monkeypatch.setattr(registry, "find", lambda _: replace(exact, solve=search))
        return api.solve("site.txt", "exact", in_process=True, **options)

    return run


def reaching(bound, certificate=None):
    def search(job):
        proof = certificate if job.certify else None
        return Outcome(np.array([0, 0]), lower_bound=bound * 10**6, certificate=proof)

    return search


def test_a_stored_run_is_kept_and_its_bound_is_not_passed_off_as_the_certificates(bound_with):
    stored = bound_with(reaching(9))
    assert "certificate" not in stored
    with pytest.warns(api.OsaWarning, match="lower bound of 7, but the stored run .* has 9"):
        again = bound_with(reaching(7, by_hand(4)), certificate="proof")
    assert again == stored | {"certificate": "proof", "certificate_bound": 7}
    assert api.check_proof("site.txt", "proof")["lower_bound"] == 7
    assert api.runs().lower_bound.tolist() == [9]


def test_without_a_certificate_no_older_file_is_left(bound_with):
    Path("proof").write_bytes(by_hand(6))
    with pytest.warns(api.OsaWarning, match="no certificate.*CP-SAT.*older file proof was removed"):
        run = bound_with(reaching(9), certificate="proof")
    assert (run["lower_bound"], run["certificate"], run["certificate_bound"]) == (9, None, None)
    assert not Path("proof").exists()


def test_without_a_certificate_another_file_of_that_name_stays(bound_with):
    Path("notes.txt").write_text("my notes")
    with pytest.warns(api.OsaWarning, match="no certificate"):
        bound_with(reaching(9), certificate="notes.txt")
    assert Path("notes.txt").read_text() == "my notes"


def test_a_failure_of_the_second_run_does_not_touch_the_stored_one(bound_with):
    stored = bound_with(reaching(9))
    with pytest.warns(api.OsaWarning, match="no certificate, because the run failed"):
        again = bound_with(reaching(10, by_hand(6)), certificate="proof")
    assert again == stored | {"certificate": None, "certificate_bound": None}
    assert not Path("proof").exists()


@pytest.mark.slow
def test_a_bound_is_certified_and_checked_even_if_its_run_is_stored():
    first = osa_json("bound", "site.txt", "--time-limit", 2, "--certificate", "first")
    assert (first["lower_bound"], first["certificate_bound"]) == (9, 9)
    done = osa("bound", "site.txt", "--time-limit", 2, "--certificate", "again", "--format", "json")
    assert json.loads(done.stdout) == first | {"certificate": "again"}
    assert "made again for the certificate" in done.stderr
    assert osa_json("bound", "site.txt", "--time-limit", 2)["id"] == first["id"]
    for name in ("first", "again"):
        verdict = api.check_proof("site.txt", name)
        assert (verdict["lower_bound"], verdict["optimal"]) == (9, True)
    assert "Faults: 0" in osa("verify").stderr


@pytest.mark.slow
def test_infeasibility_has_no_certificate():
    Path("site.txt").write_text(
        SITE.replace("Constraints: 1", "Constraints: 3") + "1 6 1 0 -1\n2 4 1 0 1\n"
    )
    done = osa("bound", "site.txt", "--time-limit", 2, "--certificate", "proof")
    assert "There is no certificate, because CP-SAT" in done.stderr
    assert not Path("proof").exists()
