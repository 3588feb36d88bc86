"""Opening and decoding input files."""

import codecs
from pathlib import Path

import pytest

from osa_runner.errors import InputError, OsaWarning
from osa_runner.formats.text import read_text
from osa_runner.problem.limits import MAX_FILE_BYTES

pytestmark = pytest.mark.filterwarnings("error")

TEXT = "name = 'Büro €'\nseeds = 20\n"


def read(data):
    path = Path("mön fichier.txt")
    path.write_bytes(data)
    return read_text(path)


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_is_read_with_or_without_a_mark(encoding, mark):
    assert read((mark + TEXT).encode(encoding)) == TEXT


def test_a_legacy_code_page_is_a_guess_and_says_so():
    with pytest.warns(OsaWarning, match="Windows-1252"):
        assert read(TEXT.encode("cp1252")) == TEXT


@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n", "\x85", "\u2028"])
def test_every_line_end_becomes_a_line_feed(end):
    assert read(TEXT.replace("\n", end).encode() + b"\x1a") == TEXT


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\x03\x04rest", "Excel"),
        (b"{\\rtf1 0 1}", "rich text"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "binary"),
        (TEXT.encode() + bytes(3), "binary or damaged"),
        (TEXT.encode("utf-16")[:-1], "line 2: damaged or cut-off UTF-16"),
        (codecs.BOM_UTF8 + b"a\nb\n\xe9\n", "line 3: damaged or cut-off UTF-8"),
    ],
)
def test_what_is_not_text_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


@pytest.mark.parametrize(
    ("name", "cause"), [("absent", "no such file"), (".", "folder"), ("x" * 5000, "cannot be read")]
)
def test_a_path_that_cannot_be_opened_is_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        read_text(Path(name))


def test_a_file_past_the_size_limit_is_refused():
    with Path("big").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit"):
        read_text(Path("big"))


@pytest.mark.skipif(not Path("/dev/zero").exists(), reason="needs /dev/zero")
def test_an_endless_device_is_read_only_up_to_the_limit():
    with pytest.raises(InputError, match="limit"):
        read_text(Path("/dev/zero"))


def test_a_stray_byte_in_utf8_spoils_no_other_letter():
    Path("mixed.txt").write_bytes("Jos\xe9 N\xfa\xf1ez\n".encode() + b"Zo\xeb\n")
    with pytest.warns(OsaWarning, match="line 2: not UTF-8"):
        assert read_text(Path("mixed.txt")) == "Jos\xe9 N\xfa\xf1ez\nZo\xeb\n"
