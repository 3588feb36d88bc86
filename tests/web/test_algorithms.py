"""The page of one algorithm."""

import html
import re
import subprocess
import sys

import pytest

from osa_runner.solvers.registry import BUILT_IN
from pages import text_of
from support import ROOT


@pytest.mark.parametrize("name", BUILT_IN)
def test_each_has_its_rule_parameters_and_source(client, name):
    answer = client.get(f"/algorithms/{name}")
    page = text_of(answer)
    assert BUILT_IN[name].summary in page
    assert all(
        f"{one.name} {one.help}".lower() in page.lower() for one in BUILT_IN[name].parameters
    )
    assert '<span class="k">def</span>' in answer.text
    assert "style=" not in answer.text


def test_a_file_is_shown_as_it_is(client):
    answer = client.get("/algorithms/tabu")
    files = re.findall(r'href="\?file=(.*?)#source"', answer.text)
    assert sorted(files) == ["common.py", "neighbourhood.py", "tabu.py", "tabu_kernel.py"]
    assert "Each iteration draws <code>candidates</code> random moves" in answer.text
    page = client.get("/algorithms/tabu", params={"file": "tabu.py"}).text
    code = re.search(r'<pre class="python"[^>]*>(.*?)</pre>', page, re.DOTALL)[1]
    source = (ROOT / "osa_runner/solvers/baselines/tabu.py").read_text(encoding="utf-8")
    assert html.unescape(re.sub("<[^>]*>", "", code)) == source


@pytest.mark.parametrize(
    "path", ["mine.py:f", "os:getcwd", "t*", "tabu?file=../registry.py", "tabu?file=memetic.py"]
)
def test_nothing_else_is_shown(client, path):
    assert client.get(f"/algorithms/{path}").status_code == 404


@pytest.mark.slow
def test_neither_it_nor_the_form_loads_numba():
    code = """
import sys
from starlette.testclient import TestClient
from osa_runner.solvers.registry import BUILT_IN
from osa_runner.web.app import application

with application(None, "key", read_only=True) as app:
    client = TestClient(app, base_url="http://127.0.0.1")
    for name in BUILT_IN:
        client.get(f"/algorithms/{name}?token=key").raise_for_status()
        client.get(f"/start?algorithm={name}").raise_for_status()
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_page_tells_of_its_own_algorithm(client):
    def rule(name):
        return text_of(client.get(f"/algorithms/{name}")).partition("Parameters")[0]

    assert "Corne, Ross and Fang" in rule("allocate-peckish")
    assert "Corne" not in rule("allocate-best-all")
    tree = client.get("/algorithms/exact", params={"file": "branch_and_price/tree.py"})
    assert "osa_runner/solvers/branch_and_price/tree.py" in text_of(tree)
