"""Take better allocations and bounds from a database into instances/best_known.csv.

python -m benchmarks.best_known runs.db [FOLDER]

A certificate NAME.proof in the folder is checked, unless that instance's bound has been already.
"""

from __future__ import annotations

import csv
import sys
from pathlib import Path

import osa_runner as osa
from benchmarks.common import ROOT
from osa_runner.catalog.best_known import COLUMNS, best_known
from osa_runner.catalog.public import PATHS
from osa_runner.catalog.resolve import resolve
from osa_runner.problem.bounds import area_bound
from osa_runner.problem.constraints import Weights
from osa_runner.problem.units import COST_SCALE, decimal_text
from osa_runner.solvers import registry
from osa_runner.store.filters import Filters
from osa_runner.store.stored_run import StoredRun, stored_runs
from osa_runner.store.view import open_view
from osa_runner.text import plain_text, value_text


def command(name: str, run: StoredRun) -> str:
    """The command that makes this run."""
    settings = run.configuration
    usual = registry.find(settings.algorithm).resolve({}, run.instance)
    words = [f"osa solve {name} -a {settings.algorithm} --seed {run.result.seed}"]
    words += [f"-p {k}={value_text(v)}" for k, v in settings.params.items() if v != usual[k]]
    limits = {"iterations": settings.iteration_limit, "time-limit": settings.time_limit}
    return " ".join(words + [f"--{k} {value_text(v)}" for k, v in limits.items() if v is not None])


def improve(row: dict[str, str], run: StoredRun) -> None:
    """Of equal results, one that an iteration budget makes repeatable is kept."""
    penalty, bound, how = run.row["penalty"], run.row["lower_bound"], command(row["instance"], run)
    standing = float(row["penalty"]), "--time-limit" in row["command"]
    if run.row["feasible"] and (penalty, "--time-limit" in how) < standing:
        assert run.allocation is not None
        rooms = " ".join(map(str, run.instance.room_ids[run.allocation]))
        row.update(penalty=plain_text(penalty), command=how, allocation=rooms)
    # Of equal bounds, the latest of `exact` is kept, since only that can write a certificate.
    is_exact = run.configuration.algorithm == "exact"
    if bound is not None and (bound, is_exact) > (float(row["lower_bound"]), False):
        row.update(lower_bound=plain_text(bound), bound_command=how)


def check(row: dict[str, str], certificate: Path) -> None:
    """Record the bound that the checker confirms. A proof that does not hold raises an error."""
    if certificate.exists() and row["checked_bound"] != row["lower_bound"]:
        bound = osa.check_proof(row["instance"], certificate)["lower_bound"]
        row["checked_bound"] = plain_text(max(bound, float(row["checked_bound"] or 0)))


def main(db: str, certificates: str | None = None) -> None:
    """Needs the public instances fetched. Refuses a database that fails verification."""
    if len(osa.verify(db=db)):
        sys.exit(f"{db} has faults")
    table = {}
    for instance in resolve(list(PATHS)):
        blank = dict.fromkeys(COLUMNS, "") | {"instance": instance.name, "digest": instance.digest}
        blank["lower_bound"] = decimal_text(area_bound(instance, Weights()), COST_SCALE)
        table[instance.digest] = blank | best_known().get(instance.digest, {"penalty": "inf"})
    with open_view(db) as view:
        for run in stored_runs(view, Filters()):
            settings = run.configuration
            plain = not (settings.weights.changes or settings.start or settings.source)
            if plain and run.instance.digest in table:
                improve(table[run.instance.digest], run)
    rows = sorted((row for row in table.values() if row["command"]), key=lambda r: r["instance"])
    for row in rows if certificates else ():
        check(row, Path(str(certificates), f"{row['instance']}.proof"))
    with (ROOT / "instances/best_known.csv").open("w", encoding="utf-8", newline="") as out:
        writer = csv.DictWriter(out, COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    proven = sum(row["penalty"] == row["lower_bound"] for row in rows)
    checked = sum(row["checked_bound"] == row["lower_bound"] for row in rows)
    print(f"{len(rows)} instances, {proven} proven optimal, {checked} bounds checked")


if __name__ == "__main__":
    main(*sys.argv[1:])
