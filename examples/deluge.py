"""The great deluge: any move passes that keeps the objective under a falling level.

osa run -i medium -a examples/deluge.py:Deluge -a saa-rnd-rnd --time-limit 1
"""

from osa_runner import moves
from osa_runner.plugin import Parameter, Run


@moves.jit  # without this line the same code runs as plain Python
def wander(state, level):
    while moves.next_iteration(state):
        entity, allowance = moves.random_entity(state), max(0.0, level - moves.objective(state))
        if moves.uniform(state) < 0.5:
            room = moves.random_room(state)
            if moves.relocate_delta(state, entity, room) <= allowance:
                moves.relocate(state, entity, room)
        else:
            other = moves.random_entity(state)
            if moves.swap_delta(state, entity, other) <= allowance:
                moves.swap(state, entity, other)


class Deluge:
    """The great deluge, with a level that falls from the start's objective to 0."""

    parameters = (Parameter("shape", float, 3, "1 falls evenly", low=0.1, tune=(0.5, 10)),)

    def solve(self, run: Run) -> None:
        start = moves.objective(run.state)
        for progress in run.slices():
            wander(run.state, start * (1 - progress) ** run.params["shape"])
