"""PostgreSQL databases whose encoding is not UTF8."""

import os
import platform
import sqlite3
from contextlib import closing

import pytest
import sqlalchemy

import osa_runner as api
from osa_runner.campaign.execution import provenance, worker
from osa_runner.campaign.plan import make_plan
from osa_runner.campaign.spec.model import Entry, Spec
from osa_runner.solvers import registry
from osa_runner.store import database, merging
from osa_runner.store.writer import Writer
from support import osa

ERROR = "ValueError: Büro costs 5 €"
STORED = {"SQL_ASCII": ERROR, "LATIN1": r"ValueError: Büro costs 5 \u20ac"}


@pytest.fixture
def encoded(new_postgres):
    """Makes an empty database in an encoding, and gives its URL."""

    def make(encoding):
        url = new_postgres()
        name, server = sqlalchemy.make_url(url).database, os.environ["OSA_TEST_POSTGRES"]
        options = {"isolation_level": "AUTOCOMMIT", "poolclass": sqlalchemy.NullPool}
        with sqlalchemy.create_engine(server, **options).connect() as connection:
            connection.exec_driver_sql(f"DROP DATABASE {name}")
            connection.exec_driver_sql(
                f"CREATE DATABASE {name} ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0"
            )
        return url

    return make


def store_failures(db, host=None):
    """One commit with two failed runs, of which the first has `ERROR`."""
    (cell,) = make_plan(Spec(["small"], [Entry(registry.find("allocate-rnd-rnd"))], 1)).cells
    digests = cell.instance.digest, cell.configuration.digest
    failures = [worker.failure(*run, host).sealed(*digests) for run in enumerate([ERROR, "plain"])]
    with database.writing(db) as connection:
        writer = Writer(connection)
        (key,) = writer.register([(cell.instance, cell.configuration)])
        writer.store(writer.launch("failures", None), [(key, failure) for failure in failures])


@pytest.mark.parametrize("encoding", STORED)
def test_names_round_trip(encoded, encoding):
    url = encoded(encoding)
    flags = ("-i", "small", "-a", "allocate-rnd-rnd", "--seeds", 2, "--name", "Büro", "--jobs", 1)
    osa("run", *flags, "--db", url)
    assert api.campaigns(db=url).name.tolist() == ["Büro"]
    assert len(api.runs(db=url, campaign="Büro")) == 2
    list(merging.merge([url], "copy.db"))
    assert api.campaigns(db="copy.db").name.tolist() == ["Büro"]
    assert api.verify(db=url).empty


def test_the_clients_own_encoding_plays_no_part(encoded, monkeypatch):
    url = encoded("UTF8")
    with monkeypatch.context() as patch:
        patch.setenv("PGCLIENTENCODING", "SQL_ASCII")
        store_failures(url)
    assert api.show(1, db=f"{url}?client_encoding=latin1")["error"] == ERROR


def test_a_name_that_the_encoding_lacks_gets_a_short_message(encoded):
    url = encoded("LATIN1")
    flags = ("-i", "small", "-a", "allocate-rnd-rnd", "--name", "5 €", "--jobs", 1)
    said = osa("run", *flags, "--db", url, status=2).stderr
    assert said.endswith("cannot hold '€'; use a name without it, or a database in UTF8\n")
    with database.writing("source.db") as connection:
        Writer(connection).launch("5 €", None)
    with pytest.raises(api.OsaError, match="cannot hold '€'"):
        list(merging.merge(["source.db"], url))
    assert api.campaigns(db=url).empty


@pytest.mark.parametrize("encoding", STORED)
def test_any_error_text_and_host_name_are_stored(encoded, encoding, monkeypatch):
    monkeypatch.setattr(platform, "node", lambda: "計算機")
    store_failures(url := encoded(encoding), provenance.environment.__wrapped__())
    assert [api.show(run, db=url)["error"] for run in (1, 2)] == [STORED[encoding], "plain"]
    assert api.show(1, db=url)["provenance"]["host"] == "計算機"
    assert api.verify(db=url).empty


@pytest.mark.parametrize("edited", [False, True])
def test_a_merged_error_text_is_escaped_and_an_edit_still_shows(encoded, edited):
    store_failures("source.db")
    if edited:
        with closing(sqlite3.connect("source.db")) as connection, connection:
            connection.execute("UPDATE runs SET seconds = 1 WHERE id = 1")
    list(merging.merge(["source.db"], url := encoded("LATIN1")))
    assert api.show(1, db=url)["error"] == STORED["LATIN1"]
    assert len(api.verify(db=url)) == len(api.verify(db="source.db")) == edited
