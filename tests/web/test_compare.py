"""The comparison and its figures."""

import html
import json
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from made_up import store
from made_up_fronts import store_fronts
from osa_runner.campaign.recipe import places
from osa_runner.services.browsing import comparison_page, gallery
from osa_runner.services.browsing.downloads import DownloadRequest, write_download
from pages import text_of
from support import AWKWARD_NAME, osa


@pytest.fixture
def runs():
    """The larger step is always 10 better. One run of `walk` is infeasible on each instance."""
    for number, instance in enumerate(["east", "north", "west"]):
        penalties = [100 * number + 20 + seed for seed in range(8)]
        store("climb", penalties, instance, params={"step": 1})
        store("climb", [penalty - 10 for penalty in penalties], instance, params={"step": 2})
        store("walk", [-1] + [penalty + 50 for penalty in penalties[1:]], instance)


def figures_of(response):
    """By name, the address of each figure on offer."""
    found = re.findall(r'data-figure="([^"]*)">.*?data-picture="([^"]*)"', response.text, re.S)
    return {name: html.unescape(address) for name, address in found}


def commands_of(response):
    texts = re.findall(r"<pre[^>]*>(.*?)</pre>", response.text, re.S)
    return [shlex.split(line)[1:] for text in texts for line in html.unescape(text).splitlines()]


@pytest.mark.parametrize("query", ["", "metric=gap&baseline=walk", "metric=seconds&feasible=yes"])
def test_the_page_has_every_row_and_note_of_its_commands(runs, client, query):
    response = client.get(f"/compare?{query}")
    text, commands = text_of(response), commands_of(response)[-2:]
    assert [words[0] for words in commands] == ["compare", "compare"]
    for words in commands:
        done = osa(*words, "--format", "markdown")
        rows = [
            line for line in done.stdout.splitlines() if re.match(r"\| (east|north|west)", line)
        ]
        assert len(rows) >= 3
        for row in rows:
            cells = " ".join(re.sub(r"[|*\\]", " ", row).split()[1:])
            assert cells in text
        for note in done.stderr.splitlines():
            assert note.removeprefix("Warning: ").removeprefix("warning: ") in text


def test_ranks_and_tests(runs, client):
    text = text_of(client.get("/compare?baseline=climb step=1"))
    assert "72 runs of 3 configurations on 3 instances." in text
    assert "mean rank 2.00 1.00 3.00 wins 0 3 0" in text
    assert "Friedman test over 3 rows: statistic 6.00, exact p = 0.0278." in text
    assert "east climb step=2 8 0 0 0.008 0.016 1.00 better" in text
    assert "climb step=2 3 0 0 1.00 walk 0 0 3 3.00" in text


def test_a_winner_without_the_best_mean_is_explained(client):
    store("climb", [20, 21, 22, 23])
    store("walk", [10, -1, -1, -1])
    response, rule = client.get("/compare"), "whose runs have the best average place wins"
    assert re.findall(r'class="number best">\W*([\d.]+)', response.text) == ["21.5"]
    assert rule in text_of(response)
    assert "a plain name need not mean the defaults" in text_of(response)
    assert rule not in text_of(client.get("/compare?feasible=yes"))
    assert rule not in text_of(client.get("/compare?metric=seconds"))


def test_several_campaigns_and_no_filter_lead_to_a_choice(runs, client):
    question = "Which campaign do you want to compare?"
    assert question not in text_of(client.get("/compare"))
    store("climb", [5], "south", campaign="a&b")
    response = client.get("/compare")
    assert question in text_of(response)
    assert re.findall(r'href="/compare\?campaign=([^"]*)"', response.text) == ["a%26b", "made-up"]
    assert question not in text_of(client.get("/compare?instance=east"))


def test_plain_notes_are_folded_and_cautions_are_not(client):
    for subset, instance in enumerate(["east", "west"]):
        store("climb", [1, 2], instance, params={"subset": subset})
        store("walk", [3, None], instance)
    page = client.get("/compare?baseline=walk").text
    (folded,) = re.findall(r'<details class="background">.*?</details>', page, re.S)
    assert re.findall("<li>(.*?):", folded) == ["subset differs by instance"]
    above, tests = page.split("Are the differences real?")
    assert "Failed runs, which count as not feasible: 2." in above
    assert (above.count("Too few seeds"), tests.count("Too few seeds")) == (0, 2)
    assert "Too few seeds" in text_of(client.get("/compare?algorithm=climb"))


def test_an_instance_that_has_no_gap_is_named(runs, client):
    store("climb", [0], "south", params={"step": 1})
    warnings = osa("compare", "--metric", "gap", "--format", "csv").stderr
    (caution,) = re.findall(r"[Ww]arning: (.*south.*)", warnings)
    assert caution in text_of(client.get("/compare"))


def test_a_baseline_that_the_filters_leave_out_costs_only_the_tests(runs, client):
    text = text_of(client.get("/compare?baseline=walk&algorithm=climb"))
    assert "The baseline 'walk' is not among the chosen runs" in text
    assert "mean rank 2.00 1.00" in text
    assert "Unknown metric 'gaps'" in text_of(client.get("/compare?metric=gaps"), 400)


def test_only_the_figures_and_metrics_that_apply_are_offered(runs, client):
    response = client.get("/compare?metric=gap")
    assert list(figures := figures_of(response)) == [
        *("distribution", "convergence", "time-to-target", "performance-profile", "anytime"),
        *("parameter-step", "components", "critical-difference"),
    ]
    assert figures["parameter-step"] == "/figures/parameter.png?by=step&metric=gap"
    assert figures["convergence"] == "/figures/convergence.png"
    assert "Hypervolume" not in response.text
    store_fronts("pareto", [[(1, 5), (2, 3)]], AWKWARD_NAME)
    response = client.get("/compare?algorithm=pareto&metric=hypervolume&reference=4,6")
    assert list(figures_of(response)) == [
        *("distribution", "convergence", "time-to-target", "components", "front")
    ]
    assert "pareto 1/1 7.0 7.0" in text_of(response)
    assert "<img src=x" not in response.text
    assert client.get("/compare?metric=penalty&reference=4,6").status_code == 200


def test_too_many_rows_instances_and_configurations_are_cut_down(runs, client, monkeypatch):
    monkeypatch.setattr(comparison_page, "MAX_ROWS", 4)
    monkeypatch.setattr(comparison_page, "MAX_COLUMNS", 2)
    monkeypatch.setattr(gallery, "MAX_PANELS", 2)
    monkeypatch.setattr(gallery, "MAX_CONFIGURATIONS", 2)
    response = client.get("/compare")
    text, figures = text_of(response), figures_of(response)
    assert "Only the first 4 of 9 rows are shown." in text
    assert "too many configurations to set side by side" in text
    assert "2 of the 3 instances" in text
    assert "critical-difference" not in figures
    assert figures["components"].endswith(
        "instance=east&instance=north&configuration=1&configuration=2"
    )
    assert "instance=west&conf" in figures_of(client.get("/compare?panel=west"))["components"]
    drawn = client.get(figures["distribution"].replace(".png", ".svg")).text
    names = {"east", "north", "west", "climb step=1", "climb step=2", "walk"}
    assert {name for name in names if f"<!-- {name} -->" not in drawn} == {"west", "walk"}


@pytest.mark.slow
def test_figures_are_those_of_the_command_even_when_asked_for_at_once(runs, client):
    addresses = [f"/figures/distribution.{suffix}?instance=east" for suffix in ("svg", "pdf")]
    with ThreadPoolExecutor(2) as pool:
        answers = list(pool.map(client.get, addresses))
    for answer, name in zip(answers, ["figure.svg", "figure.pdf"], strict=True):
        osa("plot", "distribution", "-i", "east", "-o", name)
        assert answer.content == Path(name).read_bytes()
        assert answer.headers["Content-Disposition"].startswith("attachment")

    def refusal(address):
        return text_of(client.get(address, headers={"X-Part": "1"}), 400)

    assert refusal("/figures/parameter.png?algorithm=walk") == (
        "No parameter takes more than one value in these runs"
    )
    assert refusal("/figures/front.png?run=999").startswith("There is no run 999")
    assert refusal("/figures/pie.png").startswith("Unknown plot 'pie'")
    assert client.get("/figures/front.exe").status_code == 400

    table = client.get("/exports/means.tex?metric=gap&baseline=walk")
    osa("export", "means.tex", "--wide", "--metric", "gap")
    assert table.content == Path("means.tex").read_bytes()
    table = client.get("/exports/comparison.csv?baseline=walk&instance=west")
    osa("export", "full.csv", "--baseline", "walk", "-i", "west")
    assert table.content == Path("full.csv").read_bytes()


@pytest.mark.slow
def test_a_figure_and_the_trace_of_one_run(client):
    osa("run", "-i", "small", "-a", "iia-rnd-rnd", "--seeds", 3)
    allocation = client.get("/figures/allocation.svg?run=2")
    assert json.loads(allocation.headers["X-Notes"]) == ["This is run 2."]
    assert "run-2-allocation.svg" in allocation.headers["Content-Disposition"]
    osa("plot", "convergence", "--where", "id = 2", "--no-caption", "-o", "one.png")
    assert client.get("/figures/convergence.png?run=2").content == Path("one.png").read_bytes()
    osa("export", "traces.csv", "--traces")
    assert client.get("/exports/traces.csv").content == Path("traces.csv").read_bytes()


@pytest.mark.slow
def test_a_report_reads_no_file_that_the_database_names(monkeypatch):
    Path("mine.py").write_text("def idle(run): pass")
    Path("sites").mkdir()
    osa("instances", "generate", "--entities", 20, "--rooms", 10, "-o", "sites/own.txt")
    osa("run", "-i", "sites", "-a", "mine.py:idle", "--seeds", 1)
    monkeypatch.delattr(places, "unchanged_files")
    monkeypatch.delattr(places, "_suffix_on_disk")
    write_download(DownloadRequest(content="report", file=Path("report.html")))
    report = Path("report.html").read_text(encoding="utf-8")
    assert "sites/own.txt" in report
    assert "osa show 1 --source" in report


def test_the_server_itself_loads_neither_matplotlib_nor_numba():
    script = (
        "import sys, osa_runner.web.app, osa_runner.services.browsing.comparison_page;"
        "sys.exit(bool({'matplotlib', 'numba'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
