"""The list of runs: its filters, order, pages and exports."""

import csv
import html
import io
import json
import re
import shlex
import tempfile
from pathlib import Path

import pyarrow.parquet
import pytest
from python_calamine import CalamineWorkbook

from made_up import store
from made_up_fronts import store_fronts
from osa_runner.web.rendering import runs_address
from pages import check_page, text_of
from support import AWKWARD_NAME, osa, osa_json


def ids_of(response):
    assert response.status_code == 200, response.text
    return [int(run) for run in re.findall(r'<a href="/runs/(\d+)">', response.text)]


def link(response, text):
    found = re.search(rf'href="([^"]*)">{text}</a>', response.text)
    return found and html.unescape(found[1])


def ids_of_its_command(response):
    (command,) = re.findall(r"<pre[^>]*>(.*)</pre>", response.text)
    return [run["id"] for run in osa_json(*shlex.split(html.unescape(command))[1:])]


@pytest.fixture
def runs():
    """Runs 1 to 60 and 61 to 120 have many ties. 121 is infeasible, and 122 has failed."""
    store("climb", [seed % 7 for seed in range(60)], "north", params={"step": 1}, campaign="a")
    store("climb", [seed % 5 for seed in range(60)], "north", params={"step": 2}, campaign="a")
    store("walk", [-1, None, 30], "annex", campaign="b")


def test_no_runs_is_a_page_that_says_what_to_do(client):
    for _ in range(2):
        for path in ("/runs", "/compare"):
            assert "There are no runs yet" in text_of(client.get(path))
        store("climb", [], planned=5)


def test_rows_tell_configurations_and_results_apart(runs, client):
    text = text_of(client.get("/runs"))
    assert "1 to 50 of 123 runs" in text
    assert "121 annex walk 0 1 2 hard broken - - 0.500 122 annex walk 1 failed failed" in text
    assert "1 north climb step=1 0 0 feasible 0 - 0.500" in text
    assert "First feasible at iteration Best found at iteration" in text
    assert "a plain name need not mean the defaults" in text
    assert "Campaign All b a Apply Instance All annex north Apply" in text
    assert "Algorithm All climb walk Apply Parameter Any step=1 step=2 Apply" in text


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("campaign=b", [121, 122, 123]),
        ("instance=an*&feasible=no", [121, 122]),
        ("algorithm=walk&algorithm=climb&where=seed = 2&feasible=yes", [123, 3, 63]),
        ("param=step=2&where=seed < 3&where=seed > 0&latest=yes&sort=-seed", [63, 62]),
        ("best=yes&where=&feasible=", [123, 1]),
    ],
)
def test_the_page_and_its_command_list_the_same_runs(runs, client, query, expected):
    response = client.get(f"/runs?{query}")
    assert ids_of(response) == ids_of_its_command(response) == expected


def test_the_command_takes_values_that_begin_with_a_dash(runs, client):
    store("--best", [1, 2], "-i", campaign="-c")
    response = client.get("/runs?campaign=-c&instance=-i&algorithm=--best&sort=-penalty")
    assert ids_of(response) == ids_of_its_command(response) == [125, 124]


def test_turning_pages_loses_and_repeats_no_run_even_while_more_are_stored(runs, client):
    expected = [run["id"] for run in osa_json("runs", "--sort", "penalty")]
    seen, address = [], link(client.get("/runs"), "Penalty")
    while address:
        response = client.get(address)
        seen, address = seen + ids_of(response), link(response, "Next")
        store("late", [0], first_seed=len(seen))
    assert seen == expected
    assert "101 to 123 of 123 runs" in text_of(response)
    assert "of 126 runs" in text_of(client.get(link(response, "Start again with them")))
    assert link(response, "Penalty") == "/runs?sort=-penalty#list"
    assert ids_of(client.get(link(response, "First"))) == expected[:50]
    for page, place in ((10**30, "Page 3 of 3"), (-4, "Page 1 of 3")):
        assert place in text_of(client.get(f"/runs?page={page}"))


def test_a_linked_name_chooses_only_itself(client):
    names = ["a*", "a,b", "a", "A", "[a]", "a'\"=", AWKWARD_NAME]
    for name in names:
        store(name, [1], name, campaign=name, params={"Mode": name, "mode": name})
    for run, name in enumerate(names, 1):
        for key in ("campaign", "instance", "algorithm"):
            assert ids_of(client.get(runs_address(**{key: name}))) == [run]
        response = client.get(runs_address(params={"Mode": name, "mode": name}))
        assert ids_of(response) == [run]
        if name in ("a,b", "a'\"="):
            assert ids_of_its_command(response) == [run]
    assert "<img src=x" not in response.text
    assert f'value="mode={html.escape(AWKWARD_NAME)}" checked' in response.text


@pytest.mark.parametrize("path", ["/runs", "/compare"])
@pytest.mark.parametrize(
    ("query", "fault"),
    [
        ("where=penlty < 3", "The condition, at character 1: there is no column 'penlty': did"),
        ("param=step", "A parameter is chosen as NAME=VALUE, not as 'step'"),
        ("feasible=maybe", "is yes or no, not 'maybe'"),
    ],
)
def test_a_bad_filter_is_shown_in_its_form(runs, client, path, query, fault):
    response = client.get(f"{path}?instance=annex&{query}")
    assert fault in text_of(response, 400)
    assert 'value="annex" checked' in response.text
    assert ('value="penlty &lt; 3"' in response.text) == query.startswith("where")


def test_a_bad_order_is_left_out_of_the_form(runs, client):
    response = client.get("/runs?sort=pnalty")
    assert "Cannot sort by 'pnalty': did you mean 'penalty'?" in text_of(response, 400)
    assert 'name="sort"' not in response.text


@pytest.mark.parametrize("path", ["/runs", "/compare"])
def test_no_match_says_what_to_do(runs, client, path):
    text = text_of(client.get(f"{path}?instance=nort"))
    assert "no stored instance matches 'nort': did you mean 'north'?" in text
    assert "No run matches A run must pass every filter above." in text


def test_exports_hold_every_match_in_the_order_shown(runs, open_client, tmp_path, monkeypatch):
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    monkeypatch.setattr(tempfile, "tempdir", None)
    client = open_client(read_only=True)
    page = client.get("/runs?campaign=a&sort=-penalty&page=2")
    expected = ids_of_its_command(page)
    assert len(expected) == 120

    def exported(format):
        return client.get(link(page, format)).raise_for_status().content

    rows = csv.DictReader(io.StringIO(exported("CSV").decode()))
    assert [int(row["id"]) for row in rows] == expected
    assert [row["id"] for row in json.loads(exported("JSON"))] == expected
    assert pyarrow.parquet.read_table(io.BytesIO(exported("Parquet")))["id"].to_pylist() == expected
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(exported("Excel"))).get_sheet_by_index(0)
    assert [row[0] for row in sheet.to_python()[1:]] == expected
    assert [row["id"] for row in client.get("/exports/runs.json?best=yes").json()] == [123, 1]

    assert "/exports/fronts" not in page.text
    store_fronts("pareto", [[(1, 5), (2, 3)]])
    assert "/exports/fronts.csv" in client.get("/runs").text
    refusal = text_of(client.get("/exports/fronts.csv?campaign=a"), 400)
    assert "No run that matches has a point of a front, so fronts.csv was not written" in refusal
    refusal = text_of(client.get("/exports/traces.xlsx?campaign=b"), 400)
    assert "Nothing matches, so traces.xlsx was not written" in refusal
    assert client.get("/exports/runs.db").status_code == 404
    assert list(Path(temporary).iterdir()) == []


@pytest.mark.slow
def test_the_exported_fronts_have_every_point(client):
    osa("run", "-i", "department", "-a", "pareto", "--seeds", 1, "--iterations", 50_000)
    (address,) = re.findall(r'href="(/exports/fronts\.csv[^"]*)"', client.get("/runs").text)
    exported = client.get(address).raise_for_status()
    penalties = [float(point["penalty"]) for point in csv.DictReader(io.StringIO(exported.text))]
    assert len(penalties) > 1
    assert penalties == [point["penalty"] for point in osa_json("show", 1)["front"]]
    osa("export", "fronts.csv", "--fronts")
    assert exported.content == Path("fronts.csv").read_bytes()


@pytest.mark.browser
@pytest.mark.slow
def test_filtering_and_comparing_in_a_browser(runs, page):
    page.goto("/runs")
    page.locator(".picker summary").nth(1).press("Enter")
    page.get_by_label("north", exact=True).check()
    check_page(page)
    page.keyboard.press("Escape")
    page.get_by_label("Condition").fill("seed < 30")
    page.keyboard.press("Enter")
    page.wait_for_url("/runs?instance=north&where=seed+%3C+30")
    page.get_by_role("navigation", name="Pages", exact=True).get_by_text("Compare").click()
    page.get_by_text("60 runs of 2 configurations on 1 instance.").wait_for()
    page.get_by_alt_text("A box plot").wait_for()
    page.get_by_label("Effect of step").check()
    page.get_by_alt_text("for each value of step").wait_for()
    page.get_by_label("Test against").select_option("climb step=1")
    page.locator(".rest").get_by_role("button", name="Apply").click()
    page.get_by_role("heading", name="Penalty against climb step=1").wait_for()
    page.get_by_alt_text("for each value of step").wait_for()
    check_page(page)


@pytest.mark.usefixtures("runs")
def test_the_export_and_the_command_leave_out_the_runs_that_the_list_does(client):
    page = client.get("/runs", params={"upto": 70, "page": 2})
    assert "Export 70 runs" in text_of(page)
    (address, *_) = re.findall(r'href="(/exports/runs\.csv[^"]*)"', page.text)
    exported = csv.DictReader(io.StringIO(client.get(html.unescape(address)).text))
    assert [int(row["id"]) for row in exported] == ids_of_its_command(page) == list(range(1, 71))
