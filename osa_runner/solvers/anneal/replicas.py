"""Passing replicas between the population and the search."""

from __future__ import annotations

from osa_runner.solvers.anneal.delta_bounds import load_with_bounds
from osa_runner.solvers.anneal.hard_weights import end_epoch
from osa_runner.solvers.anneal.workspace import WORKSPACE, Workspace
from osa_runner.solvers.core.jit import helper, kernel
from osa_runner.solvers.core.state import SEARCH, Search


@helper
def next_replica(search: Search, work: Workspace) -> None:
    """End the epoch, and begin that of the next replica."""
    end_epoch(search, work)
    control = work.control[0]
    control.replica = (control.replica + 1) % len(work.population)
    control.epoch_end = search.totals[0].iteration + control.epoch_length
    load_with_bounds(search, work, work.population[control.replica])


@kernel(SEARCH, WORKSPACE)
def store_replica(search: Search, work: Workspace) -> None:
    """Bring the population up to date, and adapt the weights, as at the end of an epoch."""
    end_epoch(search, work)


@kernel(SEARCH, WORKSPACE)
def load_replica(search: Search, work: Workspace) -> None:
    """Load the current replica, as the population now has it."""
    load_with_bounds(search, work, work.population[work.control[0].replica])
