"""What is refused, or warned of, while a campaign is planned."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from osa_runner.campaign.spec.model import Entry
from osa_runner.campaign.spec.seeds import MAX_RUNS
from osa_runner.errors import OsaError, require, warn
from osa_runner.problem.goals import GOAL_ALGORITHM, GOALS_PARAMETER, MOVES, read_goals
from osa_runner.problem.instance import Instance, Ints
from osa_runner.solvers.parameters import MAX_MOVES, MOVE_PENALTY
from osa_runner.text import short_list

MAX_CELLS = 200_000
"""The most pairs of instance and configuration that a campaign holds."""


def check_entries(entries: Sequence[Entry]) -> None:
    """Refuse an algorithm whose library is missing, and warn of a limit that it cannot take."""
    for entry in entries:
        if needs := entry.algorithm.needs:
            require(*needs, f"the algorithm {entry.algorithm.name}")
        if entry.budget.iterations is not None and entry.budget.time_limit is None:
            budget = entry.algorithm.budget(entry.budget)
            if budget and budget.iterations is None:
                warn(f"{entry.algorithm.name} takes no iteration limit, so it gets {budget}")


def warn_of_free_moves(pairs: Sequence[tuple[Instance, Entry]]) -> None:
    """For a reorganisation. An instance with names has a charge for moves by default."""
    if any(_moves_freely(entry) for i, entry in pairs if not i.names):
        warn(
            f"no {MOVE_PENALTY.name} is set, so moving costs nothing and nearly everyone may be "
            f"moved; set one, such as {MOVE_PENALTY.name}=10, to keep people where they are"
        )


def _moves_freely(entry: Entry) -> bool:
    """A constructive heuristic only places newcomers; and a charge of 0 may be what is wanted."""
    is_restrained = entry.params.keys() & {MOVE_PENALTY.name, MAX_MOVES.name}
    searches = entry.algorithm.default_budget is not None
    return searches and not is_restrained and not _has_goal_of_moves(entry)


def _has_goal_of_moves(entry: Entry) -> bool:
    """Whether each of its configurations has the goal `moves`, which restrains them too."""
    if entry.algorithm.name != GOAL_ALGORITHM or GOALS_PARAMETER not in entry.params:
        return False
    orders = (read_goals(str(text)) for text in entry.params[GOALS_PARAMETER])
    return all(any(goal.name == MOVES for goal in goals) for goals in orders)


def check_grids(
    pairs: Sequence[tuple[Instance, Entry]], starts: Mapping[Instance, Ints | None]
) -> None:
    """Let each algorithm check its grid. A warning is given once for all instances.

    One that holds for only some of them names those.
    """
    concerned: dict[str, dict[Instance, str]] = defaultdict(dict)
    for instance, entry in pairs:
        if check := entry.algorithm.check:
            for text in check(entry.params, instance, starts[instance] is not None):
                concerned[text][instance] = instance.name
    for text, names in concerned.items():
        warn(
            text if len(names) == len(starts) else f"on {short_list(list(names.values()))}, {text}"
        )


def check_size(cells: int, seeds: int) -> None:
    """Refuse a campaign that is beyond the limits."""
    if cells > MAX_CELLS:
        raise OsaError(
            f"{cells:,} pairs of instance and configuration; a campaign holds at most {MAX_CELLS:,}"
        )
    if cells * seeds > MAX_RUNS:
        raise OsaError(f"{cells * seeds:,} runs; a campaign holds at most {MAX_RUNS:,}")
