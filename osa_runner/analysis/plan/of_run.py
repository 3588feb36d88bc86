"""The plan of a stored run, or of a point of its front."""

from __future__ import annotations

from osa_runner.analysis.plan.describing import describe
from osa_runner.analysis.plan.description import Origin, Plan
from osa_runner.errors import OsaError
from osa_runner.problem.instance import Instance
from osa_runner.store.records import INFEASIBLE
from osa_runner.store.stored_point import StoredPoint
from osa_runner.store.stored_run import StoredRun
from osa_runner.text import plain_text


def plan_of(run: StoredRun, instance: Instance) -> Plan:
    """The run must not have failed. `instance` is the run's, whether stored or just read."""
    if run.allocation is None:
        raise OsaError(f"run {run.row['id']} is damaged; see `osa verify`")
    row, settings = run.row, run.configuration
    origin = Origin(
        _sentence(run),
        row["lower_bound"],
        bool(row["optimal"]),
        row["proof"] == INFEASIBLE,
        goals=settings.goals,
        is_edited=settings.is_edited,
    )
    return describe(instance, run.allocation, settings.weights, settings.today, origin)


def plan_of_point(point: StoredPoint, instance: Instance) -> Plan:
    """Whatever the run has proven is about its own allocation, so it is left out."""
    settings = point.run.configuration
    origin = Origin(
        _sentence(point.run, f"point {point.number} of the front of "), point=point.place
    )
    return describe(instance, point.allocation, settings.weights, settings.today, origin)


def _sentence(run: StoredRun, part: str = "") -> str:
    row = run.row
    if run.configuration.is_edited:
        return plain_text(f"This is run {row['id']}. It was {run.result.values['note']}.")
    text = f"This is {part}run {row['id']}, by {row['algorithm']} with seed {row['seed']}."
    if note := run.result.values["note"]:
        text += f" Note: {note.removesuffix('.')}."
    return plain_text(text)
