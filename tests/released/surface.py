"""Lists what users may rely on: commands, flags, functions, arguments and output keys.

At a release, run `python tests/released/surface.py` to record them in `surface.json`.
"""

import contextlib
import csv
import inspect
import io
import json
import sqlite3
import tempfile
import warnings
from enum import Enum
from pathlib import Path

import typer
from typer.testing import CliRunner

import osa_runner as api
from osa_runner import moves, plugin
from osa_runner.cli.main import app

RECORD = Path(__file__).with_name("surface.json")

RUN = "run -i small -i medium -i tight -a iia-rnd-rnd -a saa-rnd-rnd --iterations 200 --seeds 3"
TUNE = "tune -a iia-rnd-rnd -i small -i medium --trials 1 --iterations 9 --db tuning.db"
PRINTING = (
    f"{RUN} --name first",
    f"{RUN} --dry-run",
    "solve small -a allocate-rnd-rnd -o today.csv --db other.db",
    "solve small -a iia-rnd-rnd --start today.csv -p move_penalty=1 --db other.db",
    "evaluate small today.csv",
    "runs",
    "runs import small today.csv --db other.db",
    "show 1",
    "compare",
    "compare --wide",
    "compare --baseline iia-rnd-rnd",
    "campaigns",
    "algorithms",
    "instances list",
    "instances check small",
    "db merge other.db --db merged.db",
    TUNE,
)
EXPORTS = ("", "--per-run", "--traces")


def commands(command=None, path="osa"):
    """Each command's arguments by place, and its flags, with their kinds and defaults."""
    command = command or typer.main.get_command(app)
    found = {path: {}}
    places = iter(range(99))
    for parameter in command.params:
        is_option, default = parameter.param_type_name == "option", parameter.default
        for name in parameter.opts if is_option else [f"argument {next(places)}"]:
            found[path][name] = {
                "required": parameter.required,
                "repeatable": parameter.multiple or parameter.nargs == -1,
                "takes a value": not getattr(parameter, "is_flag", False),
                "default": str(default),
                "choices": list(type(default)) if isinstance(default, Enum) else [],
            }
    for name, child in getattr(command, "commands", {}).items():
        found |= commands(child, f"{path} {name}")
    return found


def arguments(function):
    """Each argument's default, and its place if it may be given by place."""
    parameters = inspect.signature(getattr(function, "py_func", function)).parameters
    return {
        name: {
            "place": place if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else None,
            "default": "none" if parameter.default is parameter.empty else repr(parameter.default),
        }
        for place, (name, parameter) in enumerate(parameters.items())
    }


def python_names():
    found = {}
    for module in (api, plugin, moves):
        for name in module.__all__:
            value = getattr(module, name)
            described = found[f"{module.__name__}.{name}"] = {}
            if inspect.isclass(value):
                described["members"] = [member for member in vars(value) if member[0] != "_"]
                described["bases"] = [base.__name__ for base in value.__mro__]
            elif callable(value):
                described["arguments"] = arguments(value)
    for made_by_users in (plugin.Parameter, api.InputError):
        found[made_by_users.__name__] = arguments(made_by_users.__init__)
    return found


def keys(value):
    """The keys of a printed object or of a list's first, and those of the objects in it."""
    if isinstance(value, list):
        return keys(value[0]) if value else {}
    nested = ("provenance", "versions", "trace", "moves")
    return {name: keys(item or []) if name in nested else {} for name, item in value.items()}


def printed(command, status=0):
    result = CliRunner().invoke(app, command.split(), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stdout


def columns(text):
    return next(csv.reader(io.StringIO(text)))


def output_keys():
    """Run each command and function in the current folder, which must be empty."""
    found = {}
    for command in PRINTING:
        found[f"{command} --format json"] = keys(json.loads(printed(f"{command} --format json")))
        found[f"{command} --format csv"] = columns(printed(f"{command} --format csv"))
    for flag in EXPORTS:
        printed(f"export table.csv {flag}")
        found[f"export {flag}".strip()] = columns(Path("table.csv").read_text())
    task = {"instances": ["small", "medium"], "iterations": 9, "db": "tuning.db"}
    frames = {
        "run": api.run(algorithms="iia-rnd-rnd", **task),
        "runs": api.runs(),
        "runs, filtered": api.runs(
            instance="small",
            algorithm="iia*",
            campaign="first",
            params={"subset": 1},
            feasible=None,
        ),
        "compare": api.compare(),
        "compare, tested": api.compare(baseline="iia-rnd-rnd"),
        "campaigns": api.campaigns(),
        "algorithms": api.algorithms(),
        "import_runs": api.import_runs("small", "today.csv", db="other.db"),
        "merge": api.merge("other.db", db="merged.db"),
        "tune": api.tune(algorithm="iia-rnd-rnd", trials=1, **task)[1],
        "verify": api.verify(),
    }
    found |= {f"osa_runner.{name}": list(frame.columns) for name, frame in frames.items()}
    found["osa_runner.show"] = keys(api.show(1))
    found["osa_runner.solve"] = keys(api.solve("small", "iia-rnd-rnd"))
    found["osa_runner.evaluate"] = keys(api.evaluate("small", "today.csv"))
    with contextlib.closing(sqlite3.connect("runs.db")) as connection, connection:
        connection.execute("UPDATE runs SET penalty = 1 WHERE id = 1")
    found["verify --format json"] = keys(json.loads(printed("verify --format json", status=1)))
    return found


def algorithms():
    """Each algorithm's parameters, with their defaults, and its budget."""
    rows = json.loads(printed("algorithms --format json"))
    return {row["name"]: {"params": row["params"], "budget": row["budget"]} for row in rows}


PARTS = (commands, python_names, output_keys, algorithms)

if __name__ == "__main__":
    warnings.simplefilter("ignore", api.OsaWarning)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        surface = {part.__name__: part() for part in PARTS}
    parts = (
        f"{json.dumps(part)}: {{\n"
        + ",\n".join(f"  {json.dumps(name)}: {json.dumps(item)}" for name, item in items.items())
        + "\n}"
        for part, items in surface.items()
    )
    RECORD.write_text("{\n" + ",\n".join(parts) + "\n}\n")
