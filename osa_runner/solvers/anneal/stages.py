"""Running the population through one temperature after another, for `anneal` and `hybrid`."""

from __future__ import annotations

from collections.abc import Callable

from osa_runner.solvers.algorithm import Job
from osa_runner.solvers.anneal import population
from osa_runner.solvers.anneal.replicas import load_replica, store_replica
from osa_runner.solvers.anneal.weight_schedule import freeze_weights
from osa_runner.solvers.anneal.workspace import Workspace
from osa_runner.solvers.budget import MAX_ITERATIONS
from osa_runner.solvers.core.state import Search


class Stages:
    """The stages of one cooling. Each one's epochs are fitted to the length of the one before."""

    def __init__(self, job: Job, search: Search, work: Workspace, stage_length: float) -> None:
        """`stage_length` is the number of iterations that each stage is expected to have."""
        self._pacer, self._search, self._work = job.pacer, search, work
        self.epochs = population.epochs_per_round(len(work.population))
        """How many epochs there are in one round of the population."""
        self._round_length = stage_length / population.FIRST_STAGE_ROUNDS
        self._shortest_epoch = population.MIN_EPOCH_PER_ENTITY * job.instance.entities

    def run(
        self,
        temperature: float,
        advance: Callable[[int], object],
        until: float,
        most: int = MAX_ITERATIONS,
    ) -> None:
        """Run one stage, until that share of the budget is spent or for `most` iterations.

        Afterwards the population is up to date, and the hard weights have stopped adapting.
        """
        control, stage_start = self._work.control[0], self._pacer.iteration
        control["temperature"] = temperature
        control["epoch_length"] = max(self._round_length // self.epochs, self._shortest_epoch)
        load_replica(self._search, self._work)
        self._pacer.run(advance, until, most)
        self._round_length = self._pacer.iteration - stage_start or self._round_length
        freeze_weights(control)
        store_replica(self._search, self._work)
