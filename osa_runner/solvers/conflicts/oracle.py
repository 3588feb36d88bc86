"""Deciding whether some demands can all hold."""

from __future__ import annotations

from contextlib import suppress
from enum import Enum, auto
from typing import NamedTuple

from osa_runner.problem.check import is_plainly_infeasible
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.start import Start
from osa_runner.solvers.conflicts.annealing import Clock, nearly_feasible
from osa_runner.solvers.conflicts.demands import Demands, Subproblem
from osa_runner.solvers.conflicts.model import Model, model_size
from osa_runner.solvers.conflicts.packing import packed
from osa_runner.solvers.conflicts.units import Units

SMALL_MODEL = 3000
"""A program of up to this many terms is tried before annealing, which takes a second to load."""
MODEL_SIZE_PER_EFFORT = 60_000
"""A larger program than this times the effort is not tried."""
MAX_MODEL_SIZE = 2_000_000
"""A larger program than this is never tried, for the memory that it would take."""
SECONDS_PER_EFFORT = 1.0
"""The program gets this long, times the effort."""
ITERATIONS_PER_EFFORT = 2_000_000
"""Annealing gets this many iterations, times the effort."""
EFFORT_GROWTH = 4
"""What is left undecided is tried again with this many times the effort."""


class Verdict(Enum):
    """What is known of a set of demands."""

    FEASIBLE = auto()
    INFEASIBLE = auto()
    UNDECIDED = auto()


class Answer(NamedTuple):
    """A verdict, with an allocation that proves it feasible or else is the nearest miss, if any."""

    verdict: Verdict
    allocation: Ints | None = None


class Oracle:
    """Only the plain evaluator calls a set feasible, and only a proof calls it infeasible."""

    def __init__(self, instance: Instance, start: Start | None, clock: Clock) -> None:
        self.instance, self.clock, self._start = instance, clock, start
        self.core: Demands | None = None
        """The set that was last proven infeasible."""

    def subproblem(self, demands: Demands) -> Subproblem:
        """The instance under only these demands."""
        return Subproblem.of(self.instance, self._start, demands)

    def refutes_quickly(self, demands: Demands) -> bool:
        """Whether the set is known to be infeasible, or one of the quick proofs shows it."""
        if self.core is not None and self.core <= demands:
            return True
        instance = self.subproblem(demands).instance
        if not (is_plainly_infeasible(instance) or Units(instance).is_stuck()):
            return False
        self.core = demands
        return True

    def ask(self, demands: Demands, effort: int) -> Answer:
        """Try the quick proofs, then packing, and then annealing and the program."""
        if self.refutes_quickly(demands):
            return Answer(Verdict.INFEASIBLE)
        problem = self.subproblem(demands)
        units = Units(problem.instance)
        size, misses = model_size(units), []
        methods = [self._by_packing, self._by_annealing]
        if size <= min(MODEL_SIZE_PER_EFFORT * effort, MAX_MODEL_SIZE):
            methods.insert(1 if size <= SMALL_MODEL else 2, self._by_program)
        for method in methods:
            if not self.clock.left:
                break
            answer = method(problem, units, effort)
            if answer.verdict is Verdict.INFEASIBLE:
                self.core = demands
                return answer
            if answer.allocation is not None:
                if not problem.broken(answer.allocation):
                    return Answer(Verdict.FEASIBLE, answer.allocation)
                misses.append(answer.allocation)
        nearest = min(misses, key=lambda miss: len(problem.broken(miss)), default=None)
        return Answer(Verdict.UNDECIDED, nearest)

    def _by_packing(self, problem: Subproblem, units: Units, effort: int) -> Answer:
        return Answer(Verdict.UNDECIDED, packed(units, seed=effort))

    def _by_annealing(self, problem: Subproblem, units: Units, effort: int) -> Answer:
        iterations = ITERATIONS_PER_EFFORT * effort
        return Answer(Verdict.UNDECIDED, nearly_feasible(problem, iterations, effort, self.clock))

    def _by_program(self, problem: Subproblem, units: Units, effort: int) -> Answer:
        model = Model(units, problem.limit)
        solution = model.program.solve(min(SECONDS_PER_EFFORT * effort, self.clock.left))
        if solution.values is not None:
            # Within the solver's tolerance, the rounded counts may leave a unit without a place.
            with suppress(IndexError, ValueError):
                return Answer(Verdict.UNDECIDED, model.allocation(solution.values))
        return Answer(Verdict.INFEASIBLE if solution.infeasible else Verdict.UNDECIDED)
