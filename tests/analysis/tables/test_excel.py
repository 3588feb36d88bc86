"""Workbooks, read back by another library, and CSV for Excel."""

import zipfile
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import osa_runner as osa
from made_up import store
from osa_runner.analysis.tables import excel
from osa_runner.analysis.tables.export import export_rows
from osa_runner.store.columns import Column, RowSet

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")


def sheets(path):
    workbook = CalamineWorkbook.from_path(path)
    return {name: workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names}


def write(values, format="xlsx"):
    rows = RowSet([Column("a", str, "Anything.")], [{"a": value} for value in values])
    export_rows(rows, format, Path("t.xlsx"))


@pytest.mark.usefixtures("either_engine")
def test_a_workbook_has_typed_cells_a_frozen_heading_and_the_notes():
    store("a", [1.5, 2.5, None], "007", params={"x": 1})
    store("a", [4], "Büro", params={"x": 2})
    osa.export("t.xlsx", columns="instance,mean,std,runs,is_best,params,feasible_runs")
    found = sheets("t.xlsx")
    assert found["results"][1] == ["007", 2, pytest.approx(0.5**0.5), 3, True, '{"x": 1}', 2]
    assert found["results"][2][:3] == ["Büro", 4, ""]
    assert found["results"][1][4] is True
    assert [row[0] for row in found["notes"]] == ["kind", "note", "caution"]
    assert found["notes"][2][1].startswith("Failed runs")
    assert b'state="frozen"' in zipfile.ZipFile("t.xlsx").read("xl/worksheets/sheet1.xml")


def test_text_stays_text():
    texts = ["=1+1", "{=A1}", "mailto:a", "007", "1e5", "TRUE", " a ", "<r>&</r>", "_x0041_"]
    write(texts)
    assert sheets("t.xlsx") == {"results": [["a"], *([text] for text in texts)]}
    xml = zipfile.ZipFile("t.xlsx").read("xl/worksheets/sheet1.xml")
    assert b"<f" not in xml
    assert b"hyperlink" not in xml


def test_values_at_excels_limits_are_kept():
    write([10**15 - 1, "x" * 32_767])
    assert sheets("t.xlsx")["results"][1:] == [[10**15 - 1], ["x" * 32_767]]


@pytest.mark.parametrize("format", ["xlsx", "decimal-comma"])
@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([10**15], "15 digits"),
        (["x" * 32_768], "32,767 characters"),
        (["\N{OFFICE BUILDING}" * 16_384], "32,767 characters"),
        ([1, 2, 3], "at most 2 rows"),
    ],
    ids=["digits", "characters", "wide characters", "rows"],
)
def test_what_excel_would_change_is_refused_and_no_file_is_left(
    values, message, format, monkeypatch
):
    monkeypatch.setattr(excel, "MOST_ROWS", 2)
    with pytest.raises(osa.OsaError, match=message):
        write(values, format)
    assert not list(Path().iterdir())


def test_a_long_seed_can_be_left_out():
    store("a", [1], first_seed=2**53)
    with pytest.raises(osa.OsaError, match=f"the seed {2**53}"):
        osa.export("t.xlsx", per_run=True)
    assert osa.export("t.xlsx", per_run=True, columns="penalty") == 1


@pytest.mark.parametrize(
    ("dialect", "text"),
    [
        (None, "instance,penalty\n'=1,3.0\nBüro 1.5;a,2.5\n"),
        ("decimal-point", "\ufeffinstance,penalty\r\n'=1,3.0\r\nBüro 1.5;a,2.5\r\n"),
        ("decimal-comma", '\ufeffinstance;penalty\r\n\'=1;3,0\r\n"Büro 1.5;a";2,5\r\n'),
    ],
)
def test_the_bytes_of_csv(dialect, text):
    store("a", [2.5], "Büro 1.5;a")
    store("b", [3], "=1")
    osa.export("t.csv", per_run=True, columns="instance,penalty", excel=dialect)
    assert Path("t.csv").read_bytes() == text.encode()


@pytest.mark.parametrize(
    ("file", "dialect", "message"),
    [("t.json", "decimal-comma", "for a .csv file"), ("t.csv", "de", "decimal-comma or")],
)
def test_excel_is_for_csv_in_a_known_dialect(file, dialect, message):
    with pytest.raises(osa.OsaError, match=message):
        osa.export(file, excel=dialect)
