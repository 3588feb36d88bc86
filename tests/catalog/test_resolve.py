"""What a pattern means."""

import subprocess
import sys
from pathlib import Path

import pytest

from osa_runner.catalog.resolve import available, bundled, find_files, resolve, resolve_one
from osa_runner.errors import OsaError, OsaWarning

pytestmark = pytest.mark.filterwarnings("error::osa_runner.errors.OsaWarning")


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("OSA_CACHE", str(tmp_path / ".cache"))


def put(*names, text=None):
    """Write files, by default copies of a bundled instance."""
    for path in map(Path, names):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text or bundled()["small"].read_text())
    return list(map(Path, names))


def as_fetched(*names):
    return [path.resolve() for path in put(*(f".cache/instances/{name}.txt" for name in names))]


def test_bundled_and_fetched_names_work_in_an_empty_folder():
    as_fetched("nott1")
    assert list(available()) == ["department", "medium", "small", "tight", "nott1"]
    assert [found.name for found in resolve(["nott1", "ti*"])] == ["nott1", "tight"]


def test_a_folder_gives_its_instance_files_at_any_depth_in_order():
    wanted = put("d/A.TXT", "d/b.txt", "d/sub/a.txt")
    put("d/.x.txt", "d/.git/y.txt", "d/ReadMe.txt", "d/LICENSE.txt", "d/runs.csv", text="words")
    assert find_files(["d"]) == find_files(["d/*"]) == wanted


@pytest.mark.parametrize(
    ("pattern", "name"),
    [("d", "d/b.dat"), ("d", "d/sub/b"), ("d", "d/licence-office.txt"), ("d/*", "d/copying.txt")],
)
def test_an_instance_that_is_left_out_for_its_name_gets_a_warning(pattern, name):
    wanted, other = put("d/a.txt", name)
    with pytest.warns(OsaWarning, match=f"looks like an instance: {name};"):
        assert find_files([pattern]) == [wanted]
    assert find_files([name]) == [other]


def test_a_readme_that_describes_the_format_gets_no_warning():
    wanted = put("d/a.txt")
    put("d/readme.txt", text="NoOfEntities: the count\n\nENTITIES\nid group area\n")
    assert find_files(["d"]) == wanted


def test_a_link_to_a_folder_of_other_instances_gets_a_warning():
    wanted, _ = put("d/a.txt", "elsewhere/b.txt")
    Path("d/itself").symlink_to(".")
    Path("d/more").symlink_to("../elsewhere")
    with pytest.warns(OsaWarning, match="d/more is left out") as seen:
        assert find_files(["d"]) == [wanted]
    assert len(seen) == 1


def test_the_public_folder_gives_all_its_instances(shared):
    assert len(find_files([str(shared / "benchmarks")])) == 77


def test_order_follows_the_patterns_and_a_file_comes_once():
    a, b = put("a.txt", "b.txt")
    assert find_files(["b.txt", "*.txt", str(a.resolve()), "."]) == [b, a]


def test_a_path_that_exists_is_not_read_as_a_glob():
    odd, _, inner = put("é [1].txt", "é 1.txt", "sets [v2]/a.txt")
    assert find_files(["é [1].txt", "sets [v2]/*.txt"]) == [odd, inner]


def test_a_glob_finds_instances_with_other_suffixes():
    files = put("d/a.dat", "d/b")
    assert find_files(["d/*"]) == files


def test_paths_start_at_the_base_or_at_home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    a, b = (path.resolve() for path in put("base[1]/a.txt", "home/b.txt"))
    assert find_files(["*.txt", "~/b*"], a.parent) == [a, b]


def test_unrelated_files_and_folders_hide_no_name():
    wanted = as_fetched("nott1", "nott1b")
    put("nott1/report.txt", "nott1b.csv", text="entities  rooms\n0 1\n")
    assert find_files(["nott1", "nott1b*"]) == wanted


def test_instance_files_here_win_over_a_name_but_not_silently():
    mine = put("small/a.txt")
    with pytest.warns(OsaWarning, match="files here"):
        assert find_files(["small"]) == mine
    assert find_files(["./small"]) == mine


def test_a_copy_of_the_named_instance_needs_no_warning():
    copy = put("small.txt")
    assert find_files(["sm*"]) == copy


def test_a_glob_that_is_only_partly_fetched_warns():
    wanted = as_fetched("nott1")
    with pytest.warns(OsaWarning, match="osa instances fetch"):
        assert find_files(["nott*"]) == wanted


@pytest.mark.parametrize(
    ("pattern", "advice"),
    [
        ("smal", "did you mean 'small'"),
        ("Nott1.txt", "did you mean 'nott1'"),
        ("data/mine", "did you mean 'data/mine.txt'"),
        ("nott1", "osa instances fetch"),
        ("p0*", "osa instances fetch"),
        ("empty", "holds no instance files"),
        ("nowhere/*.txt", "no folder nowhere"),
        ("", "neither the name nor the path"),
        ("x" * 5000, "cannot read|no instance matches"),
    ],
    ids=lambda text: text[:20],
)
def test_a_pattern_that_matches_nothing_gets_advice(pattern, advice):
    put("data/mine.txt")
    put("p0.csv", "empty/notes.md", text="words")
    with pytest.raises(OsaError, match=advice):
        find_files([pattern])


def test_resolve_one_refuses_several():
    put("d/a.txt", "d/b.txt")
    assert resolve_one("d/a*").name == "a"
    with pytest.raises(OsaError, match="matches 2 instances"):
        resolve_one("d")


def test_naming_an_instance_does_not_load_pooch():
    code = "import sys, osa_runner.catalog.resolve; sys.exit('pooch' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
