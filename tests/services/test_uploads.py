"""Files that a browser has sent."""

import tempfile
from pathlib import Path

import pytest

from osa_runner.catalog.resolve import resolve_one
from osa_runner.errors import OsaError, collected_warnings
from osa_runner.services import uploads
from osa_runner.services.uploads import Uploads
from support import ROOT

SMALL = (ROOT / "instances" / "small.txt").read_bytes()
TABLES = [(file.name, file.read_bytes()) for file in (ROOT / "instances/department").glob("*.csv")]


@pytest.fixture(autouse=True)
def _nothing_is_left_behind(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    yield
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("name", ["site.txt", "../site.txt", "/a/b/site.txt", r"C:\a\site.txt"])
def test_only_the_last_part_of_a_name_is_used(name):
    kept = Uploads()
    upload = kept.add([(name, SMALL)])
    assert (upload.name, upload.instance.name) == ("site.txt", "site")
    assert kept.get(upload.key).instance.digest == resolve_one("small").digest


def test_csv_files_are_one_building():
    assert Uploads().add(TABLES).instance.digest == resolve_one("department").digest


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ([], "choose a file first"),
        ([("..", SMALL)], "choose a file first"),
        ([("a.txt", SMALL), ("b.txt", SMALL)], "choose one file"),
        ([("people.csv", b""), ("PEOPLE.csv", b"")], "the same name"),
        ([("é" * 200, SMALL)], "too long"),
        ([("cut.txt", SMALL[:200])], r"^cut\.txt"),
        ([("plan.xlsx", b"no workbook")], r"^plan\.xlsx"),
    ],
)
def test_a_fault_names_the_file_as_its_user_does(files, message, tmp_path):
    with pytest.raises(OsaError, match=message) as caught:
        Uploads().add(files)
    assert str(tmp_path) not in str(caught.value)


def test_warnings_are_issued_and_kept_without_the_servers_folder():
    files = [
        ("people.csv", b"name,area,shoe size\nLecturer 1,10,42\n"),
        ("rooms.csv", b"name,floor,area\nR1,1,12\n"),
    ]
    with collected_warnings() as issued:
        upload = Uploads().add(files)
    assert issued == list(upload.warnings)
    assert issued[0].startswith("building")


def test_the_oldest_upload_is_forgotten(monkeypatch):
    monkeypatch.setattr(uploads, "MAX_UPLOADS", 2)
    kept = Uploads()
    first, second, _ = (kept.add([("a.txt", SMALL)]) for _ in range(3))
    assert kept.get(second.key) is second
    with pytest.raises(OsaError, match="send the file again"):
        kept.get(first.key)
