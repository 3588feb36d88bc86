"""The annealing loop."""

from __future__ import annotations

import numpy as np

from osa_runner.solvers.anneal import moves as shapes
from osa_runner.solvers.anneal.delta_bounds import move, reload
from osa_runner.solvers.anneal.hard_weights import end_turn
from osa_runner.solvers.anneal.repack import repack
from osa_runner.solvers.anneal.targets import aim_at_entity, aim_at_room, part
from osa_runner.solvers.anneal.workspace import (
    AIDS,
    INTERCHANGE,
    RELOCATE,
    REPACK,
    SWAP,
    TWO_FOR_ONE,
    Aids,
)
from osa_runner.solvers.core.jit import inline, kernel
from osa_runner.solvers.core.record import record_cost
from osa_runner.solvers.core.rng import U64, bits
from osa_runner.solvers.core.state import INT, SEARCH, Search

BLOCK = 64
"""Proposals of one kind come this many in a row, which the processor can predict."""


@inline
def _block(s: Search, a: Aids, stop: int) -> None:
    totals, temperature = s.totals[0], a.control[0].temperature
    row = totals.iteration // BLOCK % len(a.mix)
    shape, aim, evaluations = a.mix[row, 0], a.mix[row, 1], 0
    packing = (shape == REPACK) | (shape == TWO_FOR_ONE)
    for iteration in range(totals.iteration, stop):
        x = bits(s)
        # Metropolis's rule, with the chance drawn first: the move passes if delta <= limit.
        limit = int(temperature * a.tail[x & U64(4095)])
        e = a.sharers[part(x, 40, len(a.sharers))] if packing else part(x, 40, len(s.entities))
        if (shape == RELOCATE) | (shape == INTERCHANGE):
            f, to = e, aim_at_room(s, a, aim, e, x)
        else:
            f = aim_at_entity(s, a, aim, e, x, shape == REPACK)
            to = s.room[f]
        if to == s.room[e]:
            continue
        evaluations += 1
        if shape == SWAP:
            count, delta = shapes.swap(s, a, e, f, limit)
        elif shape == RELOCATE:
            count, delta = shapes.relocate(s, a, e, to, limit)
        elif shape == INTERCHANGE:
            count, delta = shapes.interchange(s, a, s.room[e], to, limit)
        elif shape == TWO_FOR_ONE:
            count, delta = shapes.two_for_one(s, a, e, f, limit)
        else:
            count, delta = repack(s, a, e, f, limit, x)
        if count == 0:
            continue
        delta += shapes.movers_links_change(s, a, count)
        if delta <= limit:
            for i in range(np.uint32(count)):
                move(s, a, a.movers[i].entity, a.movers[i].to)
            totals.objective += delta
            if totals.hard == 0 and (totals.objective < totals.best_cost or totals.best_hard != 0):
                totals.iteration = iteration + 1
                record_cost(s, totals.objective)
    totals.iteration = stop
    totals.evaluations += evaluations


@kernel(SEARCH, AIDS, INT)
def sweep(s: Search, a: Aids, until: int) -> None:
    """Go on until iteration `until` is done, with the replicas taking turns."""
    totals, control = s.totals[0], a.control[0]
    while totals.iteration < until:
        if totals.iteration >= control.turn_end:
            end_turn(s, a)
            control.replica = (control.replica + 1) % len(a.population)
            control.turn_end = totals.iteration + control.turn
            reload(s, a, a.population[control.replica])
        _block(s, a, min(until, control.turn_end, (totals.iteration // BLOCK + 1) * BLOCK))


@kernel(SEARCH, AIDS)
def put_away(s: Search, a: Aids) -> None:
    """End the current turn now, so that the population is up to date."""
    end_turn(s, a)


@kernel(SEARCH, AIDS)
def resume(s: Search, a: Aids) -> None:
    """Go on with the current replica, as the population now has it."""
    reload(s, a, a.population[a.control[0].replica])
