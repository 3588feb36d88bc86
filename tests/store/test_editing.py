"""Labels, notes, renaming and deleting."""

from pathlib import Path

import pytest

import osa_runner as api
from made_up import store
from osa_runner.services.edit_runs import delete_runs
from osa_runner.services.query import Filters, Query
from support import AWKWARD_NAME, osa, osa_json

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")


def shown():
    return api.compare().configuration.tolist()


def test_a_label_replaces_the_name_and_never_pools_runs(either_engine):
    store("anneal", [1], params={"hot": 1})
    store("anneal", [2], params={"hot": 2})
    store("tabu", [3])
    assert api.label_runs("Cold", params={"hot": 1}) == 1
    assert shown() == ["Cold", "anneal hot=2", "tabu"]
    assert api.runs(algorithm=["Cold", "t*"]).penalty.tolist() == [1, 3]
    assert api.label_runs(AWKWARD_NAME, algorithm="anneal") == 2
    assert shown() == [f"{AWKWARD_NAME} hot=1", f"{AWKWARD_NAME} hot=2", "tabu"]
    assert api.compare(wide=True).columns[1:].tolist() == shown()
    assert api.runs().configuration.tolist() == shown()
    assert api.compare(by="hot", algorithm="anneal").instance[0] == "site anneal"
    store("anneal", [9], params={"hot": 1})
    assert api.runs().penalty.tolist() == [1, 2, 3]  # It was taken for the stored run.
    api.label_runs(None)
    assert shown() == ["anneal hot=1", "anneal hot=2", "tabu"]


def test_a_label_that_would_mislead_is_refused_or_not_used():
    store("anneal", [1])
    store("tabu", [2])
    with pytest.raises(api.OsaError, match="one algorithm"):
        api.label_runs("Ours")
    with pytest.raises(api.OsaError, match="stands for runs of tabu"):
        api.label_runs("tabu", algorithm="anneal")
    with pytest.raises(api.OsaError, match="no run matches"):
        api.label_runs("Ours", algorithm="missing")
    api.label_runs("Ours", algorithm="anneal")
    store("walk", [3], db="other.db", label="Ours")
    api.merge("other.db")
    assert shown() == ["anneal", "tabu", "walk"]


def test_a_campaign_file_gives_labels_and_keeps_the_runs():
    settings = 'instances = ["small"]\nseeds = 1\n[[algorithms]]\nname = "allocate-rnd-rnd"\n'
    Path("paper.toml").write_text(settings)
    before = api.run("paper.toml")
    Path("paper.toml").write_text(f'{settings}label = "Random"\n')
    after = api.run("paper.toml")
    assert after.id.tolist() == before.id.tolist()
    assert after.configuration.tolist() == ["Random"]
    assert api.verify().empty


def test_notes_and_names_change_and_survive_a_merge(either_engine):
    store("a", [1], campaign="draft", planned=2)
    store("a", [2], first_seed=5, campaign="other")
    api.note_campaign("draft", f"{AWKWARD_NAME}\nfor the paper")
    with pytest.raises(api.OsaError, match="there is a campaign 'other' already"):
        api.rename_campaign("draft", "other")
    with pytest.raises(api.OsaError, match="did you mean 'draft'"):
        api.rename_campaign("drafts", "paper")
    api.rename_campaign("draft", "paper")
    row = api.campaigns().iloc[0]
    assert (row["name"], row.pending, row.note) == ("paper", 1, f"{AWKWARD_NAME}\nfor the paper")
    api.report(campaign="paper")
    assert "&lt;img src=x" in Path("report.html").read_text()

    store("a", [1], campaign="paper", db="theirs.db")
    api.note_campaign("paper", "theirs", db="theirs.db")
    api.merge(["theirs.db", "theirs.db"])
    assert api.campaigns().note[0] == f"{AWKWARD_NAME}\nfor the paper\ntheirs"
    api.note_campaign("paper", None)
    assert api.campaigns().note.isna().all()


def test_deleting_needs_a_filter_and_a_yes(either_engine):
    store("a", [1, 2, None], planned=3)
    store("b", [4], planned=2)
    with pytest.raises(api.OsaError, match="with a filter"):
        api.delete_runs(yes=True)
    with pytest.raises(api.OsaError, match="would delete 1 run;"):
        api.delete_runs(where="status = failed")
    assert len(api.runs()) == 4
    assert api.delete_runs(where="status = failed", yes=True) == 1
    assert api.campaigns().pending.item() == 2  # A cell that keeps some runs lacks the others.
    assert api.delete_runs(algorithm="b", yes=True) == 1
    assert api.campaigns().pending.item() == 1  # One that keeps none is no longer planned.
    assert api.runs().penalty.tolist() == [1, 2]
    assert api.delete_campaign("made-up", yes=True) == 2
    assert api.campaigns().empty


def test_deleting_drops_a_plan_that_has_no_runs_yet():
    store("a", [1], planned=1)
    store("slow", [], planned=9)
    assert api.delete_runs(algorithm="slow", yes=True) == 0
    assert api.campaigns().pending.item() == 0


def test_shared_runs_only_leave_the_named_campaign(either_engine):
    store("a", [1, 2], campaign="first")
    store("a", [1], campaign="second")
    assert api.delete_runs(campaign="first", yes=True) == 1
    assert api.campaigns().runs.tolist() == [0, 1]
    assert api.delete_runs(algorithm="a", yes=True) == 1


def test_a_run_that_arrives_during_the_question_stays():
    store("a", [1])

    def confirm(deletion):
        store("a", [2], first_seed=1)
        return deletion.runs == {"a": 1}

    assert delete_runs(Query(filters=Filters(algorithm=["a"])), confirm) == 1
    assert api.runs().penalty.tolist() == [2]


@pytest.mark.slow
def test_the_commands():
    store("a", [1, 2])
    osa("runs", "label", "Ours", "-a", "a")
    osa("campaigns", "note", "made-up", "For the paper")
    osa("campaigns", "rename", "made-up", "paper")
    assert "paper: For the paper" in osa("campaigns").stdout
    osa("runs", "--where", "seed = 1", "delete", "-a", "a", "--yes", status=2)
    assert "1 of Ours" in osa("runs", "delete", "--where", "seed = 1", input="n\n", status=1).stderr
    assert len(osa_json("runs")) == 2
    osa("runs", "delete", "--where", "seed = 1", input="y\n")
    assert osa_json("runs", "--columns", "seed,label") == [{"seed": 0, "label": "Ours"}]
