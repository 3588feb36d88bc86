"""A database of each past schema opens, whole."""

import json
import sqlite3
from pathlib import Path

import pytest

import osa_runner as api
from osa_runner.store import database, schema
from osa_runner.store.backends.location import locate
from osa_runner.store.models import HEAD
from support import SCHEMA_FIXTURES, osa

FIXTURES = SCHEMA_FIXTURES
REVISIONS = [f"{number:04}" for number in range(1, int(HEAD) + 1)]

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")


def restore(revision, name="runs.db"):
    connection = sqlite3.connect(name)
    connection.executescript((FIXTURES / f"{revision}.sql").read_text())
    connection.close()
    return Path(name).read_bytes()


def assert_whole(revision, db="runs.db"):
    for then in json.loads((FIXTURES / f"{revision}.json").read_text()):
        assert then.items() <= api.show(then["id"], db=db).items()
    assert api.verify(db=db).empty


@pytest.mark.slow
@pytest.mark.parametrize("revision", REVISIONS)
def test_queries_read_it_without_changing_it(revision):
    before = restore(revision)
    assert_whole(revision)
    assert api.verify(replay=True).empty
    assert Path("runs.db").read_bytes() == before


@pytest.mark.slow
@pytest.mark.parametrize("revision", REVISIONS[:-1])
def test_upgrading_backs_up_first(revision):
    restore(revision)
    assert f"runs.db.{revision}.backup" in osa("db", "upgrade").stderr
    assert "already" in osa("db", "upgrade").stderr
    assert_whole(revision)
    backup = sqlite3.connect(f"runs.db.{revision}.backup")
    assert backup.execute("SELECT * FROM osa_schema_version").fetchall() == [(revision,)]
    assert_whole(revision, f"runs.db.{revision}.backup")


@pytest.mark.slow
@pytest.mark.parametrize("revision", REVISIONS)
def test_a_run_upgrades_it_and_finds_its_runs_under_the_same_keys(revision):
    restore(revision)
    count = len(api.runs())
    api.run(instances="small", algorithms="allocate-rnd-rnd", seeds=3, name="first")
    assert len(api.runs()) == count + 1
    assert Path(f"runs.db.{revision}.backup").exists() == (revision != HEAD)
    assert_whole(revision)


def test_an_upgrade_that_fails_changes_nothing(monkeypatch):
    from alembic import command

    before, real = restore("0001"), command.upgrade
    monkeypatch.setattr(command, "upgrade", lambda *arguments: [real(*arguments), 1 / 0])
    with pytest.raises(ZeroDivisionError):
        schema.migrate(locate(None))
    assert Path("runs.db").read_bytes() == before
    monkeypatch.setattr(command, "upgrade", real)
    assert database.upgrade(None) == "runs.db.0001-2.backup"
