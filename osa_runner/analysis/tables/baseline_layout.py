"""The tests against a baseline, laid out for people."""

from __future__ import annotations

from collections import Counter
from typing import Any

from osa_runner.analysis.compare.mean_ranks import MeanRanks
from osa_runner.analysis.compare.summary import Summary
from osa_runner.analysis.tables.rounding import Table, rounded, rounded_p


def baseline_tables(summary: Summary, mean_ranks: MeanRanks) -> list[Table]:
    """Each test, then each configuration's verdicts over all instances."""
    from osa_runner.analysis.compare.p_values import methods_text

    tested = [row for row in summary.rows if row["test"]]
    if not tested:
        return []
    name, kinds = str(tested[0]["baseline"]), sorted({str(row["test"]) for row in tested})
    methods = sorted({str(row["p_method"]) for row in tested})
    rows = [
        {"instance": row["block"], "configuration": row["treatment"]}
        | ({"test": row["test"]} if len(kinds) > 1 else {})
        | ({"method": row["p_method"]} if len(methods) > 1 else {})
        | {key: row[key] for key in ("wins", "ties", "losses")}
        | {"p": rounded_p(row["p_value"]), "Holm": rounded_p(row["p_holm"])}
        | {"A12": rounded(row["a12"], 2), "verdict": row["verdict"]}
        for row in tested
    ]
    legend = (
        f"Two-sided {' and '.join(kinds)} tests at level {summary.alpha:g}, with Holm's "
        f"correction within each instance. The p-values are {methods_text(methods)}. "
        "A12: the chance that a run beats one of the baseline."
    )
    tables = [Table(f"{summary.metric} against {name}", list(rows[0]), rows, legend)]
    if len(mean_ranks.grid) > 1:
        counts = Counter((row["treatment"], row["verdict"]) for row in tested)
        totals: list[dict[str, Any]] = [
            {"configuration": t}
            | {verdict: counts[t, verdict] for verdict in ("better", "unclear", "worse")}
            | {"mean rank": rounded(mean_ranks.mean_rank[t], 2)}
            for t in mean_ranks.treatments
        ]
        totals[mean_ranks.treatments.index(name)].update(better=None, unclear=None, worse=None)
        tables.append(Table(f"instances, against {name}", list(totals[0]), totals))
    return tables
