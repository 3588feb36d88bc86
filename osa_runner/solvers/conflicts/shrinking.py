"""Removing from an infeasible set whatever is spare.

A set is made of *parts*, each of which is kept or dropped whole: first the user's rows, and then
single demands. All the parts of a kind are dropped at once where that can be done, then halves of
them, and so on, so a few needed parts among many are found with few questions.
"""

from __future__ import annotations

from collections import deque

from osa_runner.problem.constraints import Kind
from osa_runner.problem.instance import Instance, Ints
from osa_runner.solvers.conflicts.demands import LIMIT, Demands
from osa_runner.solvers.conflicts.oracle import EFFORT_GROWTH, Oracle, Verdict
from osa_runner.solvers.conflicts.rotation import rotations

MAX_QUICK_FAILURES = 120
"""Trimming stops when the quick proofs have failed this often. By then it gains little."""


def trim(oracle: Oracle, parts: list[Demands]) -> None:
    """Make the oracle's core smaller, as far as the quick proofs alone can."""
    kept, failures = Demands().union(*parts), 0
    chunks = deque(_by_kind(oracle.instance, parts))
    while chunks and failures < MAX_QUICK_FAILURES and oracle.clock.left:
        chunk = chunks.popleft()
        if oracle.refutes_quickly(rest := kept.difference(*chunk)):
            kept = rest
        else:
            failures += 1
            chunks.extend(_halves(chunk))


def _by_kind(instance: Instance, parts: list[Demands]) -> list[list[Demands]]:
    """The limit on moves, the rooms' limits, and then the parts of each other kind."""
    kinds: dict[int, list[Demands]] = {LIMIT: [], Kind.CAPACITY: []}
    for part in parts:
        kind = LIMIT if LIMIT in part else int(instance.kind[min(part)])
        kinds.setdefault(kind, []).append(part)
    return [chunk for chunk in kinds.values() if chunk]


def _halves(chunk: list[Demands]) -> list[list[Demands]]:
    middle = len(chunk) // 2
    return [chunk[:middle], chunk[middle:]] if middle else []


class Shrinking:
    """The parts that are `kept` are always proven infeasible together."""

    def __init__(self, oracle: Oracle, parts: list[Demands], needed: set[Demands]) -> None:
        self._oracle, self._parts = oracle, parts
        self._part_of = {demand: part for part in parts for demand in part}
        self.kept = Demands().union(*parts)
        self.needed = set(needed)
        """The parts without each of which the rest is proven feasible."""

    def run(self) -> bool:
        """Return whether all that is kept was proven to be needed before the time ran out."""
        effort = 1
        while (parts := self._open(self._parts)) and self._oracle.clock.left:
            # Whole kinds go first, since each kind that is gone makes every later question easier.
            kinds = _by_kind(self._oracle.instance, parts)
            for chunk in [chunk for chunk in kinds if not self._drop(chunk, effort)]:
                self._drop_halves(chunk, effort)
            effort *= EFFORT_GROWTH
        return not parts

    def _open(self, parts: list[Demands]) -> list[Demands]:
        return [part for part in parts if part not in self.needed and part <= self.kept]

    def _drop_halves(self, chunk: list[Demands], effort: int) -> None:
        for half in _halves(chunk):
            if not self._drop(half, effort):
                self._drop_halves(half, effort)

    def _drop(self, chunk: list[Demands], effort: int) -> bool:
        """Drop the chunk if the rest is infeasible. Return whether there is no more to try."""
        if not (chunk := self._open(chunk)) or not self._oracle.clock.left:
            return True
        rest = self.kept.difference(*chunk)
        verdict, allocation = self._oracle.ask(rest, effort)
        if verdict is Verdict.INFEASIBLE:
            self.kept = rest
        elif allocation is not None:
            self._learn_from(allocation)
        return verdict is Verdict.INFEASIBLE or len(chunk) == 1

    def _learn_from(self, allocation: Ints) -> None:
        """If the allocation breaks only one part, that is needed, and its rotations may be too."""
        oracle, problem = self._oracle, self._oracle.subproblem(self.kept)
        broken = problem.broken(allocation)
        if not self._mark_if_one_part(broken):
            return
        for part in self._open(self._parts):
            ends = min(broken), min(part)
            for rotated in rotations(oracle.instance, problem.limit, allocation, *ends):
                if part in self.needed or not oracle.clock.left:
                    break
                self._mark_if_one_part(problem.broken(rotated))

    def _mark_if_one_part(self, broken: Demands) -> bool:
        parts = {self._part_of[demand] for demand in broken}
        if not parts:
            raise AssertionError("an allocation meets demands that were proven to conflict")
        if len(parts) == 1:
            self.needed |= parts
        return len(parts) == 1
