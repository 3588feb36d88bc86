"""Choosing runs. `selection.py` turns the choice into SQL."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from osa_runner.problem.instance import Ints


@dataclass(frozen=True)
class Filters:
    """A run must pass every filter that is set, by matching any one of its values."""

    instance: Sequence[str] = ()
    algorithm: Sequence[str] = ()
    campaign: Sequence[str] = ()
    params: Mapping[str, Sequence[object]] = field(default_factory=dict)
    feasible: bool | None = None
    where: Sequence[str] = ()
    """Conditions as the user typed them. Unlike the values of other filters, all must hold."""
    latest: bool = False
    """Only the configurations of each campaign's latest launch."""
    cells: Sequence[tuple[int, int]] | None = None
    """Row ids of instance and configuration."""
    seeds: Ints | None = None
    ids: Sequence[int] | Ints | None = None
    last_id: int | None = None
    """Leaves out the runs that were stored after this one."""

    @property
    def reads_each_run(self) -> bool:
        """Whether they test a run's own columns, which no index holds."""
        return bool(self.where) or self.feasible is not None
