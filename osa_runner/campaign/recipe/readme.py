"""What a bundle tells its reader."""

from __future__ import annotations

import textwrap
from collections import defaultdict
from collections.abc import Sequence

from osa_runner.campaign.recipe.commands import command, run_commands
from osa_runner.campaign.recipe.files import Recipe
from osa_runner.errors import plural
from osa_runner.store import queries
from osa_runner.store.filters import Filters
from osa_runner.store.view import DatabaseView
from osa_runner.version import __version__

DATABASE, REDONE, TABLE, REPORT = "runs.db", "redo.db", "table.csv", "report.html"
VERSIONS = "versions.txt"
TABLE_COLUMNS = "instance,configuration,runs,failed,feasible_runs,best,mean,median,worst,std,rank"
"""None is a time, so that runs which are made again give the same bytes."""

_TEXT = """\
# Runs of osa-runner

This bundle holds {runs} on {instances}, with what you need to check them and to make
them again. **It holds the instances in full.** They belong to their authors, so make sure that you
may pass them on. It also names the machines that made the runs.
{notes}
| file | content |
|---|---|
| `{report}` | The tables, tests and figures. |
| `{table}` | A row for each instance and configuration. |
| `{database}` | Every run, with its allocation, as an SQLite database. |
| `{versions}` | The software that made the runs. |
| `campaign*.toml` | The campaign files that make exactly these runs. |
| `instances/`, `starts/`, `code/` | What those files read. The last two are there only if needed. |

Install osa-runner {version} or later, and give the commands below in this folder.
{code_warning}
## Verify

The first command scores each stored allocation afresh, and makes each run again to demand the same
result. The second writes a table with the same bytes as `{table}`.

{verify}

## Redo

These commands make the runs anew in `{redone}`, and write their table and report.
{agreement}

{redo}
"""
_CODE_WARNING = """\
They run the authors' own code, so read what is in `code/` first. The database holds a copy of it,
which `osa show RUN_ID --source` prints and which verifying checks against the runs' hashes.
"""
_SAME = f"`redo-{TABLE}` should have the same bytes as `{TABLE}`, on any machine."
_TIMED = "Some runs had a time limit, so their results will vary with your machine's speed."
_PARTIAL = "The table will differ from the bundled one, as the notes above say."


def readme(view: DatabaseView, recipe: Recipe, redo: Sequence[str], notes: Sequence[str]) -> str:
    """Of a bundle's own database. Users' text stands only in blocks, where it is not markup."""
    configurations = view.configurations.values()
    has_code = any(found.origin in ("python", "command") for found in configurations)
    is_timed = any(found.time_limit and found.origin != "imported" for found in configurations)
    verify = [
        command("verify", db=DATABASE, replay=True, allow_code=has_code),
        table_command(f"checked-{TABLE}", DATABASE),
    ]
    return _TEXT.format(
        runs=plural(queries.count_runs(view, Filters()), "run"),
        instances=plural(len(view.instances), "instance"),
        notes=f"\nPlease note:\n\n{_block(notes)}\n" if notes else "",
        report=REPORT,
        table=TABLE,
        database=DATABASE,
        versions=VERSIONS,
        redone=REDONE,
        version=__version__,
        code_warning=_CODE_WARNING if has_code else "",
        verify=_block(verify),
        agreement=_PARTIAL if recipe.cautions else _TIMED if is_timed else _SAME,
        redo=_block(redo),
    )


def redo_commands(recipe: Recipe) -> list[str]:
    """These make the runs anew, and write their table."""
    return [*run_commands(recipe, REDONE), table_command(f"redo-{TABLE}", REDONE)]


def table_command(file: str, db: str) -> str:
    """This writes a bundle's table."""
    return command("export", file, db=db, columns=TABLE_COLUMNS)


def versions_text(view: DatabaseView) -> str:
    """Each program and library that made any of the runs, with every version that did."""
    versions = defaultdict(set)
    for environment in view.environments.values():
        versions["system"].add(environment.get("system", "unknown"))
        for name, version in environment.get("versions", {}).items():
            versions[name].add(version)
    return "".join(f"{name}: {'; '.join(sorted(own))}\n" for name, own in sorted(versions.items()))


def _block(lines: Sequence[str]) -> str:
    return textwrap.indent("\n".join(lines), " " * 4)
