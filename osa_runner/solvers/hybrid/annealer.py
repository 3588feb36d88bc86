"""One run's search, and the passes of annealing that are made on it."""

from __future__ import annotations

import random
from functools import partial
from typing import Any

import numpy as np

from osa_runner.problem.bounds import area_bound
from osa_runner.problem.instance import Ints
from osa_runner.solvers.algorithm import Job, Outcome
from osa_runner.solvers.anneal import cooling, population, weight_schedule
from osa_runner.solvers.anneal.proposals import proposal_cycle
from osa_runner.solvers.anneal.replicas import load_replica, store_replica
from osa_runner.solvers.anneal.stages import Stages
from osa_runner.solvers.anneal.workspace import Workspace, new_workspace
from osa_runner.solvers.budget import MAX_ITERATIONS
from osa_runner.solvers.core.lifecycle import finish
from osa_runner.solvers.dissertation.constructive import usual_start
from osa_runner.solvers.hybrid.focus import new_focus
from osa_runner.solvers.hybrid.guide import RELUCTANCE_SCALE, Guidance, Guide, no_guidance
from osa_runner.solvers.hybrid.niches import crowding
from osa_runner.solvers.hybrid.passes import QUICK, UNGUIDED, Pass
from osa_runner.solvers.hybrid.sweep import sweep

QUICK_ITERATIONS = 600
"""The quick pass has this many iterations for each entity."""
QUICK_SHARE = 0.15
"""It has at most this share of the budget."""
FADING_SHARE = 0.6
"""The guide's reluctance fades to nothing over this last share of a pass, in case it is wrong."""
RECENT_STAGES = 10
"""A pass counts as feasible while it has been so within this many stages."""


class Annealer:
    """Keeps the best allocation and its trace over all the passes of a run."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.search, self.initial = usual_start(job)
        self.typical = cooling.TypicalCosts.of(job)
        self.rng = random.Random(job.seed)
        self.lower_bound = area_bound(job.instance, job.weights)
        """The search ends if it reaches this cost."""
        self._totals = self.search.totals[0]
        self._work: Workspace | None = None

    @property
    def best(self) -> Ints:
        """The best allocation so far."""
        return self.search.best.astype(np.int64)

    @property
    def is_feasible(self) -> bool:
        """Whether that is feasible."""
        return bool(self._totals["best_hard"] == 0)

    @property
    def is_optimal(self) -> bool:
        """Whether it has reached the lower bound."""
        return self.is_feasible and bool(self._totals["best_cost"] <= self.lower_bound)

    def outcome(self) -> Outcome:
        """Return the run's result."""
        self._totals["iteration"] = self.job.pacer.iteration
        return finish(self.search, self.initial)

    def quick_pass(self, max_share: float = QUICK_SHARE) -> None:
        """Look for a feasible allocation, whatever its quality."""
        job = self.job
        iterations = QUICK_ITERATIONS * job.instance.entities
        guidance = no_guidance(self.initial)
        self.anneal(QUICK, guidance, iterations, max_share, at_most=True)

    def offer(self, allocation: Ints) -> None:
        """Record an allocation that was found elsewhere, if it is the best. A pass must be over."""
        assert self._work is not None
        self._totals["iteration"] = self.job.pacer.iteration
        self._work.population[:] = allocation
        load_replica(self.search, self._work)
        store_replica(self.search, self._work)

    def anneal(
        self,
        kind: Pass,
        guidance: Guidance,
        iterations: float,
        end: float,
        *,
        at_most: bool = False,
    ) -> None:
        """Make a pass that is planned for these iterations, until the share `end` of the budget.

        With `at_most`, it also stops at those iterations.
        """
        pacer, entities, params = self.job.pacer, self.job.instance.entities, self.job.params
        short_run = cooling.short_run_factor(entities, iterations * kind.efficiency)
        temperatures = self._temperatures(kind, short_run)
        work = self._new_workspace(kind, guidance, iterations, short_run)
        stages = Stages(self.job, self.search, work, iterations / kind.stages)
        most = int(iterations) // kind.stages if at_most else MAX_ITERATIONS
        selecting = len(work.population) > 1 and params["without"] != "selection"
        begin, last_feasible = min(pacer.spent, end), -RECENT_STAGES - 1
        for stage, temperature in enumerate(temperatures):
            if self.is_optimal:
                break
            was_feasible = stage - last_feasible <= RECENT_STAGES
            self._adapt_weights(work.control[0], kind, stage, stages.epochs, was_feasible)

            stage_start = pacer.iteration
            advance = self._sweeper(kind, work, guidance.guide, stage, temperature)
            stages.run(
                temperature, advance, begin + (end - begin) * (stage + 1) / kind.stages, most
            )

            improved = self.is_feasible and self._totals["best_iteration"] > stage_start
            if improved or self._totals["hard"] == 0:
                last_feasible = stage
            if selecting and stage + 1 < kind.stages:
                self._select(kind, work, 1 / temperatures[stage + 1] - 1 / temperature)

    def _select(self, kind: Pass, work: Workspace, beta_step: float) -> None:
        is_niching = kind.niching and self.job.params["without"] != "niching"
        handicap = crowding(self.job.instance, work.population) if is_niching else 1.0
        population.resample(work, kind.selection * beta_step, self.rng, handicap)

    def _temperatures(self, kind: Pass, short_run: float) -> list[float]:
        params, typical = self.job.params, self.typical
        if kind is UNGUIDED:
            return cooling.temperatures(self.job, typical, short_run)
        hot = kind.hot * params["hot"] * typical.larger * short_run
        cold = kind.cold * params["cold"] * typical.smaller
        cold = min(cold * short_run**cooling.SHORT_RUN_COLD_EXPONENT, hot)
        steps = (stage / (kind.stages - 1) for stage in range(kind.stages))
        return [max(1, round(hot * (cold / hot) ** step)) for step in steps]

    def _new_workspace(
        self, kind: Pass, guidance: Guidance, iterations: float, short_run: float
    ) -> Workspace:
        """Make a population at the guidance's start, with every hard weight at its minimum."""
        job, without = self.job, self.job.params["without"]
        fitted = kind.replicas * population.fitted_replicas(job.instance.entities, iterations)
        replicas = 1 if kind.repairing else job.params["replicas"] or fitted
        proposals = [
            (shape, "anywhere" if without == "focus" and targeting == "badly-placed" else targeting)
            for shape, targeting in proposal_cycle(without, kind.frequencies)
        ]
        work = new_workspace(self.search, proposals, replicas, self.rng)
        if self._work is not None:  # The search's costs still hold the last pass's hard weights.
            work.entities["hard_weight"] = self._work.entities["hard_weight"]
            work.rooms["hard_weight"] = self._work.rooms["hard_weight"]
        sharers = guidance.guide.entities[np.isin(guidance.guide.entities, work.sharers)]
        self._work = work = work._replace(sharers=sharers) if len(sharers) else work
        control = work.control[0]
        weight_schedule.set_first_min_weight(control, job, self.typical, kind.firmness * short_run)
        self._totals["iteration"] = job.pacer.iteration
        load_replica(self.search, work)
        store_replica(self.search, work)  # The factors are still 0, so every weight falls.
        weight_schedule.freeze_weights(control)
        work.population[:] = guidance.start
        return work

    def _adapt_weights(
        self, control: Any, kind: Pass, stage: int, epochs: int, is_feasible: bool
    ) -> None:
        """Follow the schedule of `anneal`, stretched to the pass's number of stages."""
        if self.job.params["without"] != "adaptation":
            like = cooling.STAGES - 1 if kind.repairing else stage * cooling.STAGES // kind.stages
            weight_schedule.adapt_weights(control, like, epochs, found_feasible=is_feasible)

    def _sweeper(
        self, kind: Pass, work: Workspace, guide: Guide, stage: int, temperature: float
    ) -> partial[None]:
        without = self.job.params["without"]
        strength = min(1, (1 - stage / kind.stages) / FADING_SHARE) * (without != "reluctance")
        charge = int(temperature * strength / RELUCTANCE_SCALE)
        focus = new_focus(len(guide.entities), kind.focus * (without != "focus"), kind.burst)
        return partial(sweep, self.search, work, guide, focus, charge)
