"""The search for a conflict: first for any infeasible set, and then for a minimal one within it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from osa_runner.problem.constraints import Kind
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.start import Start
from osa_runner.solvers.conflicts.annealing import Clock
from osa_runner.solvers.conflicts.demands import LIMIT, Demands, all_demands, by_row
from osa_runner.solvers.conflicts.oracle import EFFORT_GROWTH, Oracle, Verdict
from osa_runner.solvers.conflicts.rotation import operands_of
from osa_runner.solvers.conflicts.shrinking import Shrinking, trim


@dataclass(frozen=True, eq=False)
class Finding:
    """What the search has proven. If it has neither a conflict nor an allocation, nothing."""

    conflict: Demands | None = None
    minimal: bool = False
    """No demand of the conflict is spare, and nor is any row, even with the others taken whole."""
    allocation: Ints | None = None
    """One that meets every demand."""


def find_conflict(instance: Instance, start: Start | None, clock: Clock) -> Finding:
    """Decide whether the demands can all hold, and if they cannot, say which of them conflict."""
    oracle, demands = Oracle(instance, start, clock), all_demands(instance, start)
    rows = by_row(instance, demands)
    if oracle.refutes_quickly(demands):
        trim(oracle, rows)
    effort = 1
    while oracle.core is None and clock.left:
        verdict, allocation = oracle.ask(demands, effort)
        if verdict is Verdict.FEASIBLE:
            return Finding(allocation=allocation)
        if verdict is Verdict.UNDECIDED and allocation is not None:
            broken = oracle.subproblem(demands).broken(allocation)
            for suspects in _surroundings(instance, demands, broken):
                if oracle.ask(suspects, effort).verdict is Verdict.INFEASIBLE:
                    break
        effort *= EFFORT_GROWTH
    if oracle.core is None:
        return Finding()

    # Rows come first. Once no row is spare, every conflict within them has a part of each.
    by_rows = Shrinking(oracle, [row for row in rows if row & oracle.core], needed=set())
    if not by_rows.run():
        return Finding(oracle.core)
    singles = [Demands({demand}) for demand in sorted(oracle.core, reverse=True)]
    by_demands = Shrinking(oracle, singles, by_rows.needed)
    is_minimal = by_demands.run()
    return Finding(by_demands.kept, is_minimal)


def _surroundings(instance: Instance, demands: Demands, broken: Demands) -> Iterator[Demands]:
    """Yield the demands around those that the nearest miss breaks, where a conflict is likely.

    They are those that a chain of shared entities and rooms leads to. Next come the demands that
    bear on everyone without naming them, which add little to the program.
    """
    constraints = demands - {LIMIT}
    naming = defaultdict(list)
    for constraint in constraints:
        for operand in operands_of(instance, constraint):
            naming[operand].append(constraint)
    near, waiting = set(broken), list(broken - {LIMIT})
    while waiting:
        for operand in operands_of(instance, waiting.pop()):
            found = set(naming.pop(operand, ())) - near
            near |= found
            waiting.extend(found)
    suspects = Demands(near)
    limits = {c for c in constraints if instance.kind[c] == Kind.CAPACITY} | (demands & {LIMIT})
    pooled = (Kind.NOT_SHARING, Kind.ALLOCATION, Kind.SAME_ROOM, Kind.NEARBY)
    rest = {c for c in constraints if instance.kind[c] in pooled}
    for wider in dict.fromkeys((suspects, suspects | limits, suspects | limits | rest)):
        if wider != demands:
            yield wider
