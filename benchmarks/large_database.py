"""A large database in little time: python -m benchmarks.large_database RUNS FILE

A dozen configurations are really run on the 77 public instances with a few seeds, in three
campaigns. SQL then copies those runs under further seeds, with a little noise in their scores and
times. The copies are for timing queries only, and `osa verify` would rightly refuse them.
"""

from __future__ import annotations

import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import numpy as np

from benchmarks.common import measure
from osa_runner.catalog.best_known import best_known
from osa_runner.store import codec

SEEDS = 3
"""Those that are really run."""

_CAMPAIGNS = {
    "climbing": ("-a", "iia-rnd-rnd", "-a", "iia-rnd-bestrnd", "-p", "hard_penalty=100,500"),
    "cooling": ("-a", "saa-rnd-rnd", "-a", "saa-rnd-bestrnd", "-p", "temperature=10,100,1000"),
    "history": ("-a", "late-acceptance", "-p", "history=5,50"),
}
_ITERATIONS = 30_000
_NOISE = "(runs.id * 7919 + copy * 104729) % 997"
"""From 0 to 996. It is the same wherever it stands in one copy of one run."""


def make_real_runs(path: Path) -> None:
    """The runs that `enlarge` copies."""
    instances = [word for known in best_known().values() for word in ("-i", known["instance"])]
    for name, algorithms in _CAMPAIGNS.items():
        budget = ("--iterations", _ITERATIONS, "--seeds", SEEDS)
        measure("run", *instances, *algorithms, *budget, "--name", name, "--db", path)


def enlarge(real: Path, path: Path, runs: int) -> None:
    """Write at least so many runs. The campaigns take turns, as if they had run side by side."""
    shutil.copyfile(real, path)
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA journal_mode = OFF")
        db.execute("ATTACH ? AS real", [str(real)])
        (count,) = db.execute("SELECT count(*) FROM runs").fetchone()
        copies = -(-runs // count)
        for table in ("campaign_runs", "run_details", "runs"):
            db.execute(f"DELETE FROM main.{table}")
        db.execute("CREATE TEMP TABLE sources (id INTEGER PRIMARY KEY, run, copy, campaign)")
        db.executemany(
            "INSERT INTO sources (run, copy, campaign) "
            "SELECT run_id, ?, campaign_id FROM real.campaign_runs ORDER BY run_id",
            [(copy,) for copy in range(copies)],
        )
        _copy_runs(db)
        db.execute("INSERT INTO main.campaign_runs SELECT campaign, id FROM sources")
        db.execute(
            "UPDATE launches SET seeds = ?", [codec.encode_series(np.arange(copies * SEEDS))]
        )
        db.commit()
        db.execute("PRAGMA main.journal_mode = WAL")


def _copy_runs(db: sqlite3.Connection) -> None:
    soft = f"10 * ({_NOISE} % 31) * (copy > 0)"
    changed = {
        "id": "sources.id",
        "run_id": "sources.id",
        "seed": f"seed + {SEEDS} * copy",
        "penalty": f"round(penalty + {soft}, 6)",
        "soft_penalty": f"soft_penalty + {soft}",
        "seconds": f"seconds * (1 + {_NOISE} / 5000.0)",
        "finished_at": "datetime('2026-03-01', (sources.id / 10) || ' seconds') || '.000000'",
    }
    for table, key in (("runs", "id"), ("run_details", "run_id")):
        names = [row[1] for row in db.execute(f"PRAGMA main.table_info({table})")]
        values = ", ".join(changed.get(name, name) for name in names)
        source = f"sources CROSS JOIN real.{table} AS runs ON runs.{key} = sources.run"
        db.execute(f"INSERT INTO main.{table} SELECT {values} FROM {source}")


def main() -> None:
    """Write the database that the arguments ask for, and the real runs beside it."""
    runs, path = int(sys.argv[1]), Path(sys.argv[2])
    make_real_runs(real := path.with_name("real.db"))
    enlarge(real, path, runs)


if __name__ == "__main__":
    main()
