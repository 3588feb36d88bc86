"""The files that a planner takes away."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

from osa_runner.services.planner.basis import Basis
from osa_runner.services.planner.state import State
from osa_runner.services.plans import Plan, write_plan
from osa_runner.services.rescoring import Sources, evaluate_command


@dataclass(frozen=True)
class PlanFile:
    """A workbook or a page to write. It has pictures, so a server leaves that to a worker."""

    plan: Plan
    path: Path
    command: str


def file_name(state: State, suffix: str) -> str:
    """What a download is called."""
    plan = state.board.plan
    return f"{plan.name}-{'edited-' * plan.origin.is_edited}plan.{suffix}"


def file_of(basis: Basis, state: State, path: Path) -> PlanFile:
    """The state must be stored. The file does not name the folder that it is written in."""
    plan = state.board.plan
    if basis.is_changed(state.step.allocation):
        sentence = f"{plan.origin.sentence} It is stored as run {state.stored_as}."
        plan = replace(plan, origin=replace(plan.origin, sentence=sentence))
    command = evaluate_command(
        Path(path.name), Sources(basis.file), basis.instance, basis.settings.weights, basis.start
    )
    return PlanFile(plan, path, command)


def write_file(file: PlanFile) -> None:
    """Any note on its pictures is in the file itself."""
    write_plan(file.plan, file.path, file.command)
