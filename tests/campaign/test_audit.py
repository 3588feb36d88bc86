"""`osa verify` and `osa campaigns delete`."""

import shutil
import sqlite3

import pytest

import osa_runner as api
from support import osa, osa_json


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    db = tmp_path_factory.mktemp("audit") / "runs.db"
    common = {"instances": "small", "jobs": 1, "db": db}
    api.run(**common, algorithms="iia-rnd-bestrnd", seeds=3, name="first")
    api.run(**common, algorithms="iia-rnd-bestrnd", seeds="2-3", name="second")
    api.run(**common, algorithms="saa-rnd-rnd", seeds=2, time_limit=0.02, name="timed")
    return db


@pytest.fixture(autouse=True)
def _copy(original, _empty_working_folder):
    shutil.copy(original, "runs.db")


def tamper(script):
    connection = sqlite3.connect("runs.db")
    connection.executescript(script)
    connection.close()


@pytest.mark.slow
def test_counted_and_timed_runs_replay():
    assert "checked: 6, replayed: 6. Faults: 0." in osa("verify", "--replay").stderr


@pytest.mark.parametrize(
    ("script", "fault"),
    [
        ("UPDATE runs SET penalty = penalty - 0.1 WHERE id = 2", "penalty is stored as"),
        ("UPDATE runs SET feasible = NOT feasible WHERE id = 2", "feasible is stored as"),
        ("UPDATE runs SET penalty = 'low' WHERE id = 2", "penalty is stored as low"),
        ("UPDATE runs SET seconds = seconds / 2 WHERE id = 2", "checksum"),
        ("UPDATE runs SET seed = 99 WHERE id = 2", "checksum"),
        ("UPDATE runs SET status = 'failed' WHERE id = 2", "checksum"),
        ("UPDATE runs SET configuration_id = 2 WHERE id = 4", "checksum"),
        ("UPDATE runs SET finished_at = 'noon' WHERE id = 2", "could not go on"),
        ("UPDATE runs SET instance_id = 9 WHERE id = 2", "gone"),
        ("UPDATE run_details SET allocation = zeroblob(30) WHERE run_id = 2", "allocation gives"),
        ("UPDATE run_details SET allocation = x'ff' WHERE run_id = 2", "cannot be read"),
        ("UPDATE run_details SET trace = x'00' WHERE run_id = 2", "checksum"),
        ("DELETE FROM run_details WHERE run_id = 2", "missing"),
        ("DELETE FROM runs WHERE id = 2", "gone"),
        ("UPDATE configurations SET iteration_limit = 5", "configuration has been changed"),
        ("UPDATE configurations SET params = '{'", "damaged"),
        ("UPDATE instances SET text = replace(text, '.5', '.6')", "has been changed"),
    ],
)
def test_tampering_is_reported(script, fault):
    tamper(script)
    assert fault in api.verify().fault[0]


@pytest.mark.slow
def test_a_fault_names_its_run_and_exits_1():
    tamper("UPDATE runs SET penalty = 1 WHERE id = 2")
    assert [row["id"] for row in osa_json("verify", status=1)] == [2]
    assert osa_json("verify", "--campaign", "timed") == []


@pytest.mark.slow
def test_replay_catches_what_rescoring_cannot():
    tamper("UPDATE runs SET seed = 99 WHERE id = 2; UPDATE run_details SET checksum = NULL")
    assert "without a checksum" in osa("verify").stderr
    assert "another allocation" in osa("verify", "--replay", status=1).stdout


@pytest.mark.slow
def test_deleting_asks_first_and_keeps_shared_runs():
    osa("campaigns", "delete", "first", input="n\n", status=1)
    osa("campaigns", "delete", "first", input="", status=1)
    assert len(api.runs()) == 6
    assert "2 runs? 1 shared" in osa("campaigns", "delete", "first", input="y\n").stderr
    assert api.runs(algorithm="iia*").seed.tolist() == [2, 3]
    assert api.campaigns().name.tolist() == ["second", "timed"]
    assert api.verify().empty


@pytest.mark.slow
def test_the_id_of_a_deleted_run_is_not_used_again():
    shutil.copy("runs.db", "other.db")
    osa("campaigns", "--db", "other.db", "delete", "timed", "--yes")
    assert len(api.runs()) == 6
    assert api.solve("small", "allocate-rnd-rnd", db="other.db")["id"] == 7
