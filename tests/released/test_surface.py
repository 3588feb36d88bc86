"""Released means kept: everything in `surface.json` is still there. More may be added."""

import json

import pytest

from released import surface

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")

RELEASED = json.loads(surface.RECORD.read_text())


def losses(released, now, place=""):
    """What the release had that is gone or changed. A list must keep its items in their order."""
    if isinstance(released, dict):
        for name, item in released.items():
            if name in now and item in ("none", True) and name in ("default", "required"):
                continue  # What had to be given may become optional.
            if name in now:
                yield from losses(item, now[name], f"{place} > {name}")
            else:
                yield f"{place} > {name} is gone"
    elif released != ([item for item in now if item in released] if type(now) is list else now):
        yield f"{place} was {released}, and is {now}"


@pytest.mark.parametrize(
    "part",
    [
        pytest.param(part, marks=[pytest.mark.slow] if part is surface.output_keys else [])
        for part in surface.PARTS
    ],
    ids=lambda part: part.__name__,
)
def test_nothing_released_is_lost(part):
    assert list(losses(RELEASED[part.__name__], part())) == []


def test_nothing_new_is_required():
    for command, parameters in surface.commands().items():
        new = parameters.keys() - RELEASED["commands"].get(command, parameters).keys()
        assert not [name for name in new if parameters[name]["required"]]
    for function, described in surface.python_names().items():
        arguments = described.get("arguments", {})
        new = arguments.keys() - RELEASED["python_names"].get(function, described).get(
            "arguments", {}
        )
        assert not [name for name in new - {"filters"} if arguments[name]["default"] == "none"]


def test_a_loss_would_be_noticed():
    released = {"flags": {"-a": 1, "-b": 2}, "columns": ["x", "y"]}
    assert not list(losses(released, {"flags": {"-a": 1, "-b": 2, "-c": 3}, "columns": [*"xzy"]}))
    assert len(list(losses(released, {"flags": {"-a": 0}, "columns": ["y", "x"]}))) == 3
