"""Searches around pinned people, and for musts that conflict. They run in a worker's process.

Each pin is one more must, in a copy of the instance that is never stored.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from osa_runner.campaign.edited_plans import move_params
from osa_runner.campaign.execution.worker import Batch, run_batch
from osa_runner.errors import OsaError
from osa_runner.problem.evaluate import score
from osa_runner.problem.instance import Instance, Ints
from osa_runner.services.explain.rows import Explanation
from osa_runner.solvers import registry
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.forcing.added import with_forced
from osa_runner.store import codec
from osa_runner.store.records import Configuration

CONFLICT_SECONDS = 20
"""How long a search for a conflict may take. Someone is waiting for it."""


@dataclass(frozen=True, eq=False)
class Task:
    """A plan, and the terms on which it is scored."""

    instance: Instance
    scored_as: Configuration
    allocation: Ints
    pins: Sequence[int] = ()
    """The entities that must stay where they are."""
    seed: int = 0


@dataclass(frozen=True, eq=False)
class Solved:
    """What solving again has found."""

    allocation: Ints | None
    """A better plan with every pin in place, if one was found."""
    conflict: Explanation | None = None
    """Why no plan with these pins meets every must, if that is proven."""
    blames_pins: bool = False
    """Whether a pin is part of that conflict."""


def conflict_in(task: Task) -> Explanation:
    """What `osa explain` says of the instance."""
    from osa_runner.services.explain.conflict import explanation_of
    from osa_runner.solvers.conflicts.annealing import Clock
    from osa_runner.solvers.conflicts.search import find_conflict

    instance, start = task.instance, task.scored_as.today
    found = find_conflict(instance, start, Clock(CONFLICT_SECONDS))
    return _for_the_page(explanation_of(instance, start, found))


def solve_rest(task: Task) -> Solved:
    """Look for a plan with the pins in place that breaks fewer musts, or else costs less."""
    from osa_runner.services.explain.conflict import conflict_of
    from osa_runner.solvers.conflicts.annealing import Clock
    from osa_runner.solvers.conflicts.search import find_conflict

    instance, scored_as, plan, pins = task.instance, task.scored_as, task.allocation, task.pins
    start, pinned = scored_as.today, instance
    for entity in sorted(pins):
        pinned = with_forced(pinned, entity, int(plan[entity]))

    def rank(allocation: Ints) -> tuple[int, int]:
        found = score(instance, allocation, scored_as.weights, start)
        return found.hard_violations, found.cost

    searched = _searched(pinned, scored_as, task.seed)
    searched[list(pins)] = plan[list(pins)]  # The search may have broken a pin, like any must.
    best, conflict = min(plan, searched, key=rank), None
    if rank(best)[0]:
        finding = find_conflict(pinned, start, Clock(CONFLICT_SECONDS))
        if finding.allocation is not None:
            best = finding.allocation
        elif finding.conflict is not None:
            conflict = _for_the_page(conflict_of(pinned, start, finding))
            if max(finding.conflict) >= instance.constraints:
                return Solved(None, _with_pins_marked(conflict, instance), blames_pins=True)
    return Solved(None if best is plan else best, conflict)


def _searched(instance: Instance, scored_as: Configuration, seed: int) -> Ints:
    """The default algorithm's allocation, whatever made the stored run."""
    algorithm = registry.BUILT_IN[registry.DEFAULT]
    settings = Configuration(
        algorithm=algorithm.name,
        revision=algorithm.revision,
        params=algorithm.resolve(move_params(scored_as), instance),
        weights=scored_as.weights,
        iteration_limit=algorithm.budget(Budget()).iterations,
        start=scored_as.start,
    )
    (result,) = run_batch(instance, Batch(0, algorithm, settings, [seed]))
    if result.failed:
        raise OsaError(f"the search failed: {result.values['error'].strip().splitlines()[-1]}")
    return codec.decode_allocation(result.values["allocation"], instance.rooms).copy()


def _with_pins_marked(said: Explanation, unpinned: Instance) -> Explanation:
    """A pin has no row in the workbook, and its id follows the instance's own."""
    last = unpinned.constraint_ids.max(initial=-1)
    for reason in said["reasons"]:
        if reason["constraints"] and min(reason["constraints"]) > last:
            reason["place"] = "pinned"
    return said


def _for_the_page(said: Explanation) -> Explanation:
    """The command's remark speaks of asking again and of its time limit. A page has neither."""
    if said["minimal"]:
        each = "Without any one of these, the others can hold. " * (len(said["reasons"]) > 1)
        said["remark"] = f"{each}Another conflict may show once this one is mended."
    elif said["reasons"]:
        said["remark"] = "The conflict is certain, but some of these may have no part in it."
    else:
        said["remark"] = ""
    return said
