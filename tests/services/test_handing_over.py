"""Bundles, the report's recipe, and the stored text of users' code, on one untidy study."""

import html
import os
import re
import shlex
import shutil
import sqlite3
import zipfile
from pathlib import Path

import pytest

import osa_runner as api
from osa_runner.campaign.recipe.readme import TABLE_COLUMNS
from osa_runner.campaign.unpacking import stays_inside
from osa_runner.catalog.resolve import available
from support import osa

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")]

MINE = """\
from helper import ROOMS


def search(run):
    if run.seed == 2:
        raise ValueError(f"cannot read {__file__}")
    return [entity % ROOMS for entity in range(run.instance.entities)]
"""
SCRIPT = '#!/bin/sh\necho entity,room\nseq 0 29 | while read e; do echo "$e,$((e % $1))"; done\n'
PAPER = """\
instances = ["data/*.txt", "medium"]
seeds = 3
iterations = 300

[[algorithms]]
name = "saa-rnd-rnd"
label = "Annealing"
params = { temperature = [5, 50] }

[[algorithms]]
name = "mine"
python = "my code/mine.py:search"
"""
MOVING = """\
instances = ["data/Büro 2.txt"]
seeds = [4, 7]
start = "today.csv"
weights = { overuse = 3 }

[[algorithms]]
name = "iia-rnd-rnd"
iterations = 200
params = { move_penalty = 5 }

[[algorithms]]
name = "script"
command = ["./spread.sh", "{rooms}"]
params = { rooms = 9, move_penalty = 5 }
time_limit = 30
"""
CHOSEN = {"campaign": ["paper", "moving"]}


@pytest.fixture(scope="module")
def _study(tmp_path_factory):
    """Two campaigns for a paper, one of them with a mended algorithm, among a secret one's runs."""
    folder = tmp_path_factory.mktemp("private-folder")
    for name in ("data", "my code"):
        (folder / name).mkdir()
    shutil.copy(available()["small"], folder / "data" / "Büro 2.txt")
    shutil.copy(available()["tight"], folder / "secret-site.txt")
    files = {"my code/mine.py": MINE, "paper.toml": PAPER, "moving.toml": MOVING}
    files |= {"spread.sh": SCRIPT, "today.csv": "".join(f"{e},{e % 19}\n" for e in range(30))}
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    (folder / "spread.sh").chmod(0o755)
    db = {"db": folder / "runs.db", "jobs": 1}
    api.run(
        instances=[folder / "secret-site.txt", "medium"],
        algorithms=["saa-rnd-rnd", "harmony"],
        params={"temperature": 5},
        iterations=300,
        seeds=5,
        name="secret-study",
        **db,
    )
    for rooms in (5, 11):
        (folder / "my code" / "helper.py").write_text(f"ROOMS = {rooms}\n")
        api.run(folder / "paper.toml", **db)
    api.run(folder / "moving.toml", **db)
    return folder


@pytest.fixture
def study(_study, _empty_working_folder):
    shutil.copytree(_study, ".", dirs_exist_ok=True)
    return _study


def table(**options):
    api.export("chosen.csv", columns=TABLE_COLUMNS, **options)
    return Path("chosen.csv").read_bytes()


def test_a_reviewer_gets_the_same_table_from_an_empty_folder(study, tmp_path_factory, monkeypatch):
    osa("bundle", "-c", "paper", "-c", "moving", "-o", "paper.zip")
    folder = tmp_path_factory.mktemp("reviewer")
    with zipfile.ZipFile("paper.zip") as archive:
        for entry in archive.infolist():  # as `unzip` does, with the permissions
            Path(archive.extract(entry, folder)).chmod(entry.external_attr >> 16)
    cache = tmp_path_factory.mktemp("cache")  # It has no instances, but nothing need be compiled.
    (cache / "kernels").symlink_to(Path(os.environ["OSA_CACHE"], "kernels"))
    monkeypatch.setenv("OSA_CACHE", str(cache))
    hidden = study.rename(study.with_name("gone"))
    try:
        commands = re.findall(r"^    osa (.*)", (folder / "README.md").read_text(), re.MULTILINE)
        said = [
            osa(*words, cwd=folder, status=int(_has_failing_runs(words, folder)))
            for words in map(shlex.split, commands)
        ]
    finally:
        hidden.rename(study)
    assert "Runs checked: 28, replayed: 24. Faults: 0." in said[0].stderr
    tables = [(folder / f"{kind}table.csv").read_bytes() for kind in ("", "checked-", "redo-")]
    assert tables == [table(**CHOSEN)] * 3
    assert b"(superseded)" in tables[0]
    assert (folder / "redo-report.html").exists()
    for options in ({}, {"latest": True}):
        ours, theirs = (
            api.compare(db=db, **CHOSEN, **options) for db in (None, folder / "runs.db")
        )
        assert ours.to_csv() == theirs.to_csv()


def _has_failing_runs(words, folder):
    return words[0] == "run" and "mine.py" in (folder / words[1]).read_text()


def test_a_bundle_shows_nothing_of_other_runs_or_local_paths(study, either_engine):
    if either_engine != "runs.db":
        api.merge("runs.db")
    assert api.bundle("paper.zip", latest=True, **CHOSEN) == 22
    with zipfile.ZipFile("paper.zip") as archive:
        everything = b"\n".join(name.encode() + archive.read(name) for name in archive.namelist())
        archive.extractall("unpacked")
    for trace in (
        "secret",
        "harmony",
        "ROOMS = 5",
        study.parent.name,
        str(Path(api.__file__).parent),
    ):
        assert trace.encode() not in everything
    assert "holds the instances in full" in Path("unpacked/README.md").read_text()
    db = {"db": "unpacked/runs.db"}
    assert sorted(api.runs(**db).id) == list(range(1, 23))
    assert api.campaigns(**db).pending.tolist() == [0, 0]
    assert api.verify(**db).empty
    failed = api.runs(where="status = failed", **db).id[0]
    assert api.show(failed, **db)["error"].endswith("\nValueError")
    assert table(**db) == table(latest=True, **CHOSEN)


def test_a_bundle_says_what_its_runs_cannot_show(study):
    api.run("paper.toml", seeds=40, shard="1/240", jobs=1)
    Path("theirs.csv").write_text(Path("today.csv").read_text())
    api.import_runs("data/Büro 2.txt", ["theirs.csv"], algorithm="theirs", name="paper")
    said = osa("bundle", "-c", "paper", "--where", "penalty < 1e6").stderr
    readme = zipfile.ZipFile("bundle.zip").read("README.md").decode()
    for caution in ("paper is unfinished", "chosen by their results", "theirs were imported"):
        assert caution in said
        assert caution in readme
    assert "holds 2 instances in full" in said
    with pytest.raises(api.OsaError, match="no run matches"):
        api.bundle("none.zip", where="seed > 99")
    assert not Path("none.zip").exists()


@pytest.mark.parametrize("filters", [CHOSEN, {"where": "seed = 1 and instance != secret-site"}])
def test_the_reports_recipe_gives_the_reports_table(study, filters):
    api.report(**filters)
    page = Path("report.html").read_text()
    for path, text in re.findall(r'"path">(.*?)<.*?"campaign">(.*?)</pre>', page, re.DOTALL):
        Path(path).write_text(html.unescape(text), encoding="utf-8")
    (commands,) = re.findall(r'"commands">(.*?)</pre>', page, re.DOTALL)
    *making, last = [shlex.split(line)[1:] for line in html.unescape(commands).splitlines()]
    for words in making:
        osa(*words, status=int(filters is CHOSEN and _has_failing_runs(words, Path())))
    assert table(db=last[1].removeprefix("--db=")) == table(**filters)


def test_a_recipe_takes_edited_code_from_the_database(study):
    helper = study / "my code" / "helper.py"
    for text, unpacked in (("ROOMS = 0\n", 1), (helper.read_text(), 0)):
        helper.write_text(text)
        api.report(algorithm="mine", latest=True, instance="medium")
        assert Path("report.html").read_text().count("--source --output=code/mine-") == unpacked


def test_a_bundle_says_when_its_versions_are_marked_otherwise(study):
    Path("my code/helper.py").write_text("ROOMS = 5\n")
    api.run("paper.toml", name="back")
    with pytest.warns(api.OsaWarning, match="marks other versions as superseded"):
        api.bundle(campaign="paper", algorithm="mine", instance="medium")


def test_stored_code_is_shown_on_request_and_run_only_if_allowed(study):
    old = int(api.runs(where="superseded").id[0])
    assert api.show(old, source=True)["code"] == {"helper.py": "ROOMS = 5\n", "mine.py": MINE}
    assert "code" not in api.show(old)
    assert "# ==> helper.py <==\nROOMS = 5\n" in osa("show", old, "--source").stdout
    assert "not overwrite" in osa("show", old, "--source", "-o", "my code", status=2).stderr
    with pytest.raises(api.OsaError, match="built-in, so it has no code"):
        api.show(1, source=True)

    chosen = ("verify", "--replay", "--where", "superseded", "-j", 1)
    assert "replayed: 0." in osa(*chosen).stderr
    assert "replayed: 4." in osa(*chosen, "--allow-code").stderr

    with sqlite3.connect("runs.db") as connection:
        evil = b"open('ran', 'w')\n"
        connection.execute("UPDATE code_files SET content = ? WHERE path = 'helper.py'", [evil])
    faults = api.verify(replay=True, allow_code=True, where="superseded", jobs=1).fault
    assert faults.tolist() == ["the stored text of helper.py has been changed"]
    assert not Path("ran").exists()
    for refusing in (lambda: api.show(old, source=True), api.bundle):
        with pytest.raises(api.OsaError, match="stored text of mine has been changed"):
            refusing()


def test_deleting_runs_deletes_their_code(study):
    api.delete_runs(where="superseded", yes=True)
    with sqlite3.connect("runs.db") as connection:
        helpers = connection.execute("SELECT content FROM code_files WHERE path = 'helper.py'")
        assert helpers.fetchall() == [(b"ROOMS = 11\n",)]


def test_a_stored_path_cannot_lead_out_of_its_folder():
    assert all(map(stays_inside, ["a.py", "./solver", "lib/b.py", "a..b"]))
    outside = [
        "../a",
        "a/../../b",
        "/etc/a",
        "C:\\a",
        "C:a",
        "..\\a",
        "~/a",
        "\\\\host\\a",
        "",
        ".",
    ]
    assert not any(map(stays_inside, outside))
