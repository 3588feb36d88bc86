"""Campaign files."""

import itertools
import shutil
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from osa_runner import InputError, OsaError, OsaWarning
from osa_runner.campaign.plan import make_plan
from osa_runner.campaign.spec.reader import read_spec
from osa_runner.campaign.spec.seeds import seed_array, seed_ranges, seeds_text
from osa_runner.catalog.resolve import available

FAULTY = (
    *("name = 5", "instances = 5", "seeds = -1", "time_limit = 0", "iterations = -1"),
    *("algorithms = ['nope']", "weights = { nearby = -1 }", "start = 5", "sedes = 3"),
)
CLEAN = """\
name = "sweep"
instances = ["small", "medium"]
seeds = "5-7,42"
iterations = 100
time_limit = 0.5

[[algorithms]]
name = "iia-rnd-rnd"
params = { hard_penalty = [50, 500] }

[[algorithms]]
name = "saa-rnd-rnd"
iterations = false

[[overrides]]
instances = ["med*"]
params = { init = "allocate-csrt-bestrnd" }
"""


def plan_of(content, **flags):
    Path("c.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return make_plan(read_spec(Path("c.toml")).changed(**flags))


def summary(plan):
    return plan.name, plan.seeds.tolist(), [(c.instance.name, c.configuration) for c in plan.cells]


def test_the_plan_is_the_grid_with_its_overrides():
    plan = plan_of(CLEAN)
    assert (plan.name, plan.seeds.tolist()) == ("sweep", [5, 6, 7, 42])
    settings = [cell.configuration for cell in plan.cells]
    assert [c.params["hard_penalty"] for c in settings] == [50, 500, 500] * 2
    assert [c.iteration_limit for c in settings] == [100, 100, None] * 2
    assert {c.time_limit for c in settings} == {0.5}
    assert ["csrt" in c.params["init"] for c in settings] == [False] * 3 + [True] * 3


def test_flags_win_over_the_file():
    flags = {"algorithms": ["iia-rnd-rnd"], "params": {"init": "allocate-rnd-rnd"}, "iterations": 9}
    settings = [cell.configuration for cell in plan_of(CLEAN, **flags).cells]
    assert len(settings) == 4
    found = {(c.params["init"], c.iteration_limit, c.time_limit) for c in settings}
    assert found == {("allocate-rnd-rnd", 9, None)}


def test_paths_start_at_the_file():
    Path("é tude/data").mkdir(parents=True)
    shutil.copy(available()["small"], "é tude/data/my site.txt")
    Path("é tude/c.toml").write_text('instances = "data/*.txt"\nalgorithms = ["iia-rnd-rnd"]')
    plan = make_plan(read_spec(Path("é tude/c.toml")))
    assert (plan.name, plan.cells[0].instance.name) == ("c", "my site")


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(" = ", "\xa0=\t"),
        CLEAN.replace('"sweep"', "\u201csweep\u201d"),
        CLEAN.replace("seeds", "Seeds").replace("iia", "IIA").replace("false", "False"),
        CLEAN.replace("time_limit", "time-limit"),
        CLEAN.replace("100", "1e2"),
        "# Penalty study, spring\n=====\n\n" + CLEAN,
        f"```toml\n{CLEAN}```\n",
        CLEAN.replace("100", '"100"'),
    ],
    ids=range(12),
)
@pytest.mark.filterwarnings("error::osa_runner.errors.OsaWarning")
def test_a_file_as_people_type_it_gives_the_clean_plan(content):
    assert summary(plan_of(content)) == summary(plan_of(CLEAN))


@pytest.mark.parametrize(
    "title",
    ["Penalty study, spring", "Experiment 2", "Algorithms for the spring term", 'The "big" one'],
)
def test_a_title_is_left_out_with_a_warning(title):
    with pytest.warns(OsaWarning, match=f"c.toml, line 2: '{title}' is left out") as seen:
        assert summary(plan_of(f"\n{title}\n{CLEAN}")) == summary(plan_of(CLEAN))
    assert len(seen) == 1


def test_a_decimal_comma_is_read_with_a_warning():
    with pytest.warns(OsaWarning, match=r"line 5: 'time_limit = 0,5' .* 'time_limit = 0\.5'"):
        assert summary(plan_of(CLEAN.replace("0.5", "0,5"))) == summary(plan_of(CLEAN))


@pytest.mark.parametrize(
    "setting",
    [
        'algorithms ["anneal"]',
        "algorithms anneal exact hybrid",
        "Algorithm anneal",
        "start today.csv",
        "Start from the file today.csv",
        "time limit 5",
        "Time-limit 5",
        "weights {overuse 3}",
        "weights.overuse 3",
        "seed 5",
        "itrations 500",
        '"seeds" 5',
        "- seeds 5",
        "--jobs 4",
        "hard penalty 500",
        "Hard_penalty 500",
        'solvers ["anneal"]',
        "overuse: 3",
    ],
)
def test_a_setting_without_its_equals_sign_is_no_title(setting):
    with pytest.raises(InputError, match="may be a setting") as caught:
        plan_of(f"Spring study\n{setting}\n{CLEAN}")
    assert (caught.value.path, caught.value.line) == ("c.toml", 2)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("seeds", "seed", 3, "did you mean 'seeds'"),
        ('"5-7,42"', "5,7", 3, "not valid TOML"),
        ("100", "20,000", 4, "not valid TOML"),
        ("0.5", "1,500", 5, "not valid TOML"),
        ("0.5", "-1", 5, "above 0"),
        ('"small"', '"smol"', 2, "smol"),
        ('"small"', '"data\\new.txt"', 2, "single quotes"),
        ("hard_penalty", "hard_penalt", 9, "did you mean 'hard_penalty'"),
        ("[50, 500]", "[]", 9, "empty list"),
        ("[50, 500]", "[50, true]", 9, "must be a number"),
        ("saa-rnd-rnd", "saa", 12, "unknown algorithm"),
        ("iterations = false", "seeds = 3", 13, "move it above"),
        ("allocate-csrt-bestrnd", "csrt", 17, "cannot be"),
        ('"medium"]', '"medium"', 2, "never closed"),
        ('"medium"]', '\n"medium",', 2, "never closed"),
        ('"sweep"', '"""sweep', 1, "never closed"),
        ('name = "sweep"', "seeds: 3", 1, "not valid TOML"),
    ],
)
def test_a_mistake_is_named_with_its_line(old, new, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        plan_of(CLEAN.replace(old, new))
    assert (caught.value.path, caught.value.line) == ("c.toml", line)


VALUES = [
    "1",
    "-1.5",
    "nan",
    "true",
    '""',
    '"x"',
    "[]",
    "[[1]]",
    "{}",
    "{a=1}",
    "[{}]",
    "2020-01-01",
]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::osa_runner.errors.OsaWarning")
@given(st.integers(0, 16), st.sampled_from(VALUES) | st.text(max_size=8), st.booleans())
def test_only_our_own_error_escapes(number, value, whole_line):
    lines = CLEAN.split("\n")
    lines[number] = value if whole_line else f"{lines[number].partition('=')[0]}= {value}"
    try:
        assert plan_of("\n".join(lines).encode(errors="replace")).runs > 0
    except OsaError as error:
        assert len(str(error)) < 600


@given(st.sets(st.integers(0, 30), min_size=1))
def test_seeds_read_back_from_their_text(seeds):
    assert seed_array(seed_ranges(seeds_text(seed_array(seed_ranges(seeds))))).tolist() == sorted(
        seeds
    )


def test_a_lone_number_is_a_count():
    assert seed_ranges("3") == seed_ranges(3) == [range(3)]


@pytest.mark.parametrize("lines", list(itertools.permutations(FAULTY, 2)))
def test_of_two_mistakes_the_earlier_is_named(lines):
    Path("c.toml").write_text("\n".join(["# two mistakes", *lines]))
    with pytest.raises(InputError) as caught:
        read_spec(Path("c.toml"))
    assert caught.value.line == 2
