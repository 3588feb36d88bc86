"""Functions and classes as algorithms: what enters their identity, and what is refused."""

import ast
import functools
import importlib
import itertools
import linecache
import sys
from pathlib import Path
from types import ModuleType

import pytest

import osa_runner as api
from osa_runner.campaign.capture.algorithm import callable_algorithm
from osa_runner.solvers import registry
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.external.sources import borrowed, read_sources

CELL_NUMBERS = itertools.count()


@pytest.fixture
def notebook(monkeypatch):
    """Runs cells in a new `__main__`, statement by statement as IPython does, and gives `f`."""

    def run(*cells):
        monkeypatch.setitem(sys.modules, "__main__", main := ModuleType("__main__"))
        main._ih = list(cells)
        for cell in cells:
            name = f"<cell {next(CELL_NUMBERS)}>"
            linecache.cache[name] = len(cell), None, cell.splitlines(keepends=True), name
            for statement in ast.parse(cell).body:
                exec(compile(ast.Module([statement], []), name, "exec"), vars(main))
        return main.f

    return run


@pytest.fixture(autouse=True)
def _own_modules(monkeypatch):
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield
    for name in ("mine", "helper", "far", "lab", "lab.search"):
        sys.modules.pop(name, None)


def write(**files):
    for name, text in files.items():
        Path(f"{name}.py").write_text(text)
    importlib.invalidate_caches()


def identity(algorithm):
    source = algorithm.source({}, Budget())
    return source["python"], source["files"]


def answer(found):
    return (found().solve if isinstance(found, type) else found)(None)


def handed_over(algorithm):
    """The stored texts, as someone reads them from a folder of their own."""
    folder = Path("handed over")
    for name, text in algorithm.code({}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text)
    return read_sources(Path(algorithm.source({}, Budget())["place"]["reference"]).name, folder)


# Each has the number 71 in one place, on which the answer depends.
CAPTURED = {
    "constant": "N = 71\ndef f(run): return N",
    "helper of a helper": "def h(): return 71\ndef g(): return h()\ndef f(run): return g()",
    "recursion": "def g(n): return n and f(n - 1)\ndef f(n): return g(n or 0) + 71",
    "alias": "def g(): return 71\nh = g\ndef g(): return 1\ndef f(run): return g() + h()",
    "default": "N = 71\ndef f(run, n=N, *, m=(N, 1)): return n, m\nN = 0",
    "closure": "def make(n):\n  def f(run):\n    return n, '''a\n  b'''\n  return f\nf = make(71)",
    "indented": "if True:\n\tdef f(run):  # é\n\t\treturn 'é', 71",
    "lambda": "g = lambda x: (x +\n 71)\nT = (g, lambda: 2)\ndef f(run): return T[0](T[1]())",
    "circular table": "def f(run): return T[0]()\ndef g(): return len(T) + 71\nT = (g,)",
    "imports": "import xml.dom.minidom, numpy as np\nfrom math import sqrt as root\n"
    "from random import Random\ndef f(run): return root(np.abs(71)), xml.dom.minidom.Node, Random",
    "values": "import types, pathlib, functools\nP = functools.partial(max, 71)\n"
    "V = (float('-inf'), 1j, b'', range(2), frozenset('ab'), pathlib.Path('a'))\n"
    "M = types.MappingProxyType({'a': None})\ndef f(run): return V, dict(M), P(0)",
    "arrays": "import numpy as np\nS = np.int8(3)\n"
    "A = np.array([[0.1, -np.nan], [71, 2]], 'f4').T\n"
    "def f(run): return repr((A, S)), A.flags.f_contiguous",
    "decorator": "import functools\ndef twice(g):\n  @functools.wraps(g)\n"
    "  def w(*a): return 2 * g(*a)\n  return w\n@functools.cache\ndef h(): return 71\n"
    "@twice\ndef f(run): return h()",
    "decorator without wraps": "def twice(g):\n  def w(): return 2 * g()\n  return w\n"
    "@twice\ndef h(): return 71\ndef f(run): return h()",
    "classes": "N = 71\nclass Base:\n  n = N\n  @property\n  def p(self): return self.n\n"
    "  @staticmethod\n  def s(): return 1\nclass f(Base):\n"
    "  def solve(self, run): return super().p + self.s()",
    "records": "import dataclasses, enum, typing\n@dataclasses.dataclass(frozen=True)\n"
    "class D:\n  n: int = 1\nclass E(enum.Enum):\n  A = 2\nclass T(typing.NamedTuple):\n  x: int\n"
    "V = D(71), E.A, T(3)\ndef f(run): return V[0].n, V[1].value, V[2].x",
    "parameters": "from osa_runner.plugin import *\nP = Parameter('m', int, 71, low=0)\n"
    "@parameters(P)\ndef f(run: Run, rate: float = 1): return P.default",
    "attribute": "from osa_runner.plugin import Parameter\n"
    "def f(run): return f.parameters[0].default\nf.parameters = [Parameter('n', int, 71)]",
    "local imports": "def make():\n  import functools\n  from functools import cache as c\n"
    "  @c\n  @functools.cache\n  def g(): return 71\n  def f(run): return g()\n  return f\n"
    "f = make()",
    "user's module": "import helper\nfrom helper import g\ndef f(run): return g(helper.T[0], 71)",
    "module of the same name": "from f import g\ndef f(run): return g() + 71",
}
NUMBA = (
    "import numba, numpy as np\nA = np.arange(71)\n@numba.njit('i8()', fastmath=True)\n"
    "def g(): return A.sum()\ndef h(): return g()\nh = numba.njit(nogil=True)(h)\n"
    "def f(run): return h()"
)


@pytest.mark.parametrize(
    "cell",
    [*CAPTURED.values(), pytest.param(NUMBA, marks=pytest.mark.slow)],
    ids=[*CAPTURED, "jit"],
)
def test_the_stored_text_does_the_same_and_its_hash_follows_every_part(notebook, monkeypatch, cell):
    write(helper="T = [1]\ndef g(a, b): return a + b", f="def g(): return 1")
    monkeypatch.delitem(sys.modules, "f", raising=False)
    live = notebook(cell)
    algorithm = callable_algorithm(live)
    sources = handed_over(algorithm)
    assert (sources.attribute, sources.hashes) == identity(algorithm)
    with borrowed(sources) as copy:
        assert answer(copy) == answer(live)
    again = notebook("unused = []", cell, f"\n\n{cell}")
    assert identity(callable_algorithm(again)) == identity(algorithm)
    assert identity(callable_algorithm(notebook(cell.replace("71", "72")))) != identity(algorithm)
    sys.modules.pop("f", None)


SCALED = (
    "import functools\nK = 2\nclass Scale:\n  def __init__(self, g):\n"
    "    functools.update_wrapper(self, g)\n    self.k = K\n"
    "  def __call__(self): return self.k\n@Scale\ndef h(): ...\ndef f(run): h()"
)


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("L = []\ndef f(run): L.append(1)", "L holds a list.*make it a tuple"),
        ("T = (1, {})\ndef f(run): T", "T holds a dict"),
        ("import random\nR = random.Random()\ndef f(run): R", "R holds a Random"),
        ("import random\nr = random.Random().choice\ndef f(run): r", "r holds a Random"),
        ("import random\ndef f(run, r=random.Random()): r", "a default of f holds a Random"),
        ("import numpy\nA = numpy.array([None])\ndef f(run): A", "A is not an array of"),
        ("n = 0\ndef f(run):\n  global n\n  n += 1", "assigns to the global n"),
        ("def m(n):\n  def f(run):\n    nonlocal n\n    n = 1\n  return f\nf = m(0)", "nonlocal"),
        ("def f(run): globals()['n']", "it uses globals"),
        ("import __main__ as m\ndef f(run): m.n", "cannot import m"),
        ("exec('def f(run): pass')", "kept no source of f"),
        ("class f:\n  n = 1\n  def solve(self, run): ...\nf.n = 2", "f.n is not what its source"),
        ("N = 1\nclass f:\n  n = N\n  def solve(self, run): ...\nN = 2", "f.n is not what"),
        ("def f(run, n=1): ...\nf.__defaults__ = (2,)", "a default of f is not what"),
        ("def m(n): return lambda: n\na = m(1)\nb = m(2)\ndef f(run): a, b", "two different.* n"),
        ("T = (lambda: 1, lambda: 2)\ndef f(run): T", "several lambdas"),
        ("import helper\nhelper.N = 2\ndef f(run): helper.g()", "N is not what its source"),
        ("import helper\nhelper.N = 2\ndef f(run):\n  from helper import N", "helper.N is not"),
        ("import helper\nhelper.N = 2\ndef f(run): getattr(helper, 'N')", "helper.N is not"),
        ("import helper\nhelper.N = 2\ndef r(m): m.N\ndef f(run): r(helper)", "helper.N is not"),
        (f"{SCALED}\nh.k = 9", "h is not what its source"),
        (f"{SCALED}\nK = 9", "h is not what its source"),
        (
            "import collections, types\nM = types.MappingProxyType(collections.Counter())\n"
            "def f(run): M[1]",
            "M holds a mappingproxy",
        ),
        ("def m(n):\n  class f:\n    size = n\n  return f\nf = m(1)", "uses n; define that at"),
        ("f = lambda run: None", "not a lambda"),
        ("def tabu(run): ...\nf = tabu", "built-in algorithm"),
    ],
)
def test_what_cannot_be_captured_faithfully_is_refused(notebook, cell, message):
    write(helper="N = 1\ndef g(): return N")
    with pytest.raises(api.OsaError, match=message):
        api.solve("small", notebook(cell))
    assert not Path("runs.db").exists()


def test_partials_and_objects_are_refused_with_advice():
    class Climb:
        def solve(self, run): ...

    with pytest.raises(api.OsaError, match=r"not a partial.*@parameters"):
        api.solve("small", functools.partial(Climb.solve, None))
    with pytest.raises(api.OsaError, match="pass the class Climb"):
        api.run(instances="small", algorithms=Climb())


MINE = """
import logging, threading
from helper import g
LOG, LOCK, SIZES = logging.getLogger(__name__), threading.Lock(), [1, 2]
def f(run): return g(), LOG, LOCK, SIZES
"""


def test_an_imported_function_has_the_identity_of_its_file_until_they_differ():
    write(mine=MINE, helper="def g(): return 1")
    mine = importlib.import_module("mine")
    assert identity(callable_algorithm(mine.f)) == identity(registry.find("mine.py:f"))
    assert sys.modules["mine"] is mine
    mine.SIZES.append(3)
    with pytest.raises(api.OsaError, match=r"SIZES is not what.*reload mine, or pass 'mine.py:f'"):
        callable_algorithm(mine.f)
    mine.SIZES.pop()
    write(helper="def g(): return 2")
    with pytest.raises(api.OsaError, match="g is not what its source gives"):
        callable_algorithm(mine.f)


def test_a_function_of_a_package_has_the_identity_of_its_name():
    Path("lab").mkdir()
    write(**{"lab/__init__": "N = 1", "lab/search": "from . import N\ndef f(run): return N"})
    algorithm = callable_algorithm(importlib.import_module("lab.search").f)
    assert identity(algorithm) == identity(registry.find("lab.search:f"))
    assert handed_over(algorithm).hashes == identity(algorithm)[1]


def test_a_users_module_in_another_folder_is_part_of_the_identity(monkeypatch):
    Path("elsewhere").mkdir()
    monkeypatch.syspath_prepend(Path("elsewhere").resolve())
    write(mine="def f(run):\n  import far", **{"elsewhere/far": "N = 1"})
    algorithm = callable_algorithm(importlib.import_module("mine").f)
    assert set(algorithm.code({})) == {"mine.py", "far.py"}
    assert handed_over(algorithm).hashes == identity(algorithm)[1]


def test_a_script_that_was_edited_after_it_started_is_refused():
    write(script="def f(run): return 1")
    names = {"__name__": "__main__"}
    exec(compile(Path("script.py").read_text(), str(Path("script.py").resolve()), "exec"), names)
    before = identity(callable_algorithm(names["f"]))
    write(script="# This only moves it.\ndef f(run): return 1")
    assert identity(callable_algorithm(names["f"])) == before
    write(script="def f(run): return 22")
    with pytest.raises(api.OsaError, match="source of f has changed"):
        callable_algorithm(names["f"])
