"""`where` chooses the runs that Python would, and refuses all else in a few words."""

import operator
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sqlalchemy import event, update

import osa_runner as api
from made_up import store
from osa_runner.problem.constraints import Weights
from osa_runner.store import database, queries
from osa_runner.store.filters import Filters
from osa_runner.store.models import runs
from osa_runner.store.run_row import ListedRun
from osa_runner.store.view import open_view
from osa_runner.store.where.syntax import MAX_DEPTH, MAX_LENGTH, parse
from support import AWKWARD_NAME, osa, osa_json

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")

SIGNS = {"=": operator.eq, "==": operator.eq, "<": operator.lt, "<=": operator.le}
SIGNS |= {">": operator.gt, ">=": operator.ge}


@pytest.fixture
def stored(either_engine):
    """Ten runs, whose ids are 1 to 10 in this order."""
    store("walk", [100, 250.5, -90, None], params={"rate": 0.5, "init": "none"})
    store("walk", [300, 120], params={"rate": 2, "init": "best"}, weights=Weights(overuse=3))
    store("it's", [80, 400], AWKWARD_NAME, first_seed=2**53 - 1, time_limit=1.5)
    store("exact", [70.1, 75], params={"move_penalty": 4}, iteration_limit=None)
    changes = {
        1: {"finished_at": datetime(2026, 3, 30, 23, 59, 59), "iterations": 100},
        2: {"finished_at": datetime(2026, 3, 31, 0, 0, 0), "iterations": 40},
        3: {"finished_at": datetime(2026, 3, 31, 14, 5, 30)},
        4: {"finished_at": datetime(2026, 4, 1, 0, 0, 0)},
        9: {"lower_bound": 70.0},
        10: {"lower_bound": 75.0, "proof": "optimal"},
    }
    with database.writing(None) as connection, connection.begin():
        connection.execute(update(runs).values(finished_at=datetime(2027, 1, 1)))
        for run, values in changes.items():
            connection.execute(update(runs).where(runs.c.id == run).values(values))


def chosen(view, *where):
    return sorted(row.id for row in queries.run_fields(view, Filters(where=where)))


EXPECTED = {
    "penalty < 300 and seed >= 1": [2, 3, 6, 7, 10],
    "not penalty < 300": [4, 5, 8],
    "300 <= penalty": [5, 8],
    "100 < penalty <= 300": [2, 5, 6],
    "penalty = 250.5 OR seed == 3 AND Status = FAILED": [2, 4],
    "(penalty = 250.5 or seed == 3) and status = failed": [4],
    "seed < 0.5": [1, 5, 9],
    "seed = 9007199254740992": [8],
    "seed > 1e30 or seed > 99999999999999999999": [],
    "seed in (2, 3)": [3, 4],
    "seed not in (0, 1) and feasible": [7, 8],
    "not feasible": [3, 4],
    "feasible = no and status <> 'failed'": [3],
    "penalty is null": [4],
    "time_limit is not null": [7, 8],
    "iterations < iteration_limit": [2],
    "finished_at = 2026-03-31": [2, 3],
    "finished_at <= 2026-03-31": [1, 2, 3],
    "finished_at < 2026-03-31": [1],
    "finished_at > 2026-03-31 and finished_at < 2027-01-01": [4],
    "finished_at = '2026-03-31 14:05'": [3],
    "finished_at = 2026-03-31T14:05:30Z": [3],
    "finished_at = 2026-03-31T16:05:30+02:00": [3],
    "algorithm = 'it''s'": [7, 8],
    f'instance = "{AWKWARD_NAME}"': [7, 8],
    "instance != site": [7, 8],
    "algorithm = w*": [1, 2, 3, 4, 5, 6],
    "rate > 1": [5, 6],
    "params.rate = .5": [1, 2, 3, 4],
    "rate is null": [7, 8, 9, 10],
    "init = none": [1, 2, 3, 4],
    "weights.overuse = 3": [5, 6],
    "params.move_penalty = 4": [9, 10],
    "move_penalty = 4": [],
    "configuration = 'walk *rate=2*' or hard = 2": [3, 5, 6],
    "configuration = walk": [],
    "finished_at <= 9999-12-31 and seed = 3": [4],
    "optimal": [10],
    "optimal = false": [9],
    "proof != optimal and gap = 0.1": [9],
    "origin = built-in and label is null and not superseded and seed = 3": [4],
    "algorithm = 'x''; DROP TABLE runs; --'": [],
}


def test_conditions_choose_these_runs(stored):
    with open_view(None) as view:
        assert {where: chosen(view, where) for where in EXPECTED} == EXPECTED
        assert chosen(view, "seed = 0", "penalty > 80") == [1, 5]


def test_every_column_finds_a_run_by_the_value_that_it_prints(stored):
    names = ListedRun.__annotations__.keys() - {"params", "weights"}
    with open_view(None) as view:
        for run in osa_json("runs"):
            for name in names:
                value = run[name]
                text = f'"{value}"' if isinstance(value, str) else str(value)
                assert run["id"] in chosen(view, f"{name} = {text}"), (name, text)


def compared(name, sign, value):
    return (
        f"{name} {sign} {value}",
        lambda run: run[name] is not None and SIGNS[sign](run[name], value),
    )


def joined(word, first, second):
    combine = all if word == "and" else any
    return f"({first[0]} {word} {second[0]})", lambda run: combine([first[1](run), second[1](run)])


CONDITIONS = st.recursive(
    st.builds(
        compared,
        st.sampled_from(["penalty", "seed", "first_feasible_iteration", "time_limit", "gap"]),
        st.sampled_from(list(SIGNS)),
        st.sampled_from([0, 0.1, 1, 1.5, 10, 100, 250.5]),
    ),
    lambda parts: (
        st.builds(joined, st.sampled_from(["and", "or"]), parts, parts)
        | parts.map(lambda part: (f"not {part[0]}", lambda run: not part[1](run)))
    ),
    max_leaves=5,
)


def test_any_condition_agrees_with_python(stored):
    with open_view(None) as view:
        every = [queries.run_row(view, row) for row in queries.run_fields(view, Filters())]

        @settings(max_examples=60)
        @given(CONDITIONS)
        def check(condition):
            text, holds = condition
            assert chosen(view, text) == sorted(run["id"] for run in every if holds(run))

        check()


def test_the_largest_conditions_work_on_both_engines(stored):
    nested = "gap != 1 and time_limit != 2"
    for level in range(MAX_DEPTH):
        nested = f"seed != 77 {'and' if level % 2 else 'or'} ({nested})"
    long = "id=1" + " or id=1" * ((MAX_LENGTH - 4) // 8)
    listed = f"id in (1{',1' * ((MAX_LENGTH - 9) // 2)})"
    with open_view(None) as view:
        assert len(chosen(view, nested)) == 10
        assert chosen(view, long) == chosen(view, listed) == [1]
    assert len(api.compare(where=nested, latest=True)) == 4


def test_no_text_of_a_condition_reaches_the_database(stored):
    sent = []
    with open_view(None) as view:
        event.listen(view.connection, "before_cursor_execute", lambda *call: sent.append(call[2:4]))
        chosen(view, "algorithm = 'marker' or host = marker or init = marker or penalty < 12345")
    assert "marker" not in str(sent)
    assert "12345" not in sent[-1][0]
    assert "12345" in str(sent[-1][1])


REFUSED = {
    "": "is empty",
    "penalti < 3": "character 1: there is no column 'penalti': did you mean 'penalty'",
    "penalty <": "character 10: expected a value, but found the end",
    "penalty": "expected =, !=, <, <=, > or >= after penalty",
    "penalty < cheap": "penalty is a number, and 'cheap' is not",
    "penalty < nan": "is a number",
    "penalty < 1e999": "is a number",
    "penalty < 2,5": "expected 'and', 'or' or the end, but found ','",
    "penalty < status": "cannot be compared",
    "penalty < null": "has no order",
    "algorithm > a": "has no order",
    "status = ok": "done or failed",
    "feasible = maybe": "true or false",
    "finished_at > 31/03/2026": "a time such as",
    "finished_at > 2026-02-30": "a time such as",
    "campaign = paper": "use `campaign`",
    "params = 3": "params.NAME",
    "params.rat = 3": "did you mean 'rate'",
    "'penalty' < 3": "no quotes",
    "1 = 1": "there is no column '1'",
    "seed = 1 && feasible": "write 'and'",
    "seed = 1; DROP TABLE runs": "';' means nothing",
    "__import__('os').system('true')": "but found '\\('",
    "algorithm = 'walk": "never closed",
    "(seed = 1": "or '\\)', but found the end",
    "seed = \0": "not printable",
    "(" * 13 + "feasible" + ")" * 13: "12 deep at most",
    "not " * 400 + "feasible": "12 deep at most",
    "feasible" + " " * MAX_LENGTH: "at most 2,000 characters",
}


def test_bad_conditions_are_refused_with_their_place():
    store("walk", [1], params={"rate": 1})
    for where, message in REFUSED.items():
        with pytest.raises(api.OsaError, match=message):
            api.runs(where=where)
    assert "--where, at character 1" in osa("compare", "--where", "x = 1", status=2).stderr


@given(st.text(st.sampled_from(list("()'\"=<!, \nand or not in is1-\ud800é")), max_size=30))
def test_any_text_is_parsed_or_refused(text):
    try:
        assert parse(text)
    except api.OsaError as error:
        assert "`where`" in str(error)


def test_a_comparison_says_when_runs_were_chosen_by_their_results():
    store("walk", [1, 2, 3])
    assert not api.compare(where="seed < 2").attrs["notes"]
    with pytest.warns(api.OsaWarning, match="chosen by their results"):
        assert api.compare(where="penalty < 3")["mean"].item() == 1.5


def test_a_column_that_is_named_like_a_setting_is_warned_of():
    store("walk", [1], params={"move_penalty": 1, "start": 5})
    store("walk", [2], params={"move_penalty": 5, "start": 5})
    for name in ("move_penalty", "start"):
        with pytest.warns(api.OsaWarning, match=f"write params.{name}"):
            assert api.runs(where=f"{name} = 5").empty
    assert api.runs(where="params.move_penalty = 5 and params.start = 5").penalty.tolist() == [2]
    with pytest.warns(api.OsaWarning, match="only exact always"):
        api.runs(where="gap < 5")
