"""The page that composes and starts a campaign, and the texts that it gives to copy."""

import html
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest

import osa_runner
from osa_runner.catalog import resolve
from osa_runner.services.start import instances
from osa_runner.solvers import registry
from pages import check_page, text_of
from support import OSA, ROOT, wait_until

AWKWARD = "-it's \"<b>$(touch ran)`id` \\n {0} [é😀]*"
FAMILY = {"a1": "dissertation", "a1.init": "allocate-rnd-bestrnd", "a1.moves": "rnd"}
FORM = {"instance": "small", **FAMILY, "a1.search": "iia", "seeds": "2", "iterations": "50"}
SMALL = (ROOT / "instances" / "small.txt").read_bytes()
TIGHT = (ROOT / "instances" / "tight.txt").read_bytes()
OWN = SMALL.replace(b"ENTITIES\n0 ", b"ENTITIES\n0 9")
"""The first entity is in another group."""
ROW = ["instance", "algorithm", "params", "weights", "iteration_limit", "seed", "penalty"]


def preview(client, form):
    return client.get("/start/preview", params=form)


def texts(client, form):
    """As the buttons would copy them."""
    found = re.findall(r"<pre[^>]*>(.*?)</pre>", preview(client, form).text, re.DOTALL)
    names = ["script", "command", "file", "file_command"]
    return dict(zip(names, map(html.unescape, found), strict=True))


def state_of(response):
    return parse_qs(urlsplit(str(response.url)).query, keep_blank_values=True)


def upload(client, form, *files):
    return client.post("/start/upload", data=form, files=[("files", file) for file in files])


def begun(client):
    return client.app._app.state.site.background.standings().values()


def start(client, form, runs):
    """Press Start, and wait for the end."""
    answer = client.post("/start", data=form, follow_redirects=False)
    assert (answer.status_code, answer.headers.get("location")) == (303, "/campaigns"), answer.text
    wait_until(lambda: not any(standing.is_running for standing in begun(client)))
    assert len(osa_runner.runs()) == runs


def rows():
    found = osa_runner.runs()[ROW].to_dict("records")
    return sorted(map(str, found)), list(osa_runner.campaigns()["name"])


def paste(text, way):
    """Run it in another folder than the server's, where the default database is not the same."""
    shell = f'osa() {{ {shlex.join(OSA)} "$@"; }}\n{text}'
    words = [sys.executable, "-c", text] if way == "script" else ["sh", "-c", shell]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(words, cwd="work", env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(autouse=True)
def _work(tmp_path):
    (tmp_path / "work").mkdir()


@pytest.mark.skipif(not shutil.which("sh"), reason="needs a POSIX shell")
@pytest.mark.slow
def test_the_script_the_command_and_the_file_give_the_rows_of_start(client):
    form = FORM | {"name": AWKWARD, "a1.search": ["saa", "none"], "a1.hard_penalty": "50, 5e2"}
    form |= {"a1.decrement": "1e-6", "seeds": "3, 7", "weight.overuse": "2.5", "jobs": "1"}
    form = state_of(upload(client, form, ("-Bob's [1].txt", OWN)))
    copied = texts(client, form)
    assert "-Bob's [1].txt, the file that you uploaded" in text_of(preview(client, form))
    assert client.get("/start/campaign.py", params=form).text == copied["script"]
    assert client.get("/start/campaign.toml", params=form).text == copied["file"]
    start(client, form, runs=16)
    started = rows()
    assert started[1] == [AWKWARD]
    assert "All are stored already" in text_of(preview(client, form))
    assert "16 are stored already, which leaves 8" in text_of(
        preview(client, form | {"seeds": "3,7,9"})
    )

    Path("work/-Bob's [1].txt").write_bytes(OWN)
    Path("work/campaign.toml").write_text(copied["file"], encoding="utf-8")
    for way in ("script", "command", "file_command"):
        for file in Path().glob("runs.db*"):
            file.rename(f"before-{way}-{file.name}")
        assert "saa-rnd-rnd" in paste(copied[way], way)
        assert rows() == started, way
    assert not list(Path().rglob("ran"))


@pytest.mark.slow
def test_what_options_cannot_say_is_left_to_the_campaign_file(client):
    second = {name.replace("a1", "a2"): value for name, value in FORM.items() if "a1" in name}
    form = FORM | second | {"a2.init": "allocate-peckish", "instance": "department"}
    form |= {"max_moves": "2, 4", "move_penalty": "0"}
    copied = texts(client, form)
    assert copied["command"] == copied["file_command"]
    assert "First save campaign.toml" in text_of(preview(client, form))
    start(client, form, runs=8)
    started = rows()
    assert started[1][0].startswith("run-")
    for file in Path().glob("runs.db*"):
        file.rename(f"before-{file.name}")
    Path("work/campaign.toml").write_text(copied["file"], encoding="utf-8")
    paste(copied["script"], "script")
    assert rows() == started


def test_a_stored_instance_is_offered_with_its_file(client):
    Path("a*b.txt").write_bytes(OWN)
    osa_runner.run(instances=["./a*b.txt", "small"], algorithms="allocate-rnd-rnd", seeds=1)
    (key,) = re.findall(r'value="(stored-\w+)"', client.get("/start").text)  # small is bundled.
    form = FORM | {"instance": key, "a1.init": "allocate-rnd-rnd", "a1.search": "none"}
    assert "1 is stored already" in text_of(preview(client, form))
    assert "--instance=./a_b.txt" in texts(client, form)["command"]
    file = client.get(f"/start/instances/{key}")
    assert 'filename="a_b.txt"' in file.headers["content-disposition"]
    assert file.content == OWN
    assert "no such instance" in text_of(client.get("/start/instances/small"), 400)


def test_a_first_visit_is_ready_to_start(client):
    page = text_of(client.get("/start"))
    assert "40 runs 2 instances × 2 configurations × 10 seeds None is stored yet" in page  # noqa: RUF001
    assert "small 30 entities, 19 rooms" in page
    assert "Entities in random order, each to the best of a subset of rooms" in page
    assert not Path("runs.db").exists()


@pytest.mark.parametrize("name", registry.BUILT_IN)
def test_each_built_in_algorithm_can_be_chosen(client, name):
    page = client.get("/start", params={"algorithm": name})
    assert f"1 configuration × 10 seeds None is stored yet. {name} " in text_of(page)  # noqa: RUF001
    assert f'href="/algorithms/{name}"' in page.text


def test_algorithms_are_added_and_removed_through_the_address(client):
    form = state_of(client.get("/start", params=FORM | {"add": "tabu"}))
    form = state_of(client.get("/start", params=form | {"a2.tenure": "3,4", "add": "tabu"}))
    form = state_of(client.get("/start", params=form | {"remove": "1"}))
    assert {name: texts for name, texts in form.items() if name[0] == "a"} == {
        "a1": ["tabu"],
        "a1.tenure": ["3,4"],
        "a2": ["tabu"],
    }
    assert "tabu tenure=4 50 iterations tabu tenure=10" in text_of(preview(client, form))


def test_public_instances_are_read_once(client, monkeypatch, tmp_path):
    monkeypatch.setattr(resolve, "fetched_folder", lambda: tmp_path)
    assert "77, not fetched" in text_of(client.get("/start"))
    Path("nott1.txt").write_bytes(TIGHT)
    Path("nott1b.txt").write_text("damaged")
    page = text_of(client.get("/start"))
    assert "nott1 150 entities, 92 rooms" in page
    assert "nott1b is left out" in page
    assert "osa instances fetch" in page
    Path("nott1b.txt").unlink()
    monkeypatch.setattr(instances, "read_instance_at", None)
    assert "2 runs" in text_of(client.get("/start", params=FORM | {"instance": "nott1"}))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"instance": ""}, "Tick at least one instance."),
        ({"instance": "upload-00"}, "no longer has an upload"),
        ({"a1.search": ""}, "Tick at least one search."),
        ({"a1.hard_penalty": "1,000"}, "write 1000 for a thousand"),
        ({"a1.hard_penalty": "-1"}, "must be at least 0"),
        ({"a1.temperature": "5"}, "Nothing that is ticked has the parameter temperature"),
        ({"a1.subset": ",".join(map(str, range(1, 5002)))}, "5,001 pairs"),
        ({"seeds": "1,000"}, "write 1000 for a thousand"),
        ({"seeds": "0"}, "Seeds must be a count above 0"),
        ({"iterations": "20.000"}, "Iterations must be a whole number"),
        ({"time_limit": "1,5"}, "must be one number"),
        ({"time_limit": "nan"}, "must be above 0"),
        ({"name": "a\u2028b"}, "on one line"),
        ({"jobs": "2"}, "from 1 to 1"),
        ({"weight.nearby": "-3"}, "Weight nearby must be a number from 0"),
        ({"max_moves": "3"}, "there are none in small"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_is_worded_and_nothing_starts(client, change, words):
    assert words in text_of(preview(client, FORM | change))
    refused = client.post("/start", data=FORM | change)
    assert words in text_of(refused, 400)
    assert re.search(r'name="a1.moves" value="rnd" checked', refused.text)
    assert all(
        f'id="{field}"' in refused.text for field in re.findall('-fault="(.*?)"', refused.text)
    )
    assert client.get("/start/campaign.py", params=FORM | change).status_code == 400
    assert not Path("runs.db").exists()


def test_no_field_can_name_a_path_or_code(client, monkeypatch):
    Path("mine.py").write_text("open('ran', 'w')\ndef f(run): pass\n")
    Path("own.txt").write_bytes(OWN)
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setattr(registry, "installed", None)
    fields = [*FORM, "a1.subset", "a1.pending", "time_limit", "jobs", "weight.nearby", "max_moves"]
    fields += ["algorithm", "add", "a1.python", "a1.command", "start", "db", "campaign_file"]
    references = [
        "own.txt",
        str(Path("own.txt").absolute()),
        "s*",
        "mine.py:f",
        "mine:f",
        "touch ran",
    ]
    for field in fields:
        for text in references:
            if field in ("algorithm", "add"):
                assert client.get("/start", params={field: text}).status_code == 400
            else:
                assert client.post("/start", data=FORM | {field: text}).status_code == 400, field
    assert not begun(client)
    assert sorted(path.name for path in Path().iterdir()) == ["mine.py", "own.txt", "work"]


def test_an_uploads_faults_are_shown_and_the_sound_files_are_kept(client):
    bad = SMALL.replace(b"ENTITIES\n", b"ENTITIES\n77 1 wide\n")
    answer = upload(client, FORM, ("<i>.txt", bad), ("own.txt", OWN))
    page = text_of(answer, 400)
    assert "_i_.txt, line 9: " in page
    assert "own 30 entities, 19 rooms" in page
    assert "4 runs" in page


def test_uploads_of_one_name_get_different_paths(client):
    form = state_of(upload(client, FORM | {"instance": ""}, ("a.txt", OWN), ("a.txt", TIGHT)))
    tables = [(file.name, file.read_bytes()) for file in (ROOT / "instances/department").iterdir()]
    form = state_of(upload(client, form, *tables))
    paths = re.findall(r"--instance=(\S+)", texts(client, form)["command"])
    assert re.fullmatch(r"\./a\.txt \./\w{8}/a\.txt \./building", " ".join(paths))
    assert "building, a folder with the CSV files" in text_of(preview(client, form))


def test_read_only_gives_the_texts_but_starts_nothing(open_client):
    client = open_client(read_only=True)
    page = client.get("/start").text
    assert "osa.run(" in page
    assert "formmethod" not in page
    assert client.post("/start", data=FORM).status_code == 403


@pytest.mark.server
def test_no_text_holds_a_password(open_client, new_postgres):
    url = new_postgres()
    if not (password := urlsplit(url).password):
        url += f"?password={(password := 'unasked')}"
    client = open_client(f"{url}{'&' if '?' in url else '?'}application_name=osa")
    page = client.get("/start").text
    assert password not in page
    assert "PGPASSWORD" in page
    assert f"{urlsplit(url).path}?application_name=osa" in texts(client, FORM)["command"]


@pytest.mark.browser
@pytest.mark.slow
def test_the_page_follows_the_form_and_survives_a_reload(page, monkeypatch, tmp_path):
    monkeypatch.setattr(resolve, "fetched_folder", lambda: tmp_path)
    for name, content in {"nott1": SMALL, "nott1b": TIGHT, "p000_n000": OWN}.items():
        Path(f"{name}.txt").write_bytes(content)
    page.goto("/start")
    total = page.locator(".total")
    page.get_by_label("small").uncheck()
    page.get_by_text("Public instances 3").click()
    page.get_by_role("searchbox").fill("NOTT")
    page.get_by_role("button", name="Tick all shown", exact=True).click()
    total.get_by_text("60 runs").wait_for()
    page.get_by_label("Seeds").fill("x")
    page.get_by_label("Seeds").press("Enter")
    page.locator("#seeds[aria-invalid=true]").wait_for()
    page.get_by_label("Seeds").fill("3")
    page.get_by_text("Your own files").click()
    with page.expect_navigation(url="**#files"):
        page.get_by_label("Upload instances").set_input_files("p000_n000.txt")
    page.get_by_label("Hill climbing").uncheck()
    page.reload()
    assert total.inner_text() == "12 runs"
    page.get_by_role("radio", name="Command").check()
    page.get_by_role("button", name="Copy: In a terminal").click()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert "--instance=nott1b --instance=./p000_n000.txt --algorithm=saa-rnd-bestrnd" in copied
    check_page(page)
    page.get_by_role("link", name="saa-rnd-bestrnd").click()
    page.get_by_role("heading", name="How it works").wait_for()
    check_page(page)
    page.go_back()
    assert total.inner_text() == "12 runs"


def test_unequal_budgets_are_pointed_out(client):
    form = FORM | {"a2": "hybrid", "a1.search": ["iia", "none"], "iterations": ""}
    assert "These budgets differ" in text_of(preview(client, form))
    assert "These budgets differ" not in text_of(preview(client, form | {"time_limit": "1"}))


@pytest.mark.parametrize("field", ["seeds", "a1.hard_penalty"])
def test_a_comma_that_may_mark_thousands_gets_a_warning(client, field):
    assert "1,500 means 1 and 500" in text_of(preview(client, FORM | {field: "1,500"}))
    assert " means " not in text_of(preview(client, FORM | {field: "1, 500"}))


def test_unlike_algorithms_with_one_number_of_iterations_get_a_caution(client):
    caution, unlike = "one number of iterations is unfair", FORM | {"a2": "anneal"}
    assert caution in text_of(preview(client, unlike))
    assert caution in text_of(preview(client, unlike | {"time_limit": "1"}))
    assert caution not in text_of(preview(client, unlike | {"time_limit": "1", "iterations": ""}))
    assert caution not in text_of(preview(client, FORM | {"a1.search": ["iia", "saa", "none"]}))


def test_a_comma_that_may_mark_a_fraction_gets_a_warning(client):
    def shown(name, text):
        return text_of(preview(client, FORM | {"a1.search": "saa", f"a1.{name}": text}))

    for text in ("2,5", "2,5, 7,5"):
        assert "2,5 means 2 and 5; as a fraction, write 2.5" in shown("temperature", text)
    for text in ("2, 5", "1,2,5", "0.2,5", "2,5.5"):
        assert "a comma stands" not in shown("temperature", text)
    assert "a comma stands" not in shown("subset", "2,5")
