"""The generated pages of the reference are current, and leave nothing undescribed."""

import inspect
import runpy

import pytest

import osa_runner
from osa_runner.api.arguments import RunFilters
from support import ROOT

SCRIPT = runpy.run_path(ROOT / "docs/make_reference.py")
FUNCTIONS = [f for name in osa_runner.__all__ if inspect.isfunction(f := getattr(osa_runner, name))]


@pytest.mark.parametrize("name", SCRIPT["PAGES"])
def test_the_page_is_current(name):
    written = (ROOT / "docs/reference" / name).read_text(encoding="utf-8")
    assert written.split() == SCRIPT["PAGES"][name]().split(), "run docs/make_reference.py"


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_every_argument_is_described(function):
    assert list(SCRIPT["described"](function)[1]) == list(inspect.signature(function).parameters)


def test_every_filter_is_described():
    assert list(SCRIPT["described"](RunFilters)[1]) == list(RunFilters.__annotations__)
