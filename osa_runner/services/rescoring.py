"""The command that scores a plan's workbook again, on the terms on which it was made."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from osa_runner.campaign.reorganising import NAMED_MOVE_PENALTY
from osa_runner.formats.workbook.writing.help_sheet import shell_word
from osa_runner.paths import PathLike
from osa_runner.problem.constraints import Weights
from osa_runner.problem.instance import Instance
from osa_runner.problem.start import Start
from osa_runner.problem.units import COST_SCALE, decimal_text

_EDITED = "edited.xlsx"


@dataclass(frozen=True)
class Sources:
    """The inputs as the user named them. A stored run does not know them."""

    instance: str | None = None
    start: PathLike | None = None
    plan: str | None = None
    """What the user will call the workbook, if that is not the path at which it is written."""


def evaluate_command(
    path: Path, sources: Sources, instance: Instance, weights: Weights, start: Start | None
) -> str:
    """A word in capitals stands for a file that is not known."""
    files = sources.instance or "INSTANCE", sources.plan or path
    words = ["osa", "evaluate", *map(shell_word, files)]
    for kind, weight in weights.changes.items():
        words += ["--weight", f"{kind}={weight:.15g}"]
    if start:
        if instance.today is None or not np.array_equal(start.rooms, instance.today):
            words += ["--start", shell_word(os.fspath(sources.start or "START"))]
        if start.max_moves is not None:
            words += ["--max-moves", str(start.max_moves)]
        if start.move_cost != (NAMED_MOVE_PENALTY * COST_SCALE if instance.names else 0):
            words += ["-p", f"move_penalty={decimal_text(start.move_cost, COST_SCALE)}"]
    output = f"new-{_EDITED}" if path.name.casefold() == _EDITED else _EDITED
    return " ".join([*words, "-o", output])
