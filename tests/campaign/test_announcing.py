"""How a launch makes itself known, and is asked to stop."""

import json
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from osa_runner.campaign import announcing
from osa_runner.campaign.announcing import announced, live_launches
from osa_runner.store.backends.location import locate


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(announcing, "cache_folder", lambda: tmp_path / "cache")
    return tmp_path / "cache" / "running"


def test_a_launch_is_seen_and_stopped_and_leaves_nothing(folder):
    with announced("runs.db", "first") as announcement:
        announcement.change(campaign=7, ends=5.0)
        announcement.exchange()
        (launch,) = live_launches(Path("runs.db").absolute())
        assert (launch.status.name, launch.status.pid) == ("first", os.getpid())
        assert launch.status.ends == 5
        assert launch.is_of("renamed", 7)
        assert not launch.is_of("first", 8)
        assert live_launches("other.db") == []
        assert not announcement.is_asked_to_stop
        launch.ask_to_stop()
        announcement.exchange()
        assert announcement.is_asked_to_stop
    assert list(folder.iterdir()) == []
    assert os.name != "posix" or stat.S_IMODE(folder.stat().st_mode) == 0o700


@pytest.mark.parametrize("is_id_used_again", [False, True])
def test_what_a_crash_leaves_means_nothing_and_is_cleared_away(folder, is_id_used_again):
    with announced("runs.db", "crashed") as announcement:
        status = json.loads(announcement.path.read_text())
    if is_id_used_again:
        status["process_created"] -= 60
    else:
        with subprocess.Popen([sys.executable, "-c", ""]) as ended:
            status["pid"] = ended.pid
    announcement.path.write_text(json.dumps(status))
    announcement.path.with_suffix(".stop").touch()
    assert live_launches("runs.db") == []
    with announced("runs.db", "crashed") as again:
        assert not again.is_asked_to_stop
        assert list(folder.iterdir()) == [again.path]


@pytest.mark.parametrize("text", ["", "[]", '{"name": "of another release"}'])
def test_a_file_that_cannot_be_read_is_passed_over(text):
    with announced("runs.db", "first") as announcement:
        announcement.path.write_text(text)
        assert live_launches("runs.db") == []


def test_a_cache_that_cannot_be_written_to_costs_only_the_announcement(folder):
    folder.parent.write_text("a file where the folder should be")
    with announced("runs.db", "first") as announcement:
        announcement.exchange()
        assert live_launches("runs.db") == []


def test_deleting_the_cache_hides_a_launch_only_for_a_moment(folder):
    with announced("runs.db", "first") as announcement:
        announcement.path.unlink()
        folder.rmdir()
        announcement.exchange()
        assert len(live_launches("runs.db")) == 1


def test_a_server_is_the_same_whoever_logs_in_to_it():
    usual = locate("postgresql://localhost/runs").identity
    assert locate("postgresql+psycopg://osa:secret@127.0.0.1:5432/runs").identity == usual
    assert locate("postgresql://localhost/runs?password=secret").identity == usual
    assert locate("postgresql://localhost/others").identity != usual
    assert locate("postgresql://localhost/runs?options=-csearch_path=lab").identity != usual
