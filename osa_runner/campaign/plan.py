"""A spec becomes a plan: cells, each an instance with a configuration, times seeds."""

from __future__ import annotations

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

from osa_runner.campaign.plan_checks import (
    check_entries,
    check_grids,
    check_size,
    warn_of_free_moves,
)
from osa_runner.campaign.reorganising import move_terms, todays_rooms
from osa_runner.campaign.spec.model import Entry, Override, Spec
from osa_runner.campaign.spec.seeds import seed_array, seed_ranges, seeds_text
from osa_runner.campaign.spec.settings import settings_of
from osa_runner.catalog.resolve import resolve
from osa_runner.errors import InputError, OsaError, warn
from osa_runner.problem.instance import Instance, Ints
from osa_runner.solvers.algorithm import Algorithm
from osa_runner.store.records import Configuration, digest_of


@dataclass(frozen=True, eq=False)
class Cell:
    """Runs that differ in their seed alone."""

    instance: Instance
    algorithm: Algorithm
    configuration: Configuration
    planned_digest: str
    """The configuration's digest as planned, which is the same whatever a database holds."""


@dataclass(frozen=True)
class Plan:
    """Every run of a campaign. It takes memory for cells plus seeds, not cells times seeds."""

    name: str
    cells: Sequence[Cell]
    seeds: Ints
    twins: Sequence[Instance]
    """Instances that repeat another's content under a name of their own."""
    spec: dict[str, Any]
    """What was asked for, with the keys of a campaign file."""
    shard: tuple[int, int] = (1, 1)
    """Only the K-th of N shares is to be run."""
    asked: Sequence[int] = ()
    """The number of the cell for each instance, entry and point of its grid, in that order."""
    notes: tuple[str, ...] = ()
    """Harmless facts about it."""

    def seeds_by_cell(self) -> list[Ints]:
        """Each cell's seeds in this shard.

        Runs are dealt out in turn, in an order that depends on their identity alone. So every
        machine agrees on the shares, and each share gets its part of every algorithm.
        """
        share, count = self.shard
        keys = [
            (c.configuration.algorithm, c.planned_digest, c.instance.digest) for c in self.cells
        ]
        place = {key: number for number, key in enumerate(sorted(keys))}
        return [
            self.seeds[(share - 1 - place[key] * len(self.seeds)) % count :: count] for key in keys
        ]

    @property
    def title(self) -> str:
        """For messages."""
        share, count = self.shard
        return f"Campaign {self.name}" + f", shard {share}/{count}" * (count > 1)

    @property
    def threads(self) -> int:
        """The most cores that one run takes."""
        return most_threads(self.cells)

    @property
    def runs(self) -> int:
        """How many runs there are in this shard."""
        return len(range(self.shard[0] - 1, len(self.cells) * len(self.seeds), self.shard[1]))


def most_threads(cells: Iterable[Cell]) -> int:
    """The most cores that one run of these cells takes."""
    mine = (cell.configuration for cell in cells if cell.configuration.source is None)
    return max((int(settings.params.get("threads", 1)) for settings in mine), default=1)


def make_plan(
    spec: Spec, instances: Sequence[Instance] | None = None, shard: str | None = None
) -> Plan:
    """Check everything and read the instances, so that nothing is refused once runs begin."""
    if not spec.instances and not instances:
        raise OsaError("no instance given: name one with `instances`, or in a campaign file")
    if not spec.entries:
        raise OsaError(
            "no algorithm given: name one with `algorithms`; `osa algorithms` lists them"
        )
    check_entries(spec.entries)
    ranges = seed_ranges(spec.seeds)
    instances, twins = _distinct(instances or _read(spec))
    for override in spec.overrides:
        if override.params and not any(_applies(override, instance) for instance in instances):
            warn(f"the override for {', '.join(override.instances)} matches no instance")
    pairs = [(i, _entry_on(i, entry, spec.overrides)) for i in instances for entry in spec.entries]
    check_size(
        sum(math.prod(map(len, entry.params.values())) for _, entry in pairs), sum(map(len, ranges))
    )
    seeds = seed_array(ranges)
    if spec.start:
        warn_of_free_moves(pairs)
    starts = {i: todays_rooms(i, spec.start) for i in instances}
    check_grids(pairs, starts)
    asked = [
        Cell(instance, entry.algorithm, configuration, configuration.digest)
        for instance, entry in pairs
        for configuration in _configurations(instance, entry, spec, starts[instance])
    ]
    keys = [(cell.instance.digest, cell.planned_digest) for cell in asked]
    cells = dict(zip(keys, asked, strict=True))
    numbers = {key: number for number, key in enumerate(cells)}
    # The seeds play no part in the default name, so that more seeds extend the same campaign.
    name = spec.name or f"run-{digest_of(sorted(cells))[:8]}"
    described = {"name": name, "instances": list(spec.instances), "seeds": seeds_text(seeds)}
    return Plan(
        name,
        list(cells.values()),
        seeds,
        twins,
        described | settings_of(spec),
        _shard("1/1" if shard is None else shard),
        [numbers[key] for key in keys],
        tuple(_notes_on_names(instances, twins)),
    )


def _shard(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*", text)
    if not found or not 1 <= int(found[1]) <= int(found[2]):
        raise OsaError(f"a shard is K/N, with K from 1 to N, not '{text}'")
    return int(found[1]), int(found[2])


def _read(spec: Spec) -> list[Instance]:
    try:
        return resolve(spec.instances, spec.base)
    except OsaError as error:
        if spec.origin is None or isinstance(error, InputError):
            raise
        raise InputError(*spec.origin, str(error)) from None


def _distinct(instances: Sequence[Instance]) -> tuple[list[Instance], list[Instance]]:
    first: dict[str, Instance] = {}
    twins = []
    for instance in instances:
        if first.setdefault(instance.digest, instance).name != instance.name:
            twins.append(instance)
    return list(first.values()), twins


def _notes_on_names(instances: Sequence[Instance], twins: Sequence[Instance]) -> Iterator[str]:
    names = {instance.digest: instance.name for instance in instances}
    for twin in twins:
        yield f"{twin.name} has the same content as {names[twin.digest]}; they share their runs."
    for name, count in Counter(names.values()).items():
        if count > 1:
            yield f"{count} different instances are named {name}; they are shown as {name}@DIGEST."


def _applies(override: Override, instance: Instance) -> bool:
    return any(p == instance.name or fnmatchcase(instance.name, p) for p in override.instances)


def _entry_on(instance: Instance, entry: Entry, overrides: Sequence[Override]) -> Entry:
    for override in overrides:
        if _applies(override, instance):
            entry = entry.changed(override.params)
    return entry


def _configurations(
    instance: Instance, entry: Entry, spec: Spec, today: Ints | None
) -> Iterator[Configuration]:
    algorithm, start = entry.algorithm, None if today is None else today.tolist()
    on_moves = [found.name for found in algorithm.move_parameters if found.name in entry.params]
    budget = algorithm.budget(entry.budget)
    for values in itertools.product(*entry.params.values()):
        given = dict(zip(entry.params, values, strict=True))
        terms = move_terms(instance, today, {name: given[name] for name in on_moves})
        params = algorithm.resolve({**terms, **given}, instance)
        yield Configuration(
            algorithm=algorithm.name,
            revision=algorithm.revision,
            params=params,
            source=algorithm.source and algorithm.source(params, budget),
            weights=spec.weights,
            iteration_limit=budget.iterations,
            time_limit=budget.time_limit,
            start=start,
            label=entry.label,
        )
