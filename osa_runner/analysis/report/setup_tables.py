"""Tables of what was run, and where."""

from __future__ import annotations

from collections import Counter

from osa_runner.analysis.compare.rows import SummaryRow
from osa_runner.analysis.compare.summary import Summary
from osa_runner.analysis.tables.rounding import Table
from osa_runner.store.labels import settings
from osa_runner.store.view import DatabaseView
from osa_runner.text import plain_text, short_list


def setup_tables(view: DatabaseView, summary: Summary) -> list[Table]:
    """Configurations, machines and instances."""
    return [_configurations(summary), _machines(view, summary), _instances(summary)]


def _configurations(summary: Summary) -> Table:
    where: dict[tuple[str, str], list[SummaryRow]] = {}
    for row in summary.rows:
        where.setdefault((row["treatment"], plain_text(settings(row))), []).append(row)
    rows = [
        {
            "configuration": name,
            "settings": text,
            "instances": short_list([row["instance"] for row in found]),
        }
        | {"runs": sum(row["runs"] for row in found)}
        for (name, text), found in sorted(
            where.items(), key=lambda kv: summary.treatments.index(kv[0][0])
        )
    ]
    return Table("Configurations", list(rows[0]), rows)


def _machines(view: DatabaseView, summary: Summary) -> Table:
    counts = Counter(summary.sample.runs["environment_id"].astype(int).tolist())
    rows = [
        {key: view.environments[row].get(key) for key in ("host", "cpu", "system", "versions")}
        | {"runs": count}
        for row, count in counts.most_common()
    ]
    return Table("Machines and software", list(rows[0]), rows)


def _instances(summary: Summary) -> Table:
    rows = {
        row["instance"]: {"instance": row["instance"], "content hash": row["instance_digest"]}
        | {"entities": row["entities"], "rooms": row["rooms"], "our best known": row["best_known"]}
        for row in summary.rows
    }
    return Table("Instances", list(next(iter(rows.values()))), list(rows.values()))
