"""A plain function's arguments as its parameters."""

import math
from pathlib import Path

import pytest

import osa_runner as api
from osa_runner.plugin import Parameter, parameters


def test_defaults_become_parameters_of_the_annotated_or_their_own_type():
    @parameters(Parameter("size", int, 3, low=1))
    def f(
        run, size, a: float = 1, b: "float" = 2, *, c=True, d="x", e=None, g=(1,), h=math.inf
    ): ...

    declared = [(p.name, p.type, p.default) for p in f.parameters]
    assert declared == [
        ("size", int, 3),
        ("a", float, 1),
        ("b", float, 2),
        ("c", bool, True),
        ("d", str, "x"),
    ]


def test_values_are_passed_in_and_runs_at_the_default_are_found(capsys):
    @parameters
    def f(run, rate: float = 0.5, sizes=(1, 2)):
        print(repr(rate), sizes)

    api.run(instances="small", algorithms=f, seeds=1, in_process=True)
    api.run(instances="small", algorithms=f, seeds=1, params={"rate": [0.5, 2]}, in_process=True)
    assert capsys.readouterr().out == "0.5 (1, 2)\n2.0 (1, 2)\n"
    assert api.runs(params={"rate": 0.5}).id.tolist() == [1]
    assert api.compare().configuration.tolist() == ["f rate=0.5", "f rate=2"]


def test_without_the_decorator_arguments_stay_out_of_the_identity_and_are_not_passed():
    Path("mine.py").write_text(
        "from osa_runner.plugin import Parameter\n"
        "def f(run, rate=0.5, size=1): assert size == 1\n"
        "f.parameters = [Parameter('size', int, 2)]"
    )
    run = api.solve("small", "mine.py:f", in_process=True)
    assert set(run["params"]) == {"size", "hard_penalty", "subset", "init"}
    with pytest.raises(api.OsaError, match="put @parameters"):
        api.solve("small", "mine.py:f", params={"rate": 1})


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (lambda: parameters(lambda run, rate: None), "rate needs a default"),
        (lambda: parameters(Parameter("n", int, 1))(lambda run, n=2: None), "two different"),
        (lambda: parameters("rate"), "only osa_runner.plugin.Parameter"),
        (lambda: parameters(dict), "is for a function"),
    ],
)
def test_a_declaration_that_cannot_work_is_refused(declare, message):
    with pytest.raises(api.OsaError, match=message):
        declare()
