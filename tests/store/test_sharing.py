"""Several processes on one database, and databases that cannot or must not be written."""

import os
import resource
import shutil
import sqlite3
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest

import osa_runner as api
from osa_runner.store import database
from osa_runner.store.backends import mounts as mount_table
from support import OSA, ROOT, osa, unprivileged

RUN = ("run", "-i", "small", "-a", "iia-rnd-rnd")


def start(*flags):
    command = [*OSA, *RUN, *map(str, flags)]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


@pytest.mark.slow
def test_eight_campaigns_start_on_one_new_database_while_it_is_queried(either_engine):
    """Their seeds overlap, so they also race to store the same runs."""
    processes = [
        start("--seeds", f"{50 * i}-{50 * i + 99}", "--name", i, "--jobs", 1) for i in range(8)
    ]
    counts = []
    while any(process.poll() is None for process in processes):
        if database.exists(None):
            counts.append(api.campaigns().runs.sum())
    assert [(p.returncode, p.communicate()[1].count("Error")) for p in processes] == [(0, 0)] * 8
    assert counts == sorted(counts)
    assert api.runs().seed.tolist() == list(range(450))
    assert api.campaigns().runs.tolist() == [100] * 8
    assert api.verify().empty


@pytest.mark.slow
def test_output_that_nobody_reads_does_not_stall_a_campaign():
    osa(*RUN, "--seeds", 1000, "--iterations", 1)
    with subprocess.Popen([*OSA, "runs", "--format", "json"], stdout=subprocess.PIPE) as pager:
        pager.stdout.read(1)
        osa(*RUN, "--seeds", 1)
        pager.stdout.close()
    assert len(api.runs()) == 1001


@pytest.mark.slow
def test_a_query_changes_nothing_and_a_campaign_leaves_one_file():
    osa(*RUN, "--seeds", 2)
    before = Path("runs.db").read_bytes()
    for command in ("runs", "compare", "campaigns", "verify", "show 1"):
        osa(*command.split())
    assert [path.name for path in Path().iterdir()] == ["runs.db"]
    assert Path("runs.db").read_bytes() == before


@pytest.mark.slow
@pytest.mark.parametrize("command", ["runs", "export x.csv", "db upgrade", "campaigns delete x"])
def test_a_mistyped_database_is_an_error_and_is_not_made(command):
    assert "rnus.db does not exist" in osa(*command.split(), "--db", "rnus.db", status=2).stderr
    assert not list(Path().iterdir())


@pytest.mark.slow
def test_a_url_and_the_environment_name_the_database():
    osa(*RUN, "--seeds", 1, env=os.environ | {"OSA_DB": "my runs?#%é.db"})
    Path("my runs?#%é.db").rename("other.db")
    assert len(api.runs(db="sqlite:///other.db")) == 1


def execute(script):
    connection = sqlite3.connect("runs.db")
    connection.executescript(script)
    connection.close()


def foreign():
    execute("CREATE TABLE alembic_version (version_num); CREATE TABLE runs (id)")


def newer():
    api.solve("small", "allocate-rnd-rnd")
    execute("UPDATE osa_schema_version SET version_num = '0999'")


def cut_off():
    api.solve("small", "allocate-rnd-rnd")
    os.truncate("runs.db", 20_000)


def overwritten():
    api.solve("small", "allocate-rnd-rnd")
    connection = sqlite3.connect("runs.db")
    (page,) = connection.execute("SELECT rootpage FROM sqlite_master WHERE name='runs'").fetchone()
    connection.close()
    with Path("runs.db").open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(b"\xff" * 4096)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (foreign, "another program's database"),
        (newer, "upgrade the program"),
        (cut_off, "corrupt"),
        (overwritten, "corrupt"),
        (lambda: Path("runs.db").write_text("entity,room\n" * 99), "not an SQLite database"),
    ],
)
def test_a_database_that_is_not_ours_to_write_is_refused_untouched(make, cause):
    make()
    before = Path("runs.db").read_bytes()
    for action in (lambda: api.solve("small"), api.runs, lambda: database.upgrade(None)):
        with pytest.raises(api.OsaError, match=cause):
            action()
    assert Path("runs.db").read_bytes() == before
    assert len(list(Path().iterdir())) == 1


@pytest.mark.slow
def test_a_full_disk_stops_the_campaign_and_leaves_a_sound_file():
    api.solve("small", "iia-rnd-rnd")

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1_500_000, 1_500_000))

    message = osa(*RUN, "--seeds", 100_000, status=2, preexec_fn=limit).stderr
    assert "disk may be full" in message
    assert 1 < len(api.runs()) < 100_000
    assert api.verify().empty


@pytest.mark.slow
def test_a_read_only_database_can_be_queried_and_not_written(tmp_path):
    osa(*RUN, "--seeds", 2)
    Path("runs.db").chmod(0o444)
    tmp_path.chmod(0o555)
    assert "read-only" in osa(*RUN, status=2, prefix=unprivileged()).stderr
    assert "Faults: 0" in osa("verify", prefix=unprivileged()).stderr


@pytest.mark.slow
def test_a_read_only_install_and_home_still_work(tmp_path):
    root, site, home = ROOT, tmp_path / "site", tmp_path / "home"
    no_cache = shutil.ignore_patterns("__pycache__")
    for source, target in (("osa_runner", ""), ("migrations",) * 2, ("instances",) * 2):
        shutil.copytree(root / source, site / "osa_runner" / target, ignore=no_cache)
    home.mkdir()
    (tmp_path / "tmp").mkdir()
    for path in [home, site, *site.rglob("*")]:
        path.chmod(0o555)
    env = {"PATH": os.environ["PATH"], "HOME": home, "PYTHONPATH": site, "TMPDIR": tmp_path / "tmp"}
    done = osa("solve", "small", "-a", "allocate-rnd-rnd", env=env, prefix=unprivileged())
    assert "Compiling" in done.stderr
    assert list((tmp_path / "tmp").rglob("*.nbi"))
    assert not list(site.rglob("__pycache__"))


@pytest.mark.parametrize(
    ("kind", "mode"), [("nfs4", "delete"), ("lustre", "delete"), ("xfs", "wal")]
)
def test_a_network_file_system_gets_no_write_ahead_log(monkeypatch, tmp_path, kind, mode):
    mounts = [
        SimpleNamespace(mountpoint="/", fstype="ext4", opts="rw"),
        SimpleNamespace(mountpoint=str(tmp_path.resolve()), fstype=kind, opts="rw"),
    ]
    monkeypatch.setattr(mount_table.psutil, "disk_partitions", lambda all: mounts)
    with database.writing(None) as connection, connection.begin():
        assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == mode
