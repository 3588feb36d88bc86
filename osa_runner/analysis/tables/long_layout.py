"""The comparison laid out for people: rounded, with few columns."""

from __future__ import annotations

import itertools
from collections import defaultdict
from typing import Any

from osa_runner.analysis.compare.sample import FEASIBLE_METRICS, star_legend
from osa_runner.analysis.compare.summary import Summary, add_intervals, comparable, has_budget
from osa_runner.analysis.tables.rounding import (
    Table,
    count_figure,
    decimals_for,
    figure,
    metric_decimals,
    seconds_figure,
)
from osa_runner.analysis.tables.writers import Figure, plain_text


def long_tables(summary: Summary, *, intervals: bool = False) -> list[Table]:
    """The figures of feasible runs; then of all runs, where feasible ones are few or none."""
    of_penalty = summary.metric == "penalty"
    main = [row for row in summary.rows if not of_penalty or has_budget(row) or _all_feasible(row)]
    rest = [
        row
        for row in summary.rows
        if of_penalty and not (row["feasible_runs"] if has_budget(row) else _all_feasible(row))
    ]
    tables = [_main_table(summary.metric, main)] if main else []
    if main and intervals:
        tables.append(_interval_table(summary, main))
    return tables + ([_all_runs_table(rest)] if rest else [])


def _all_feasible(row: dict[str, Any]) -> bool:
    return bool(row["feasible_runs"] == row["runs"])


def _names(row: dict[str, Any]) -> dict[str, Any]:
    feasible = Figure(f"{row['feasible_runs']}/{row['runs']}", value=row["feasible_rate"])
    return {"instance": row["instance"], "configuration": row["configuration"], "feas.": feasible}


def _main_table(metric: str, rows: list[dict[str, Any]]) -> Table:
    decimals = metric_decimals(metric, rows)
    gaps = any(row["best_gap"] is not None for row in rows)
    laid_out = [
        _names(row)
        | {
            "best": figure(row["best"], decimals),
            "mean": figure(row["mean"], decimals, row["is_best"]),
            "median": figure(row["median"], decimals),
            "worst": figure(row["worst"], decimals),
            "sd": figure(row["std"], decimals),
            "first": count_figure(row["mean_first_feasible_iteration"]),
            "found": count_figure(row["mean_best_feasible_iteration"]),
            "secs": seconds_figure(row["mean_seconds"]),
            **({"gap": figure(row["best_gap"], decimals)} if gaps else {}),
        }
        for row in rows
    ]
    feasible_only = metric in FEASIBLE_METRICS
    return Table(
        f"{metric} of the {'feasible' if feasible_only else 'finished'} runs",
        list(laid_out[0]),
        laid_out,
        f"{star_legend(metric)} "
        "first, found: mean iteration of the first and of the best feasible allocation."
        + " gap: best less our best known."
        * gaps,
        _remarks(rows) if metric == "penalty" else {},
        optional=["gap"],
    )


def _interval_table(summary: Summary, rows: list[dict[str, Any]]) -> Table:
    add_intervals(summary)
    decimals = metric_decimals(summary.metric, rows)
    laid_out = [
        _names(row)
        | {
            "rate from": figure(row["feasible_rate_low"], 2),
            "rate to": figure(row["feasible_rate_high"], 2),
        }
        | {"mean": figure(row["mean"], decimals, row["is_best"])}
        | {
            "mean from": figure(row["ci_low"], decimals),
            "mean to": figure(row["ci_high"], decimals),
        }
        for row in rows
    ]
    title = f"{100 - 100 * summary.alpha:g}% confidence intervals"
    legend = "Wilson's for the feasibility rate, and Student's for the mean."
    return Table(title, list(laid_out[0]), laid_out, legend)


def _remarks(rows: list[dict[str, Any]]) -> dict[str, str]:
    """Our best known penalty, the gap to it, and what these runs have proven."""
    remarks = {}
    for instance, group in itertools.groupby(rows, lambda row: row["instance"]):
        mine, parts = list(group), []
        if known := [row for row in mine if row["best_gap"] is not None]:
            gap = min(row["best_gap"] for row in known)
            parts.append(f"best known {plain_text(known[0]['best_known'])}, gap {plain_text(gap)}")
            parts += ["NEW BEST"] * (gap < 0)
        bounds = [row["lower_bound"] for row in mine if row["lower_bound"] is not None]
        if bounds and len(set(map(comparable, mine))) == 1:
            proven = any(row["proven_optimal"] for row in mine)
            parts.append(
                f"{'proven optimum' if proven else 'lower bound'} {plain_text(max(bounds))}"
            )
        if parts:
            remarks[instance] = ", ".join(parts)
    return remarks


def _all_runs_table(rows: list[dict[str, Any]]) -> Table:
    rivals = defaultdict(list)
    for row in rows:
        rivals[comparable(row)].append(row)

    def marked(row: dict[str, Any], name: str, decimals: int) -> Figure:
        values = [rival[name] for rival in rivals[comparable(row)] if rival[name] is not None]
        return figure(row[name], decimals, len(values) > 1 and row[name] == min(values))

    extremes = (row[name] for row in rows for name in ("min_penalty_all", "max_penalty_all"))
    decimals = max(1, decimals_for(extremes))
    laid_out = [
        _names(row)
        | {
            "min": figure(row["min_penalty_all"], decimals),
            "mean": marked(row, "mean_penalty_all", decimals),
            "max": figure(row["max_penalty_all"], decimals),
            "hard": marked(row, "mean_hard_violations_all", 2),
            "secs": figure(row["mean_seconds"], 4),
        }
        for row in rows
    ]
    title = "penalty of all finished runs, feasible or not"
    return Table(
        title, list(laid_out[0]), laid_out, "* lowest. hard: mean number of hard violations."
    )
