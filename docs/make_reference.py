"""Writes the pages of the reference that come from the code: python docs/make_reference.py"""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer

import osa_runner
from osa_runner.analysis.compare.rows import BaselineColumns, ComparisonRow, HypervolumeColumns
from osa_runner.analysis.conflict.reasons import Reason
from osa_runner.api.arguments import RunFilters
from osa_runner.campaign.audit import FaultRow
from osa_runner.campaign.pending import PlanRow
from osa_runner.cli.main import app
from osa_runner.services.algorithms import AlgorithmRow
from osa_runner.services.certificate import CertificateColumns
from osa_runner.services.check_proof import ProofRow
from osa_runner.services.convert import ConvertedRow
from osa_runner.services.explain.rows import Comparison, Explanation, WishChange
from osa_runner.services.instances import CheckRow, InstanceRow
from osa_runner.services.template import TemplateRow
from osa_runner.store.campaigns import CampaignRow
from osa_runner.store.columns import columns_of
from osa_runner.store.goal_row import GoalRow
from osa_runner.store.merging import MergeRow
from osa_runner.store.point_row import PointRow
from osa_runner.store.run_row import (
    FEASIBLE_METRICS,
    METRICS,
    ListedRun,
    RunDetails,
    RunRow,
    TracePoint,
)
from osa_runner.store.stored_point import PointDetails
from osa_runner.tuning.held_out import HeldOutRow

FOLDER = Path(__file__).with_name("reference")
NOTICE = "<!-- docs/make_reference.py writes this page from the code. Do not edit it. -->\n"

TYPE_NAMES = {
    bool: "true or false",
    int: "whole number",
    float: "number",
    str: "text",
    dict: "object",
    list: "list",
}

TABLES = (
    (
        "A run",
        "`osa runs` and `osa export --per-run` give a row for each run. A run's score is that of "
        "its best feasible allocation or, if it found none, of the one with the lowest objective.",
        ListedRun,
        None,
    ),
    (
        "A run in full",
        "`osa show` and `osa solve` give the columns of a run, except `configuration`, and these "
        "too. `osa evaluate` gives only the columns of the score.",
        RunDetails,
        RunRow,
    ),
    (
        "A point of a trace",
        "`osa export --traces` gives these columns, after those that say whose trace it is.",
        TracePoint,
        None,
    ),
    (
        "A point of a front",
        "A run's `front` has these keys for each point. `osa export --fronts` gives them as "
        "columns, after those that say whose front it is.",
        PointRow,
        None,
    ),
    (
        "A point in full",
        "With `--point`, `osa show` and `osa solve` give the columns of a point, and these too.",
        PointDetails,
        PointRow,
    ),
    (
        "A goal",
        "A run of `goal` has these under its key `goals`. `osa runs --goals` gives each goal's "
        "shortfall as a column, such as `shortfall_overuse`.",
        GoalRow,
        None,
    ),
    (
        "A comparison",
        "`osa compare`, `osa run` and `osa export` give a row for each configuration on each "
        "instance. The runs that *count* are the feasible ones, or all finished ones if the "
        "[metric](#metrics) is one of the second kind.",
        ComparisonRow,
        None,
    ),
    ("Tests", "`--baseline` adds these columns to a comparison.", BaselineColumns, None),
    (
        "Hypervolumes",
        "`--metric hypervolume` adds these columns to a comparison.",
        HypervolumeColumns,
        None,
    ),
    ("A campaign's plan", "`osa run --dry-run` gives these columns.", PlanRow, None),
    ("A campaign", "`osa campaigns` gives these columns.", CampaignRow, None),
    ("An algorithm", "`osa algorithms` gives these columns.", AlgorithmRow, None),
    ("An instance", "`osa instances list` gives these columns.", InstanceRow, None),
    ("A checked instance", "`osa instances check` gives these columns.", CheckRow, None),
    ("A template", "`osa instances template` gives these columns.", TemplateRow, None),
    ("A converted instance", "`osa instances convert` gives these columns.", ConvertedRow, None),
    (
        "A certificate",
        "`--certificate` adds these columns to the run that `osa bound` shows.",
        CertificateColumns,
        None,
    ),
    ("A checked proof", "`osa check-proof` gives these columns.", ProofRow, None),
    ("An explanation", "`osa explain` gives these keys.", Explanation, None),
    ("A reason", "Each of an explanation's `reasons` has these keys.", Reason, None),
    (
        "A forced room",
        "`osa explain --who` adds `who` and `room` as text, and `comparison`. That is null unless "
        "the status is `feasible`, and it has these keys.",
        Comparison,
        None,
    ),
    ("A changed wish", "Each of its `breaks` and `mends` has these keys.", WishChange, None),
    ("A fault", "`osa verify` gives a row for each fault.", FaultRow, None),
    ("A merge", "`osa db merge` gives a row for each source.", MergeRow, None),
    (
        "A tuning's test",
        "`osa tune` gives a row for each held-out instance. The command adds `params`, which has "
        "the winning parameters.",
        HeldOutRow,
        None,
    ),
)
"""A heading, its introduction, a kind of row, and the kind whose columns are not to be repeated."""


def commands_page() -> str:
    """Each command's own help."""
    opening = "# Commands\n\nThis is what `--help` prints for each command.\n"
    return "\n".join([NOTICE, opening, *_command_sections(typer.main.get_command(app), "osa")])


def _command_sections(command: Any, name: str, parent: Any = None) -> Iterator[str]:
    settings = {"terminal_width": 96, **command.context_settings}
    context = command.context_class(command, parent, name, **settings)
    yield f"## {context.command_path}\n\n```text\n{command.get_help(context)}\n```\n"
    for child in command.list_commands(context) if hasattr(command, "commands") else ():
        yield from _command_sections(command.commands[child], child, context)


def python_page() -> str:
    """Each public function, from its docstring."""
    parts = [
        NOTICE,
        "# Python functions\n\nThese are the functions of the module `osa_runner`. Those that "
        "return rows return a pandas DataFrame, whose [columns](columns.md) are those of the "
        "matching command.\n",
    ]
    public = {name: getattr(osa_runner, name) for name in osa_runner.__all__}
    parts += [_function_section(value) for value in public.values() if inspect.isfunction(value)]
    summary, arguments, _ = described(RunFilters)
    parts.append(f"## Filters\n\n{summary}\n")
    parts.append(_table(("argument", "meaning"), [(f"`{k}`", v) for k, v in arguments.items()]))
    classes = [(f"`{k}`", inspect.getdoc(v)) for k, v in public.items() if inspect.isclass(v)]
    parts += ["## Errors and warnings\n", _table(("class", "meaning"), classes)]
    return "\n".join(parts)


def described(function: Any) -> tuple[str, dict[str, str], str]:
    """A docstring's opening, the meaning of each argument, and what is returned."""
    text, _, returns = (inspect.getdoc(function) or "").partition("\nReturns:\n")
    summary, _, arguments = text.partition("\nArgs:\n")
    entries = re.findall(r"(?ms)^    \**(\w+): (.*?)(?=^    \S|\Z)", arguments)
    meanings = {name: " ".join(meaning.split()) for name, meaning in entries}
    return summary.strip(), meanings, " ".join(returns.split())


def _function_section(function: Any) -> str:
    summary, meanings, returns = described(function)
    rows = []
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            rows.append(("[filters](#filters)", "", "They choose the runs to use."))
        else:
            required = parameter.default is parameter.empty
            default = "required" if required else f"`{parameter.default!r}`"
            rows.append((f"`{name}`", default, meanings[name]))
    positional = [
        name
        for name, parameter in inspect.signature(function).parameters.items()
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD
    ]
    call = ", ".join(positional + ["..."] * (len(rows) > len(positional)))
    parts = [f"## {function.__name__}\n\n`osa_runner.{function.__name__}({call})`\n\n{summary}\n"]
    parts += [_table(("argument", "default", "meaning"), rows)] if rows else []
    parts += [f"It returns {returns[0].lower()}{returns[1:]}\n"] if returns else []
    return "\n".join(parts)


def columns_page() -> str:
    """Each kind of row, from its declaration."""
    parts = [
        NOTICE,
        "# Columns\n\nThese are the columns of CSV, JSON and Parquet output, and of the DataFrames "
        "that the Python functions return. A column is empty where it does not apply. In CSV and "
        "Parquet, an object or a list is written as JSON text.\n",
    ]
    for heading, introduction, row_type, known in TABLES:
        columns = [c for c in columns_of(row_type) if not known or c not in columns_of(known)]
        rows = [(f"`{c.name}`", TYPE_NAMES[c.type], c.meaning) for c in columns]
        parts += [f"## {heading}\n\n{introduction}\n", _table(("column", "type", "meaning"), rows)]
    others = [name for name in METRICS if name not in FEASIBLE_METRICS]
    parts.append(
        "## Metrics\n\nA metric is a column of a run that `--metric` can compare, and lower is "
        f"better. These are taken from the feasible runs alone: {_listed(FEASIBLE_METRICS)}."
        f"\n\nThese are taken from all finished runs: {_listed(others)}.\n"
        "\nThe metric `gap` is not the run's column of that name. It is a feasible run's penalty "
        "in per cent above [a reference](../background/statistics.md#gaps).\n"
        "\nThe metric [`hypervolume`](../background/statistics.md#hypervolume) is no column of a "
        "run either. It is taken from the feasible runs alone, and higher is better.\n"
    )
    return "\n".join(parts)


def _listed(names: Any) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _table(headings: tuple[str, ...], rows: Any) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


PAGES = {"commands.md": commands_page, "python.md": python_page, "columns.md": columns_page}

if __name__ == "__main__":
    for file_name, page in PAGES.items():
        (FOLDER / file_name).write_text(page(), encoding="utf-8")
