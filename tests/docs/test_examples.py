"""The manual's examples run, and print what it shows.

A `console` block is a transcript: commands after `$ `, each followed by its standard output, in
which `...` stands for any lines. A block that follows "Save ... as `NAME`:" is a file to write.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from support import ROOT, osa

DOCS = ROOT / "docs"
WITH_TRANSCRIPTS = [
    page for page in sorted(DOCS.rglob("*.md")) if "```console" in page.read_text(encoding="utf-8")
]
BLOCK = re.compile(r"(?:as\s`([^`]+)`:\n\n)?^```(\w+)\n(.*?)^```", re.S | re.M)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.M)


def output_of(command):
    program, *args = shlex.split(command, comments=True)
    if program == "cat":
        return Path(*args).read_text(encoding="utf-8")
    assert program == "osa"
    status = re.search(r"# exits with status (\d)$", command)
    return osa(*args, status=int(status[1]) if status else 0).stdout


def repeatable(output):
    """The lines, without what varies: spacing, seconds, and the ids that a run's timing decides."""
    lines, timed, numbered = [], False, False
    for words in (line.split() for line in output.splitlines() if line.strip("- ")):
        if "configuration" in words[:3]:
            timed, numbered = words[-1] == "secs", words[0] == "id"
        elif re.fullmatch(r"\d[\d.]*", words[-1]):
            words = words[1 if numbered else 0 : -1 if timed else None]
        lines.append(" ".join(words) + "\n")
    return lines


def agrees(shown, real):
    pattern = "".join(r"(?:.*\n)*" if x == "...\n" else re.escape(x) for x in repeatable(shown))
    return re.fullmatch(pattern, "".join(repeatable(real))) is not None


def test_only_times_ids_and_marked_gaps_may_differ():
    table = "id configuration penalty secs\n-----\n4 tabu 12.5 0.013\n5 tabu 14 0.2\n"
    assert agrees(table, table.replace("0.013", "0.5").replace("5 tabu", "9 tabu"))
    assert agrees(table.replace("4 tabu 12.5 0.013", "..."), table)
    assert not agrees(table, table.replace("12.5", "12.6"))
    assert not agrees(table, table + "6 tabu 15 0.2\n")


def test_the_tutorial_is_among_the_transcripts():
    assert DOCS / "tutorial.md" in WITH_TRANSCRIPTS


@pytest.mark.slow
@pytest.mark.parametrize("page", WITH_TRANSCRIPTS, ids=lambda page: page.stem)
def test_the_commands_print_what_the_page_shows(page, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    shutil.copytree(DOCS / "example", ".", dirs_exist_ok=True)
    for name, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "console":
            for command, shown in COMMAND.findall(text):
                real = output_of(command)
                assert agrees(shown, real), f"$ {command}\n{real}"
        elif name:
            Path(name).write_text(text, encoding="utf-8")


@pytest.mark.slow
def test_the_python_example_runs():
    ((_, _, example),) = BLOCK.findall((DOCS / "how-to/python.md").read_text(encoding="utf-8"))
    names = {}
    exec(example, names)
    assert len(names["runs"]) == 40
