"""A campaign as a command, a campaign file and a Python script, which all make the same runs."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import tomli_w

from osa_runner.campaign.recipe.commands import command
from osa_runner.campaign.spec.model import Entry, Grid, Spec
from osa_runner.services.start.draft import Campaign
from osa_runner.store.backends.location import Db, from_anywhere
from osa_runner.text import value_text

CAMPAIGN_FILE, SCRIPT_FILE = "campaign.toml", "campaign.py"

_LINE_LENGTH = 52
"""In the script, a longer list has a line for each item, so as to fit beside the form."""
_SCRIPT = """\
import osa_runner as osa

db = {db}
name = {name}

runs = osa.run(
{arguments}
    name=name,
    db=db,
)
table = osa.compare(campaign=name, db=db)
rows = table.set_index(["instance", "configuration"])
print(rows[["feasible_runs", "best", "mean"]])
"""


@dataclass(frozen=True)
class Texts:
    """What a user can copy."""

    command: str
    campaign_file: str
    file_command: str
    """It runs the campaign file, which names neither a database nor a number of cores."""
    script: str
    needs_file: bool
    """Options cannot say it all, so the command and the script run the campaign file."""
    is_on_server: bool
    """The database may want a password, which no text holds."""


def texts_of(campaign: Campaign, db: Db) -> Texts:
    """The command is quoted for a POSIX shell."""
    spec, jobs, database = campaign.spec, campaign.jobs, from_anywhere(db)
    grid = _shared_grid(spec.entries)
    file_command = command("run", CAMPAIGN_FILE, jobs=jobs, db=database)
    return Texts(
        command=file_command if grid is None else _command(spec, grid, jobs, database),
        campaign_file=_campaign_file(spec),
        file_command=file_command,
        script=_script(spec, grid, jobs, database),
        needs_file=grid is None,
        is_on_server="://" in database,
    )


def _shared_grid(entries: Sequence[Entry]) -> Grid | None:
    """An option sets a parameter for every algorithm that has it. None if that would be wrong."""
    grid = {name: values for entry in entries for name, values in entry.params.items()}
    is_shared = all(entry.changed(grid).params == entry.params for entry in entries)
    return grid if is_shared else None


def _command(spec: Spec, grid: Grid, jobs: int | None, db: str) -> str:
    seconds = spec.budget.time_limit
    return command(
        "run",
        instance=tuple(spec.instances),
        algorithm=tuple(_names(spec)),
        param=tuple(f"{name}={','.join(map(value_text, values))}" for name, values in grid.items()),
        seeds=spec.seeds,
        iterations=spec.budget.iterations,
        time_limit=None if seconds is None else value_text(seconds),
        weight=tuple(f"{name}={value}" for name, value in spec.weights.changes.items()),
        name=spec.name,
        jobs=jobs,
        db=db,
    )


def _campaign_file(spec: Spec) -> str:
    """Each algorithm is written as a section, as the manual shows them."""
    head = {"name": spec.name, "instances": list(spec.instances), **_settings(spec)}
    sections = [tomli_w.dumps(head)]
    for entry in spec.entries:
        params = "".join(
            f"params.{name} = {_literal(value)}\n" for name, value in _plain(entry.params).items()
        )
        sections.append(f"[[algorithms]]\nname = {_literal(entry.algorithm.name)}\n{params}")
    return "\n".join(sections)


def _script(spec: Spec, grid: Grid | None, jobs: int | None, db: str) -> str:
    arguments: dict[str, Any] = {"campaign_file": CAMPAIGN_FILE}
    if grid is not None:
        arguments = {"instances": list(spec.instances), "algorithms": _names(spec)}
        arguments |= {"params": _plain(grid), **_settings(spec)}
    lines = [_argument(name, value) for name, value in _stated(arguments | {"jobs": jobs}).items()]
    return _SCRIPT.format(
        db=_literal(db),
        name=_literal(spec.name),
        arguments="\n".join(lines),
    )


def _argument(name: str, value: object) -> str:
    line = f"    {name}={_literal(value)},"
    if len(line) <= _LINE_LENGTH or not isinstance(value, list):
        return line
    return "\n".join([f"    {name}=[", *(f"        {_literal(item)}," for item in value), "    ],"])


def _literal(value: object) -> str:
    """For text, numbers and lists of them, JSON is both Python and TOML."""
    return json.dumps(value, ensure_ascii=False)


def _names(spec: Spec) -> list[str]:
    return list(dict.fromkeys(entry.algorithm.name for entry in spec.entries))


def _settings(spec: Spec) -> dict[str, Any]:
    """Those that a campaign file and `osa_runner.run` give the same names."""
    return _stated({"seeds": spec.seeds, **vars(spec.budget), "weights": spec.weights.changes})


def _plain(grid: Grid) -> dict[str, object]:
    return {name: values[0] if len(values) == 1 else values for name, values in grid.items()}


def _stated(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if value not in (None, {})}
