"""What you need to write an algorithm in Python. `examples/deluge.py` is a whole one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from numpy.typing import ArrayLike

from osa_runner.solvers.external.arguments import parameters
from osa_runner.solvers.external.run import Run
from osa_runner.solvers.parameters import Parameter

__all__ = ["Parameter", "Run", "Solver", "parameters"]


class Solver(Protocol):
    """An algorithm. A class is made anew for each run; a plain function of the run will do too."""

    @property
    def parameters(self) -> Sequence[Parameter]:
        """A class attribute, which may be left out. Values are checked before any run."""

    def solve(self, run: Run) -> ArrayLike | None:
        """Search within the budget. It need return nothing: the best allocation is recorded."""
