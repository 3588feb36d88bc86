"""Printing one run: its result, as `osa solve` does, or all of it, as `osa show` does."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from osa_runner.cli.in_process import with_its_flag
from osa_runner.cli.options import Format, RunFormat

if TYPE_CHECKING:
    from osa_runner.services.show import ShownRun
    from osa_runner.services.solve import SolveResult

_BULKY = ("allocation", "entities", "assignments", "moves", "trace", "provenance")
"""The parts of a run that only CSV and JSON print as they are."""
_RESULT = (
    *("penalty", "feasible", "hard_violations", "hard_violations_by_kind"),
    *("space_penalty", "underuse", "overuse", "soft_penalty", "soft_violations_by_kind"),
    *("move_penalty", "moved", "lower_bound", "gap", "proof"),
)
"""The fields that a table leads with."""
_ESSENTIALS = ("id", "instance", "algorithm", "seed", "iterations", "seconds", "note")
"""The fields that follow the result of `osa solve`."""


def print_run(shown: "ShownRun", format: RunFormat) -> None:
    """Print a run in full, and what there is to say about it."""
    run: Mapping[str, Any] = shown.run
    fields = {name: run[name] for name in _RESULT} | {**run, **run["provenance"]}
    _print(shown, fields | {"superseded": run["superseded"] or None}, format)


def print_result(result: "SolveResult", format: RunFormat) -> None:
    """The same, but a table has only the result and the few fields that say whose it is."""
    run: Mapping[str, Any] = result.shown.run
    fields = {name: run[name] for name in _RESULT}
    if result.shown.failed:
        fields = {"status": run["status"]} | fields
    fields["hard_violations"] = run["hard_violations"] or None
    for name in ("hard_violations_by_kind", "soft_violations_by_kind"):
        fields[name] = {kind: count for kind, count in (run[name] or {}).items() if count}
    fields |= result.certificate_columns
    if result.best_known is not None:
        fields["best_known"] = _best_known_text(run, result.best_known)
    fields |= {name: run[name] for name in _ESSENTIALS}
    _print(result.shown, fields, format, **result.certificate_columns)


def _best_known_text(run: Mapping[str, Any], known: float) -> str:
    """An infeasible allocation's penalty cannot be measured against it."""
    from osa_runner.services.presentation import plain_text

    if not run["feasible"] or not known:
        return plain_text(known)
    gap = (run["penalty"] - known) / known
    side = f"is {abs(gap):.2%} {'above' if gap > 0 else 'below'}" if gap else "equals"
    return f"{plain_text(known)} (this run {side} it)"


def _print(
    shown: "ShownRun", table_fields: Mapping[str, Any], format: RunFormat, **more_columns: object
) -> None:
    from osa_runner.cli.output import note, print_notes, print_record, print_rows

    run = shown.run
    if shown.plan:
        from osa_runner.cli.plan import print_plan

        print_plan(shown.plan)
    elif format == RunFormat.TABLE:
        print_record(table_fields, Format.TABLE, hide=(*_BULKY, "error"))
        if run["moves"]:
            print()
            print_rows(run["moves"], ("entity", "from", "to"), Format.TABLE)
    elif format == RunFormat.REPORT:
        print(shown.report or "", end="")
    else:
        print_record({**run, **more_columns}, Format(format), hide=_BULKY)
    if shown.written:
        note(f"Wrote {shown.written}.")
    print_notes(shown.notes)
    if run["error"] is not None:
        note(f"Run {run['id']} failed:\n{with_its_flag(run['error'].rstrip())}")
