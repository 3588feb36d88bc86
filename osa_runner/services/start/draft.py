"""Checking a form, and making its campaign."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from osa_runner.campaign.execution.cores import usable_cores
from osa_runner.campaign.execution.local import job_count
from osa_runner.campaign.plan import Plan, make_plan
from osa_runner.campaign.spec.model import Entry, Spec, checked_name
from osa_runner.campaign.spec.seeds import Seeds, seed_ranges
from osa_runner.errors import OsaError, collected_warnings
from osa_runner.problem.constraints import Weights
from osa_runner.problem.instance import Instance
from osa_runner.services.start.entries import card_entries, check_commas, values_of
from osa_runner.services.start.faults import Fault, Faults
from osa_runner.services.start.form import DEFAULT_WEIGHTS, Form
from osa_runner.services.start.instances import Chosen, chosen_instances
from osa_runner.services.uploads import Uploads
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.parameters import MAX_MOVES, MOVE_PENALTY, Value
from osa_runner.store.backends.location import Db
from osa_runner.text import short_list

__all__ = ["Campaign", "Draft", "Fault", "draft_of", "usable_cores"]

MAX_PAIRS = 5000
"""Of instance and configuration. The page plans them all again whenever a field changes."""

_WHOLE_NUMBER = re.compile(r"[0-9]{1,20}|[0-9]{1,3}(?:[, ][0-9]{3}){1,6}")


@dataclass(frozen=True)
class Campaign:
    """A form that has no fault."""

    spec: Spec
    """Its `instances` are what a command would be given. Nothing here looks them up."""
    chosen: Sequence[Chosen]
    jobs: int | None
    plan: Plan

    @property
    def instances(self) -> list[Instance]:
        """Their content."""
        return [one.instance for one in self.chosen]


@dataclass(frozen=True)
class Draft:
    """What a form comes to. It has either a campaign or faults."""

    campaign: Campaign | None
    faults: Sequence[Fault]
    warnings: Sequence[str]
    entries: Sequence[Sequence[Entry]]
    """Those of each card."""

    def checked(self) -> Campaign:
        """The campaign. Raises the first fault, if there is any."""
        if self.campaign is None:
            raise OsaError(self.faults[0].message)
        return self.campaign


def draft_of(form: Form, db: Db, uploads: Uploads) -> Draft:
    """Nothing is run or written."""
    faults, campaign, chosen = Faults(), None, []
    with collected_warnings() as warnings:
        with faults.at("instance"):
            chosen = chosen_instances(db, uploads, form.instances)
            if not chosen:
                raise OsaError("tick at least one instance")
        cards = [card_entries(card, f"a{n}", faults) for n, card in enumerate(form.cards, 1)]
        if not cards:
            faults.found.append(Fault("add", "add at least one algorithm"))
        spec = _spec(form.settings, [entry for card in cards for entry in card], chosen, faults)
        with faults.at("jobs"):
            jobs = _jobs(form.settings.get("jobs"))
        if not faults.found:
            with faults.at(None):
                campaign = _planned(spec, chosen, jobs)
    of_readers = [warning for one in chosen for warning in one.warnings]
    return Draft(campaign, faults.found, [*of_readers, *warnings], cards)


def _spec(
    settings: Mapping[str, str], entries: list[Entry], chosen: Sequence[Chosen], faults: Faults
) -> Spec:
    spec = Spec(instances=_references(chosen))
    with faults.at("seeds"):
        spec = replace(spec, seeds=_seeds(settings.get("seeds", str(Spec.seeds))))
    budget = Budget()
    with faults.at("iterations"):
        if text := settings.get("iterations"):
            budget = replace(budget, iterations=_whole_number("iterations", text))
    with faults.at("time_limit"):
        if text := settings.get("time_limit"):
            budget = replace(budget, time_limit=_number("the time limit", text))
    with faults.at("name"):
        if text := settings.get("name"):
            # A campaign file could not hold the rarer line ends that `checked_name` lets by.
            spec = replace(spec, name=checked_name("\n".join(text.splitlines())))
    for name in DEFAULT_WEIGHTS:
        with faults.at(f"weight.{name}"):
            if text := settings.get(f"weight.{name}"):
                changes = spec.weights.changes | {name: _number(f"weight {name}", text)}
                spec = replace(spec, weights=Weights.of(changes))
    terms = _move_terms(settings, chosen, faults)
    entries = [replace(entry.changed(terms), budget=budget) for entry in entries]
    return replace(spec, entries=entries, budget=budget)


def _references(chosen: Sequence[Chosen]) -> list[str]:
    """A name, or else a path in the working folder. Two files of one name cannot both lie there."""
    first: dict[str, str] = {}
    references = []
    for one in chosen:
        digest = one.instance.digest
        if one.file is None:
            references.append(one.key)
        elif first.setdefault(one.file.casefold(), digest) == digest:
            references.append(f"./{one.file}")
        else:
            references.append(f"./{digest[:8]}/{one.file}")
    return references


def _move_terms(
    settings: Mapping[str, str], chosen: Sequence[Chosen], faults: Faults
) -> dict[str, list[Value]]:
    terms = {}
    for parameter in (MOVE_PENALTY, MAX_MOVES):
        with faults.at(parameter.name):
            if text := settings.get(parameter.name):
                terms[parameter.name] = values_of(parameter, [text])
                if lacking := [one.instance.name for one in chosen if one.instance.today is None]:
                    raise OsaError(
                        "a reorganisation needs today's rooms, and there are none in "
                        f"{short_list(lacking)}; clear this field, or tick other instances"
                    )
    return terms


def _planned(spec: Spec, chosen: Sequence[Chosen], jobs: int | None) -> Campaign:
    grids = sum(math.prod(map(len, entry.params.values())) for entry in spec.entries)
    if (pairs := grids * len(chosen)) > MAX_PAIRS:
        raise OsaError(
            f"this makes {pairs:,} pairs of instance and configuration, and the page takes "
            f"{MAX_PAIRS:,} at most; for more, download a smaller campaign's file and extend it"
        )
    plan = make_plan(spec, [one.instance for one in chosen])
    job_count(jobs, plan.threads)
    # A campaign file without a name would take that of the file.
    return Campaign(replace(spec, name=plan.name), chosen, jobs, plan)


def _seeds(text: str) -> Seeds:
    check_commas("seeds", text)
    ranges = seed_ranges(text)
    if len(ranges) == 1 and ranges[0].start == 0:
        return len(ranges[0])
    return ",".join(
        str(part.start) if len(part) == 1 < len(ranges) else f"{part.start}-{part[-1]}"
        for part in ranges
    )


def _jobs(text: str | None) -> int | None:
    if text is None:
        return None
    jobs, cores = _whole_number("the number of cores", text), usable_cores()
    if not 1 <= jobs <= cores:
        raise OsaError(f"the number of cores must be from 1 to {cores}")
    return jobs


def _whole_number(what: str, text: str) -> int:
    if not _WHOLE_NUMBER.fullmatch(text):
        raise OsaError(f"{what} must be a whole number, not '{text}'")
    return int(re.sub("[, ]", "", text))


def _number(what: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise OsaError(f"{what} must be one number, such as 2 or 0.5, not '{text}'") from None
