"""The wide comparison, and the tests against a baseline, laid out for people."""

from __future__ import annotations

from collections import Counter
from typing import Any

from osa_runner.analysis.compare.gaps import mean_gaps
from osa_runner.analysis.compare.mean_ranks import MeanRanks
from osa_runner.analysis.compare.metrics import GAP, metric_label, star_legend
from osa_runner.analysis.compare.rows import SummaryRow
from osa_runner.analysis.compare.summary import Summary
from osa_runner.analysis.tables.rounding import Table, metric_decimals, rounded
from osa_runner.analysis.tables.writers import FormattedNumber
from osa_runner.store.columns import Column, Row, RowSet

_CLOSING = ("mean rank", "wins")


def wide_rows(summary: Summary, mean_ranks: MeanRanks) -> RowSet[Row]:
    """Plain means and the closing rows, with their columns, for CSV and JSON."""
    rows: list[dict[str, Any]] = [
        {"instance": block}
        | {t: cells[t]["mean"] if t in cells else None for t in mean_ranks.treatments}
        for block, cells in mean_ranks.grid.items()
    ]
    if summary.metric == GAP:
        means = mean_gaps(summary.rows, summary.treatments)
        rows.append({"instance": "mean gap"} | {t: mean.value for t, mean in means.items()})
    rows += [
        {"instance": _CLOSING[0], **mean_ranks.mean_rank},
        {"instance": _CLOSING[1], **mean_ranks.wins},
    ]
    columns = [Column("instance", str, "The instance, or what a closing row holds.")]
    columns += [Column(name, float, "This configuration's mean.") for name in mean_ranks.treatments]
    return RowSet(columns, rows)


def wide_table(summary: Summary, mean_ranks: MeanRanks, *, intervals: bool = False) -> Table:
    """Instances down, configurations across."""
    decimals = metric_decimals(summary.metric, summary.rows)

    def cell(row: SummaryRow | None) -> FormattedNumber:
        if row is None:
            return FormattedNumber("")
        text = str(rounded(row["mean"], decimals))
        if intervals and row["ci_high"] is not None and row["mean"] is not None:
            text += f"\N{PLUS-MINUS SIGN}{row['ci_high'] - row['mean']:.{decimals}f}"
        share = f"({row['counted']}/{row['runs']}) " if row["counted"] < row["runs"] else ""
        return FormattedNumber(share + text, row["starred"], row["mean"])

    rows: list[dict[str, Any]] = [
        {"instance": block} | {t: cell(cells.get(t)) for t in mean_ranks.treatments}
        for block, cells in mean_ranks.grid.items()
    ]
    lowest = min((rank for rank in mean_ranks.mean_rank.values() if rank), default=0)
    ranks = {t: rounded(rank, 2, rank == lowest) for t, rank in mean_ranks.mean_rank.items()}
    rows += [{"instance": _CLOSING[0], **ranks}, {"instance": _CLOSING[1], **mean_ranks.wins}]
    legend = f"{star_legend(summary.metric)} (k/n): the mean is of only k of the n runs."
    if intervals:
        legend += f" \N{PLUS-MINUS SIGN}: the {100 - 100 * summary.alpha:g}% confidence interval."
    return Table(
        f"mean {metric_label(summary.metric)}",
        ["instance", *mean_ranks.treatments],
        rows,
        legend,
        closing=2,
    )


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
        | {"p": _p(row["p_value"]), "Holm": _p(row["p_holm"])}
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


def _p(value: float | None) -> FormattedNumber:
    if value is None:
        return rounded(None, 3)
    return FormattedNumber(f"{value:.3f}" if value >= 0.001 else f"{value:.1e}", value=value)
