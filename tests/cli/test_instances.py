"""`osa instances`, as a user runs it."""

import re
from pathlib import Path

import pytest

from osa_runner.catalog.resolve import bundled
from osa_runner.formats.instance.reader import parse_instance
from support import ROOT, osa, osa_json

README = ROOT / "instances" / "README.md"


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("OSA_CACHE", str(tmp_path / "cache"))


def test_the_readmes_commands_make_the_bundled_instances():
    for command in re.findall(r"^    osa (.*)", README.read_text(), re.MULTILINE):
        osa(*command.split())
    made = {path.stem: path.read_text() for path in Path().glob("*.txt")}
    assert made == {name: path.read_text() for name, path in bundled().items() if path.is_file()}


def test_generate_prints_the_instance_alone_and_writes_the_planted_allocation():
    done = osa("instances", "generate", "--entities", 12, "-S", 1, "--planted", "planted.csv")
    assert parse_instance(done.stdout, "made").entities == 12
    assert "no room is resized" in done.stderr
    assert len(Path("planted.csv").read_text().splitlines()) == 13


@pytest.mark.slow
@pytest.mark.parametrize("flags", [["-S", 50], ["-o", "a.txt", "--planted", "./a.txt"]])
def test_generate_refuses_bad_flags_and_writes_nothing(flags):
    assert osa("instances", "generate", *flags, status=2).stdout == ""
    assert not Path("a.txt").exists()


def test_list_shows_the_bundled_instances_by_default():
    rows = osa_json("instances", "list")
    assert [(row["instance"], row["entities"], row["location"]) for row in rows] == [
        ("department", 25, "bundled"),
        ("medium", 150, "bundled"),
        ("small", 30, "bundled"),
        ("tight", 150, "bundled"),
    ]
    assert rows[3]["room_area"] < rows[3]["entity_area"]


@pytest.mark.slow
def test_list_shows_what_was_fetched(shared):
    osa("instances", "fetch", "--from", shared / "benchmarks")
    (row,) = osa_json("instances", "list", "nott1")
    assert (row["rooms"], row["hard"], row["soft"], row["location"]) == (131, 111, 161, "fetched")


@pytest.mark.slow
def test_check_goes_on_after_a_fault_and_exits_with_1():
    Path("bad.txt").write_text("not an instance")
    Path("stuck.txt").write_text(
        "NoOfEntities: 2\nNoOfRooms: 1\nNoOfConstraints: 1\n"
        "ENTITIES\n0 0 5\n1 0 5\nROOMS\n0 0 10 0\nCONSTRAINTS\n0 9 1 0 1\n"
    )
    lines = osa("instances", "check", ".", "small", status=1).stdout.splitlines()
    assert lines[0].startswith("bad.txt")
    assert lines[1] == "stuck.txt: infeasible"
    assert "only one floor" in lines[2]
    assert lines[3].endswith("small.txt: ok")
    osa("instances", "check", "small")
