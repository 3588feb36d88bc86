"""The wide comparison, and the tests against a baseline, laid out for people."""

from __future__ import annotations

from collections import Counter
from typing import Any

from osa_runner.analysis.compare.mean_ranks import Contest
from osa_runner.analysis.compare.sample import star_legend
from osa_runner.analysis.compare.summary import Summary
from osa_runner.analysis.tables.rounding import Table, figure, metric_decimals
from osa_runner.analysis.tables.writers import Figure

_CLOSING = ("mean rank", "wins")


def wide_rows(contest: Contest) -> tuple[list[dict[str, Any]], list[str]]:
    """Plain means and the closing rows, with their columns, for CSV and JSON."""
    rows: list[dict[str, Any]] = [
        {"instance": block}
        | {t: cells[t]["mean"] if t in cells else None for t in contest.treatments}
        for block, cells in contest.grid.items()
    ]
    rows += [
        {"instance": _CLOSING[0], **contest.mean_rank},
        {"instance": _CLOSING[1], **contest.wins},
    ]
    return rows, ["instance", *contest.treatments]


def wide_table(summary: Summary, contest: Contest, *, intervals: bool = False) -> Table:
    """Instances down, configurations across."""
    decimals = metric_decimals(summary.metric, summary.rows)

    def cell(row: dict[str, Any] | None) -> Figure:
        if row is None:
            return Figure("")
        text = str(figure(row["mean"], decimals))
        if intervals and row["ci_high"] is not None:
            text += f"\N{PLUS-MINUS SIGN}{row['ci_high'] - row['mean']:.{decimals}f}"
        share = f"({row['counted']}/{row['runs']}) " if row["counted"] < row["runs"] else ""
        return Figure(share + text, row["is_best"], row["mean"])

    rows: list[dict[str, Any]] = [
        {"instance": block} | {t: cell(cells.get(t)) for t in contest.treatments}
        for block, cells in contest.grid.items()
    ]
    lowest = min((rank for rank in contest.mean_rank.values() if rank), default=0)
    ranks = {t: figure(rank, 2, rank == lowest) for t, rank in contest.mean_rank.items()}
    rows += [{"instance": _CLOSING[0], **ranks}, {"instance": _CLOSING[1], **contest.wins}]
    legend = f"{star_legend(summary.metric)} (k/n): the mean is of only k of the n runs."
    if intervals:
        legend += f" \N{PLUS-MINUS SIGN}: the {100 - 100 * summary.alpha:g}% confidence interval."
    return Table(
        f"mean {summary.metric}", ["instance", *contest.treatments], rows, legend, closing=2
    )


def baseline_tables(summary: Summary, contest: Contest) -> list[Table]:
    """Each test, then each configuration's verdicts over all instances."""
    from osa_runner.analysis.compare.p_values import methods_text

    tested = [row for row in summary.rows if row["test"]]
    if not tested:
        return []
    name, kinds = tested[0]["baseline"], sorted({row["test"] for row in tested})
    methods = sorted({row["p_method"] for row in tested})
    rows = [
        {"instance": row["block"], "configuration": row["treatment"]}
        | ({"test": row["test"]} if len(kinds) > 1 else {})
        | ({"method": row["p_method"]} if len(methods) > 1 else {})
        | {key: row[key] for key in ("wins", "ties", "losses")}
        | {"p": _p(row["p_value"]), "Holm": _p(row["p_holm"])}
        | {"A12": figure(row["a12"], 2), "verdict": row["verdict"]}
        for row in tested
    ]
    legend = (
        f"Two-sided {' and '.join(kinds)} tests at level {summary.alpha:g}, with Holm's "
        f"correction within each instance. The p-values are {methods_text(methods)}. "
        "A12: the chance that a run beats one of the baseline."
    )
    tables = [Table(f"{summary.metric} against {name}", list(rows[0]), rows, legend)]
    if len(contest.grid) > 1:
        counts = Counter((row["treatment"], row["verdict"]) for row in tested)
        totals: list[dict[str, Any]] = [
            {"configuration": t}
            | {verdict: counts[t, verdict] for verdict in ("better", "unclear", "worse")}
            | {"mean rank": figure(contest.mean_rank[t], 2)}
            for t in contest.treatments
        ]
        totals[contest.treatments.index(name)].update(better=None, unclear=None, worse=None)
        tables.append(Table(f"instances, against {name}", list(totals[0]), totals))
    return tables


def _p(value: float) -> Figure:
    return Figure(f"{value:.3f}" if value >= 0.001 else f"{value:.1e}", value=value)
