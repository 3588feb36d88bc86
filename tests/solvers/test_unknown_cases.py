"""A kind of constraint or a heuristic that the code does not know is an error, never a guess."""

import math
from dataclasses import replace

import numpy as np
import pytest

from osa_runner.catalog.resolve import resolve_one
from osa_runner.problem.constraints import Weights
from osa_runner.solvers.branch_and_price import terms as terms_module
from osa_runner.solvers.branch_and_price.links import Links
from osa_runner.solvers.branch_and_price.terms import Pair, terms_of
from osa_runner.solvers.core import build
from osa_runner.solvers.dissertation.constructive import construct
from strategies import solve

NEW_KIND = 99
UNREACHABLE = "unreachable, but got: 99"


@pytest.fixture(scope="module")
def small():
    return resolve_one("small")


@pytest.fixture
def terms_with_a_new_kind(small):
    return replace(terms_of(small, Weights(), None), pairs=(Pair(NEW_KIND, 0, 1, True, 0),))


def test_the_kernels_arrays_refuse_an_unknown_kind():
    with pytest.raises(AssertionError, match=UNREACHABLE):
        build._link_form(NEW_KIND)


def test_the_terms_refuse_an_unknown_kind(small, monkeypatch):
    class Kinds:
        """As `Kind`, but it reads every code as a member that it has newly gained."""

        def __call__(self, code):
            return NEW_KIND

        def __getattr__(self, name, kind=terms_module.Kind):
            return kind[name]

    monkeypatch.setattr(terms_module, "Kind", Kinds())
    with pytest.raises(AssertionError, match=UNREACHABLE):
        terms_of(small, Weights(), None)


def test_scoring_and_links_refuse_a_pair_of_an_unknown_kind(small, terms_with_a_new_kind):
    with pytest.raises(AssertionError, match=UNREACHABLE):
        terms_with_a_new_kind.holds(terms_with_a_new_kind.pairs[0], np.zeros(small.entities, int))
    with pytest.raises(AssertionError, match=UNREACHABLE):
        Links(terms_with_a_new_kind)


def test_the_model_refuses_a_pair_of_an_unknown_kind(terms_with_a_new_kind):
    model = pytest.importorskip("osa_runner.solvers.exact.model")
    with pytest.raises(AssertionError, match=UNREACHABLE):
        model.Model(terms_with_a_new_kind, None, math.inf)


def test_an_unknown_heuristic_is_refused(small):
    _, job = solve(small, "allocate-rnd-rnd")
    with pytest.raises(AssertionError, match="allocate-nobody"):
        construct("allocate-nobody", build.new_search(small, Weights(), 0, 0), job, 1)
