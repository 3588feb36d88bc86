"""Files that are malformed, oversized or for another problem, and the checker by itself."""

import ast
import gzip
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from buildings import site
from certificates import checked, every_case, header, packed, split
from osa_runner import proof_checker
from osa_runner.catalog.resolve import resolve_one
from osa_runner.problem.constraints import Weights
from osa_runner.problem.start import Start
from osa_runner.proof_checker import RefusedError
from osa_runner.services.check_proof import plain_problem

SITE = site([1, 1], [9, 9], [(4, 0, 0, 1), (0, 0, 0, 0), (0, 0, 1, 1)])
HEADER, ROOT = header(SITE, 10), {"prices": [10, 10], "cuts": [[0, 10, "1", "2"]]}
VALID = packed([HEADER, ROOT])


def refusal(certificate, instance=SITE, **scoring):
    with pytest.raises(RefusedError) as caught:
        checked(instance, certificate, **scoring)
    return "line {1}: {0}".format(*caught.value.args)


def test_the_file_that_these_tests_spoil_holds():
    assert checked(SITE, VALID)[:2] == (26_000_000, 66_000_000)


@pytest.mark.parametrize(
    ("node", "cause"),
    [
        (b"", "not a JSON object"),
        (b"[]", "not a JSON object"),
        (b"\xff", "not a JSON object"),
        (b'{"prices":[10,10]} {}', "not a JSON object"),
        (b'{"prices":' + b"[" * 100_000, "not a JSON object"),
        (b'{"prices":[' + b"9" * 100_000 + b",1]}", "not a JSON object"),
        (b'{"prices":[10,10],"prices":[10,10]}', "a key is repeated"),
        (b'{"prices":[NaN,10]}', "prices needs an integer"),
        (ROOT | {"bound": 10}, "the wrong keys"),
        ({"bans": []}, "lacks its prices"),
        ({"prices": None}, "prices needs a list"),
        ({"prices": [10]}, "prices has the wrong length"),
        ({"prices": [10.0, 10]}, "prices needs an integer"),
        ({"prices": [True, 10]}, "prices needs an integer"),
        ({"prices": ["10", 10]}, "prices needs an integer"),
        ({"prices": [2**63, 10]}, "prices needs an integer"),
        ({"prices": [2**58 + 1, -(2**58)]}, "too large for 64 bits"),
        (ROOT | {"cuts": [[0, 2**57, "1", "2"]] * 64}, "too large for 64 bits"),
        (ROOT | {"cuts": [[-1, 10, "1", "2"]]}, "cuts needs an integer"),
        (ROOT | {"cuts": [[1, 10, "1", "2"]]}, "cuts needs an integer"),
        (ROOT | {"cuts": [[0, 10, "1"]]}, "cuts has the wrong length"),
        (ROOT | {"cuts": {}}, "cuts needs a list"),
        *[(ROOT | {"bans": [[0, x]]}, "malformed string") for x in ("4", "-1", "0x1", "", 1, [])],
        (ROOT | {"bans": [[-1, "1"]]}, "bans needs an integer"),
        (ROOT | {"holds": [False]}, "holds needs an integer"),
        ({"split": None}, "the wrong keys"),
        ({"split": {}}, "the wrong keys"),
        ({"split": {"link": 0, "private": 0}}, "the wrong keys"),
        ({"split": {"link": -1}}, "link needs an integer"),
        ({"split": {"private": 2}}, "private needs an integer"),
        ({"split": {"room": 0, "load": 10**12}}, "load needs an integer"),
        ({"split": {"room": 0, "load": 0.5}}, "load needs an integer"),
        (split(-1), "entity needs an integer"),
        (split(0, twins=[-1]), "twins needs an integer"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_malformed_node_is_refused_with_its_line_even_below_a_closed_node(node, cause):
    message = refusal([HEADER, ROOT | split(0), {}, node])
    assert message.startswith("line 4: ")
    assert cause in message


@pytest.mark.parametrize("key", HEADER)
@pytest.mark.parametrize(
    "value", [None, True, 1.0, -(2**70), 2**70, "1", [[-1, 0]], {}, ...], ids=str
)
def test_each_key_of_the_header_needs_a_value_of_its_own_kind(key, value):
    spoiled = {name: x for name, x in (HEADER | {key: value}).items() if x is not ...}
    assert refusal([spoiled, ROOT]).startswith("line 1: ")


def test_the_header_takes_no_other_key():
    assert refusal([HEADER | {"constant": 5}, ROOT]) == "line 1: the header has the wrong keys"


def test_the_file_holds_exactly_one_tree():
    assert refusal(b"") == "line 1: this is not a certificate"
    assert refusal([HEADER]) == "line 2: the file ends before the tree does"
    assert refusal([HEADER, ROOT, ROOT]) == "line 3: the tree has ended, but the file goes on"
    assert "the file goes on" in refusal(VALID + VALID)


def test_a_file_that_is_cut_short_damaged_or_not_compressed_is_refused():
    wrong_checksum = VALID[:-8] + bytes([VALID[-8] ^ 1]) + VALID[-7:]
    cut_short = [VALID[:size] for size in range(1, len(VALID))]
    for data in (*cut_short, wrong_checksum, VALID + b"more", gzip.decompress(VALID)):
        assert "gzip" in refusal(data)


def test_an_oversized_file_is_refused_before_it_is_all_read():
    padding = gzip.compress(b" " * 2**22)
    assert refusal(packed([HEADER]) + padding * 1000) == "line 2: the line is too long"
    padded_node = padding + packed([split(0)])
    assert "expands too much" in refusal(packed([HEADER]) + padded_node * 1000)
    assert "too deep" in refusal([HEADER, *[split(0, "0")] * (proof_checker.MAX_DEPTH + 1)])


def test_a_problem_that_is_too_large_is_refused():
    vast = site([9000, 9000], [9000, 9000])
    assert "tables are too large" in refusal(
        [header(vast, 1, step=1, unit=1), {"prices": [0, 0]}], vast
    )
    crowd = site([1] * 1500, [9])
    fingerprint = plain_problem(crowd, Weights(), None).fingerprint()
    assert "more than 1500" in refusal(
        [HEADER | {"fingerprint": fingerprint, "allocation": [0] * 1500}], crowd
    )


@pytest.mark.parametrize(
    "other",
    [
        {"instance": replace(SITE, capacity=SITE.capacity + 1)},
        {"instance": replace(SITE, kind=np.array([5, 0, 0]))},
        {"instance": replace(SITE, floor=np.array([0, 1]))},
        {"weights": Weights(same_room=9)},
        {"weights": Weights(overuse=3)},
        {"start": Start(np.array([0, -1]), 1)},
    ],
)
def test_a_proof_of_another_problem_is_refused(other):
    assert "for another instance" in refusal(VALID, **other)


def test_no_step_rests_on_the_fingerprint():
    cheaper = Weights(same_room=9)
    assert "does not reach" in refusal([header(SITE, 10, cheaper), ROOT], weights=cheaper)


def test_what_changes_no_cost_leaves_the_proof_valid():
    renamed = replace(SITE, floor=SITE.floor + 7, room_ids=SITE.room_ids + 3)
    verdict = checked(renamed, VALID, Weights(nearby=1), Start(np.array([1, 1]), 0))
    assert verdict == checked(SITE, VALID)


def test_the_checker_is_one_short_file_that_needs_only_numpy_and_has_no_floats():
    source = Path(proof_checker.__file__).read_text(encoding="utf-8")
    nodes = list(ast.walk(ast.parse(source)))
    modules = [name.name for x in nodes if isinstance(x, ast.Import) for name in x.names]
    modules += ["." * x.level + x.module for x in nodes if isinstance(x, ast.ImportFrom)]
    assert {name.split(".")[0] for name in modules} - sys.stdlib_module_names == {"numpy"}
    assert not [x for x in nodes if isinstance(x, ast.Div)]
    assert not [x for x in nodes if isinstance(x, ast.Constant) and isinstance(x.value, float)]
    code = [line for line in map(str.strip, source.splitlines()) if line and line[0] != "#"]
    assert len(code) <= 500


TEXT = (
    "NoOfEntities: 2\r\n\r\nENTITIES\r\n9 0 1.0\r\n4 0 1\r\nROOMS # floor 3\r\n7 3 9 0\r\n"
    "8 3 9 0\r\nCONSTRAINTS\r\n0 4 0 4 9\r\n1 0 0 4 7\r\n2 0 0 9 8\r\n3 -1 0 -1 -1\r\n"
)
"""`SITE`, with ids that are not its indices."""


def alone(*args, status=0):
    """Run a copy of the checker in a Python that can import only its own library and NumPy."""
    shutil.copy(proof_checker.__file__, ".")
    for folder in Path(np.__file__).parents[1].glob("numpy*"):
        if not Path(folder.name).exists():
            Path(folder.name).symlink_to(folder)
    command = [sys.executable, "-E", "-S", "proof_checker.py", *args]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done.stdout + done.stderr


def test_a_copy_of_the_checker_runs_alone():
    Path("site.txt").write_text(TEXT)
    Path("today.csv").write_text("entity,room\n9,7\n")
    scoring = Weights(same_room=10.5), Start(np.array([-1, 0]), 250_000)
    Path("proof").write_bytes(packed([header(SITE, 43, *scoring, unit=250_000), *every_case(2)]))
    options = ["--weight", "same_room=10.5", "--start", "today.csv", "--move-penalty", "0.25"]
    said = alone("site.txt", "proof", *options)
    assert said == "lower_bound 26.75\npenalty 66.5\noptimal no\nnodes 7\n"
    assert "proof, line 1: the proof is for another" in alone("site.txt", "proof", status=1)
    assert "No such file" in alone("site.txt", "missing", status=2)
    assert "the weights are" in alone("site.txt", "proof", "--weight", "near=1", status=2)


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("NoOfEntities: 2", "0 0 1", 1),
        ("9 0 1.0", "9 0 1.00001", 4),
        ("9 0 1.0", "9 0 -1", 4),
        ("9 0 1.0", "9 0", 4),
        ("4 0 1\r", "9 0 1\r", 5),
        ("7 3 9 0", "7 3 9 1", 7),
        ("7 3 9 0", "7 3 9 1 5", 7),
        ("0 4 0 4 9", "0 2 0 4 9", 10),
        ("0 4 0 4 9", "0 4 2 4 9", 10),
        ("0 4 0 4 9", "0 4 0 4 7", 10),
    ],
)
def test_its_own_reader_refuses_a_bad_row_by_its_line(old, new, line):
    Path("site.txt").write_text(TEXT.replace(old, new))
    with pytest.raises(ValueError, match=rf"^site\.txt, line {line}: "):
        proof_checker.read_problem(Path("site.txt"), proof_checker.WEIGHTS, None, "0")


def test_its_own_reader_agrees_with_ours_on_every_public_instance(shared):
    paths = sorted(shared.glob("benchmarks/*/*.txt"))
    paths = [path for path in paths if "readme" not in path.name.lower()]
    assert len(paths) == 77
    for path in paths:
        own = proof_checker.read_problem(path, proof_checker.WEIGHTS, None, "0")
        ours = plain_problem(resolve_one(str(path)), Weights(), None)
        assert own.fingerprint() == ours.fingerprint(), path
