"""The manual stays true."""

import re
import runpy
from pathlib import Path

import pytest

import osa_runner
from support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "instances/README.md"]


def test_the_command_reference_is_current():
    reference = runpy.run_path(ROOT / "docs/make_commands.py")["reference"]()
    assert (ROOT / "docs/commands.md").read_text().split() == reference.split()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
        assert (page.parent / target).exists(), target


def test_the_api_example_runs():
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.S)
    names = {}
    exec(example, names)
    assert len(names["runs"]) == 40


def test_the_tutorials_algorithm_improves_on_its_start():
    (example,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/own-algorithm.md").read_text(), re.S
    )
    Path("mine.py").write_text(example)
    run = osa_runner.solve("medium", "mine.py:climb")
    assert run["iterations"] == 20_000
    assert run["hard_violations"] < run["initial_hard_violations"]
