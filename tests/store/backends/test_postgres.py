"""What is particular to PostgreSQL. Tests that use `either_engine` cover the rest."""

import subprocess
from pathlib import Path

import pytest
import sqlalchemy
from alembic import command

import osa_runner as api
from osa_runner.store import database, schema
from support import OSA, osa, wait_until


def execute(url, statement):
    with sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool).begin() as connection:
        result = connection.exec_driver_sql(statement)
        return result.scalars().all() if result.returns_rows else None


def test_every_command_works_and_none_shows_the_password(new_postgres):
    url = new_postgres()
    commands = [
        "run -i small -a iia-rnd-rnd -a saa-rnd-rnd --seeds 6 --name first",
        "solve small -a iia-rnd-rnd -o best.csv",
        "runs import small best.csv",
        "runs --sort -penalty -c first -p subset=1 --feasible",
        "compare --wide --baseline iia*",
        "show 1 --format json",
        "export all.csv --traces",
        "report",
        "verify --replay",
        "campaigns delete first --yes",
        "campaigns",
        "db upgrade",
    ]
    done = [osa(*words.split(), "--db", url) for words in commands]
    done.append(osa("db", "merge", url, "--db", "copy.db"))
    assert len(api.runs(db=url)) == len(api.runs(db="copy.db")) == 2
    printed = "".join(step.stdout + step.stderr for step in done).encode()
    written = b"".join(path.read_bytes() for path in Path().iterdir())
    assert sqlalchemy.make_url(url).password.encode() not in printed + written


@pytest.mark.parametrize(
    "form",
    [
        "postgresql://osa:wrong-s3cret@{at}/postgres",
        "postgresql+psycopg://osa@{at}/nowhere?password=wrong-s3cret",
        "postgresql://osa:wrong@s3cret@{at}/postgres",
        "postgresql://osa@{at}/postgres?password=s3cret@127.0.0.1",
        "postgresql://osa@{at}/postgres&password=s3cret",
        "postgresql://osa@{at}/postgres?sslmode=disable?password=s3cret",
        "postgresql+psycopg//osa:s3cret@{at}/postgres",
        "postgresql://osa/s3cret@{at}/postgres",
        "osa:s3cret@{at}/postgres",
        "host=127.0.0.1 user=osa password=s3cret",
        "postgresql:/osa:wrong-s3cret@{at}/postgres",
    ],
)
def test_a_failure_to_connect_does_not_show_the_password(new_postgres, form):
    server = sqlalchemy.make_url(new_postgres())
    with pytest.raises(api.OsaError) as caught:
        api.runs(db=form.format(at=f"{server.host}:{server.port}"))
    assert "s3cret" not in str(caught.value)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("command", ["run ", "runs db=", "runs --instance=", "db upgrade "])
def test_a_url_without_its_flag_is_not_repeated(command):
    message = osa(*f"{command}postgresql://osa:s3cret@127.0.0.1/x".split(), status=2).stderr
    assert message == "Error: a database URL goes after --db\n"


def test_a_lost_connection_ends_a_campaign_with_one_line(new_postgres):
    url = new_postgres()
    flags = ("-i", "small", "-a", "allocate-rnd-rnd", "--seeds", "1000000", "-j", "1")
    with subprocess.Popen([*OSA, "run", *flags, "--db", url], stderr=subprocess.PIPE) as driver:
        wait_until(lambda: database.exists(url) and len(api.runs(db=url, limit=1)))
        others = "datname = current_database() AND pid <> pg_backend_pid()"
        execute(url, f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {others}")
        message = driver.communicate(timeout=60)[1].decode()
    assert driver.returncode == 2
    assert "Traceback" not in message
    assert "repeat the command" in message


def test_a_query_makes_no_tables_and_other_tables_are_refused(new_postgres):
    url, listing = new_postgres(), "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
    with pytest.raises(api.OsaError, match="is empty"):
        api.runs(db=url)
    execute(url, "CREATE TABLE theirs (id int)")
    with pytest.raises(api.OsaError, match="another program's"):
        api.solve("small", db=url)
    assert execute(url, listing) == ["theirs"]


def test_an_older_schema_is_backed_up_and_upgraded(new_postgres):
    url = new_postgres()
    with sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool).begin() as connection:
        command.upgrade(schema.alembic_config(connection), "0001")
    execute(url, "INSERT INTO campaigns (name, created_at) VALUES ('old', now())")
    with pytest.raises(api.OsaError, match="osa db upgrade"):
        api.campaigns(db=url)
    assert database.upgrade(url) == "the schema public_backup_0001"
    assert execute(url, "SELECT name FROM public_backup_0001.campaigns") == ["old"]
    assert api.campaigns(db=url).name.tolist() == ["old"]
