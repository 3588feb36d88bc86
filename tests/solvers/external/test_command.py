"""Outside programs, and allocations imported from elsewhere."""

import json
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import osa_runner as api
from benchmarks.soak import alive, workers
from osa_runner.catalog.resolve import resolve_one
from osa_runner.formats.allocation import writer as allocation_writer
from osa_runner.problem.constraints import Weights
from support import OSA, osa, osa_json, wait_until

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")

ECHO = """
import json, os, sys
log, output, room = sys.argv[1:4]
json.dump([os.getcwd(), open(sys.argv[4]).readline(), *sys.argv[5:]], open(log + ".json", "w"))
open(output, "w").write("entity,room\\n" + "".join(f"{e},{room}\\n" for e in range(30)))
"""
HANG = """
import subprocess, sys, time
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(999)"])
print("working hard", file=sys.stderr, flush=True)
open(sys.argv[1] + ".pid", "w").write(str(child.pid))
time.sleep(999)
"""


def campaign(script, *arguments, more="", program=sys.executable):
    Path("solver.py").write_text(script)
    command = json.dumps([program, "solver.py", *map(str, arguments)])
    entry = f'[[algorithms]]\nname = "theirs"\ncommand = {command}\n{more}'
    Path("c.toml").write_text(f'instances = "small"\nseeds = 1\n{entry}')


@pytest.mark.slow
def test_placeholders_are_filled_and_text_stays_one_argument(tmp_path):
    awkward = "a b; $(touch hit) {seed}"
    arguments = (
        "{output}",
        "{room}",
        "{instance}",
        "--seed={seed}",
        "{time_limit}",
        "{text}",
        "{{x}}",
    )
    campaign(
        ECHO, tmp_path / "log", *arguments, more=f'params = {{ room = [3], text = "{awkward}" }}'
    )
    (run,) = api.run("c.toml", seeds=[7], time_limit=20).to_dict("records")
    folder, *seen = json.loads(Path("log.json").read_text())
    assert seen == ["NoOfEntities: 30\n", "--seed=7", "20", awkward, "{x}"]
    assert not Path(folder).exists()
    assert run["penalty"] == api.evaluate("small", [3] * 30)["penalty"]
    assert "reads the clock" in osa("verify", "--replay", "--allow-code").stderr


@pytest.mark.slow
def test_every_layout_is_read_and_a_named_files_content_is_identity():
    small = resolve_one("small")
    rooms = small.allocation_from([e % 19 for e in range(30)])
    campaign("import sys; print(open(sys.argv[1][5:]).read())", "--in=answer.txt")
    for text in (
        allocation_writer.csv_text(small, rooms),
        allocation_writer.course_text(small, rooms),
        allocation_writer.report_text(small, rooms, Weights(), 5),
    ):
        Path("answer.txt").write_text(text)
        api.run("c.toml")
    runs = api.runs()
    assert (len(runs), runs.source.nunique(), runs.penalty.nunique()) == (3, 3, 1)
    assert "replayed: 0" in osa("verify", "--replay").stderr
    assert "replayed: 3. Faults: 0" in osa("verify", "--replay", "--allow-code").stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("sys.exit(3)", "exited with status 3"),
        ("os.abort()", "killed by signal 6"),
        ("pass", "output: no such file"),
        ("open(sys.argv[1], 'w').write('entity,room\\n0,999')", "output, line 2"),
    ],
)
def test_a_crash_or_bad_output_is_a_failed_run_with_its_last_words(script, cause):
    opening = "import os, sys; print('x' * 99999, 'last words', file=sys.stderr, flush=True); "
    campaign(opening + script, "{output}")
    error = api.show(api.run("c.toml").id[0])["error"]
    assert cause in error
    assert error.endswith("last words")
    assert len(error) < 5000


def grandchild():
    wait_until(lambda: Path("child.pid").exists() and Path("child.pid").read_text())
    return psutil.Process(int(Path("child.pid").read_text()))


@pytest.mark.slow
def test_a_hang_is_ended_with_its_process_group(tmp_path):
    campaign(HANG, tmp_path / "child", more="time_limit = 1")
    process = subprocess.Popen([*OSA, "run", "c.toml"])
    child = grandchild()
    assert process.wait(60) == 1
    assert not alive(child)
    assert "still running after its time limit" in api.show(1)["error"]
    assert "working hard" in api.show(1)["error"]


@pytest.mark.slow
@pytest.mark.parametrize("victim", ["terminate", "kill", "kill the worker too"])
def test_a_program_does_not_outlive_its_campaign(tmp_path, victim):
    campaign(HANG, tmp_path / "child")
    process = subprocess.Popen([*OSA, "run", "c.toml"])
    child = grandchild()
    family = workers(process.pid) if "worker" in victim else []
    getattr(process, victim.split()[0])()
    for worker in family:
        worker.kill()
    process.wait(60)
    wait_until(lambda: not alive(child))
    assert api.runs().empty


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (["{ouput}"], {}, "line 5: .*did you mean 'output'"),
        ([], {"more": "params = { alpha = 1 }"}, "needs {alpha} in the command"),
        ([], {"program": "./nowhere"}, "line 5: .*is not here"),
        ([], {"program": "./solver.py"}, "not executable"),
        (["{iterations}"], {"more": "time_limit = 1"}, "sets no iterations"),
    ],
)
def test_a_bad_command_is_refused_before_any_run(arguments, options, message):
    campaign("", *arguments, **options)
    with pytest.raises(api.OsaError, match=message):
        api.run("c.toml")


@pytest.mark.slow
def test_imports_are_scored_marked_and_stored_once():
    for room in (1, 2, 3):
        Path(f"{room}.csv").write_text("".join(f"{e},{room}\n" for e in range(30)))
    flags = ("runs", "import", "small", "-a", "cplex", "1.csv", "2.csv")
    first = osa_json(*flags)
    assert [(row["seed"], row["origin"]) for row in first] == [(0, "imported"), (1, "imported")]
    assert first[1]["penalty"] == api.evaluate("small", "2.csv")["penalty"]
    assert osa_json(*flags, "3.csv")[:2] == first
    assert "another allocation" in osa(*flags, "--seeds", "1,0", status=2).stderr
    assert "no such file" in osa(*flags, "-p", "x=1", "4.csv", status=2).stderr
    assert len(api.runs()) == 3
    assert "Imported" in osa("compare").stdout
    assert "was imported" in osa("verify", "--replay").stderr
    with pytest.raises(api.OsaError, match="built-in"):
        api.import_runs("small", "1.csv", "anneal")
