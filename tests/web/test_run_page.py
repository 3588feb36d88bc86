"""The page of one run."""

import io
import re
import zipfile
from pathlib import Path

import pytest

import osa_runner as api
from made_up import store
from osa_runner.web.front_chart import front_chart
from pages import text_of
from support import AWKWARD_NAME


@pytest.fixture
def front():
    run = api.solve("department", "pareto", iterations=300_000)
    assert len(run["front"]) > 2
    return run["front"]


def test_it_shows_the_score_the_trace_and_every_room(client):
    api.run(instances="small", algorithms="saa-rnd-rnd", seeds=1, name=AWKWARD_NAME)
    run, answer = api.show(1), client.get("/runs/1")
    text = text_of(answer)
    assert f"Penalty {run['penalty']:g} Space penalty {run['space_penalty']:g} " in text
    assert f"Best iteration {run['best_feasible_iteration']:,} " in text
    assert all(f" {point['iteration']} " in text for point in run["trace"])
    assert answer.text.count('class="chip ') == len(run["entities"])
    assert AWKWARD_NAME in text
    assert "<img src=x" not in answer.text


def test_a_failed_run_shows_its_error_and_has_no_plan(client):
    store("one", [None])
    text = text_of(client.get("/runs/1"))
    assert "it broke" in text
    assert "Edit this plan" not in text
    assert "has no allocation" in text_of(client.get("/runs/1/plan.csv"), 400)


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("/runs/2", "There is no run 2; osa runs lists the ids"),
        (f"/runs/{10**30}", "There is no run"),
        pytest.param("/runs/" + "9" * 5000, "run_id", id="thousands of digits"),
        ("/runs/1", "Run 1 is damaged"),
        ("/runs/1?point=1", "has no front"),
        ("/runs/1?point=first", "should be a valid integer"),
    ],
)
def test_what_cannot_be_shown_gets_a_message(client, path, message):
    store("one", [1])  # It has no allocation.
    assert message in text_of(client.get(path), 400)


def test_each_point_of_a_front_opens_its_own_plan(client, front):
    links = set(re.findall(r'href="(/runs/1\?point=\d+)"', client.get("/runs/1").text))
    assert links == {f"/runs/1?point={point['point']}" for point in front}
    for point in (front[0], front[-1]):
        query = {"point": point["point"]}
        text = text_of(client.get("/runs/1", params=query))
        assert f"Penalty {point['penalty']:g} Space penalty {point['space_penalty']:g} " in text
        assert f"The penalty is {point['penalty']:g}." in text
        Path("point.csv").write_bytes(client.get("/runs/1/plan.csv", params=query).content)
        assert api.evaluate("department", "point.csv")["soft_penalty"] == point["soft_penalty"]


def test_the_chart_places_points_by_their_axes():
    pairs = [(10, 40), (15, 20), (30, 0)]
    chart = front_chart(
        [
            {"point": number, "space_penalty": space, "soft_penalty": soft, "moved": None}
            for number, (space, soft) in enumerate(pairs, 1)
        ]
    )
    across, up = ({tick.label: tick.place for tick in axis.ticks} for axis in (chart.x, chart.y))
    assert [(dot.x, dot.y) for dot in chart.dots] == [
        (across[str(x)], up[str(y)]) for x, y in pairs
    ]
    assert chart.dots[1].label == "space penalty 15, soft penalty 20"


def test_a_reorganisation_of_one_point_has_a_chart():
    chart = front_chart([{"point": 1, "moved": 0, "penalty_without_moves": 7.5}])
    assert chart.dots[0].label == "moves 0, space + soft penalty 7.5"
    assert 0 < chart.dots[0].y < 100


def test_the_workbook_scores_as_the_run_does_and_names_no_folder(client):
    run = api.solve("department", "saa-rnd-rnd", iterations=500)
    content = client.get("/runs/1/plan.xlsx").content
    Path("plan.xlsx").write_bytes(content)
    assert api.evaluate("department", "plan.xlsx")["penalty"] == run["penalty"]
    with zipfile.ZipFile(io.BytesIO(content)) as parts:
        assert b"osa evaluate INSTANCE run-1.xlsx" in b"".join(map(parts.read, parts.namelist()))
