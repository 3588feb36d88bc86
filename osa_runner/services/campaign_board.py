"""How each campaign stands, from the database and from the processes that run it."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC

from osa_runner.analysis.plan.wording import listed
from osa_runner.campaign.announcing import LiveLaunch, live_launches
from osa_runner.errors import NoDatabaseError, OsaError, plural
from osa_runner.services.background import Background
from osa_runner.services.background_process import Standing
from osa_runner.services.campaign_card import Card, State
from osa_runner.store.campaign_counts import Counts, StoredCampaign, campaign_counts, newest_first
from osa_runner.store.unfinished import standing_plans
from osa_runner.store.view import DatabaseView, open_view

PAGE_SIZE = 20
"""Only one page's campaigns are counted, so that a long history stays quick."""
_LISTED_IN_FULL = 4
"""A card names so many algorithms, and so many instances."""


@dataclass(frozen=True)
class Board:
    """One page of campaigns, the newest first."""

    cards: Sequence[Card]
    page: int
    pages: int
    processes: int
    """How many launches share this machine's cores, on whichever page they are."""


def campaign_board(background: Background, page: int = 1) -> Board:
    """A page past the last gives the last. A database that does not exist yet has no campaigns."""
    # The processes come first: whatever one that has ended had stored is then in the view.
    own, launches = background.standings(), live_launches(background.db)
    every: list[StoredCampaign] = []
    cards: list[Card] = []
    with suppress(NoDatabaseError), open_view(background.db) as view:
        every = newest_first(view)
        first = (_within(page, every) - 1) * PAGE_SIZE
        shown = every[first : first + PAGE_SIZE]
        counts = campaign_counts(view, [campaign.row for campaign in shown])
        for campaign in shown:
            card = _stored_card(view, campaign, counts[campaign.row])
            live = [launch for launch in launches if launch.is_of(campaign.name, campaign.row)]
            card = _with_processes(card, live, _unless_outdated(own.get(card.name), campaign))
            host = background.elsewhere.host(campaign, counts[campaign.row], card.runs_here)
            cards.append(card if host is None else replace(card, state=State.ELSEWHERE, host=host))
    if (page := _within(page, every)) == 1:
        cards = [*_not_stored(every, own, launches), *cards]
    pids = [launch.status.pid for launch in launches]
    pids += [one.pid for one in own.values() if one.is_running and one.pid not in pids]
    return Board(cards, page, _pages(every), len(pids))


def _pages(every: Sequence[StoredCampaign]) -> int:
    return max(math.ceil(len(every) / PAGE_SIZE), 1)


def _within(page: int, every: Sequence[StoredCampaign]) -> int:
    return min(max(page, 1), _pages(every))


def _stored_card(view: DatabaseView, campaign: StoredCampaign, counts: Counts) -> Card:
    """The campaign as the database alone has it."""
    state = State.FAILED_RUNS if counts.failed else State.DONE
    if counts.pending != 0:
        state = State.STOPPED if counts.pending else State.UNKNOWN
    return Card(
        name=campaign.name,
        state=state,
        contents=_contents(view, campaign.row),
        note=campaign.note,
        seconds_since_launch=max(time.time() - _launch_time(campaign), 0),
        stored=counts.stored,
        failed=counts.failed,
        pending=counts.pending or 0,
        obstacle=_obstacle(view, campaign.row) if counts.pending else None,
    )


def _launch_time(campaign: StoredCampaign) -> float:
    return campaign.launched_at.replace(tzinfo=UTC).timestamp()


def _contents(view: DatabaseView, campaign: int) -> str:
    """Such as "anneal and hybrid on small, with 10 seeds"."""
    plans = standing_plans(view, [campaign])
    if not (cells := [cell for own in plans.values() for cell in own]):
        return ""
    algorithms = sorted({view.configurations[row].algorithm for _, row in cells})
    instances = sorted({view.instances[row].label for row, _ in cells if row in view.instances})
    text = f"{_listed(algorithms)} on {_listed(instances)}"
    if len(plans) > 1:
        return text
    return f"{text}, with {plural(len(next(iter(plans)).seeds), 'seed')}"


def _listed(names: Sequence[str]) -> str:
    return listed(names, len(names), _LISTED_IN_FULL, rest="more")


def _obstacle(view: DatabaseView, campaign: int) -> str | None:
    from osa_runner.campaign.resumable import planned_algorithms  # It loads the solvers.

    try:
        planned_algorithms(view, campaign)
    except OsaError as error:
        return str(error)
    return None


def _unless_outdated(process: Standing | None, campaign: StoredCampaign) -> Standing | None:
    """What a process had to say no longer holds once a terminal has launched the campaign again."""
    is_outdated = process and process.ended and process.ended < _launch_time(campaign)
    return None if is_outdated else process


def _not_stored(
    every: Sequence[StoredCampaign], own: dict[str, Standing], launches: Sequence[LiveLaunch]
) -> Iterator[Card]:
    """Those that are only starting, and those that ended before they reached the database."""
    names = [name for name, process in own.items() if process.fault or not process.is_launched]
    names += [launch.status.name for launch in launches if launch.status.campaign is None]
    stored = {campaign.name for campaign in every}
    for name in reversed(dict.fromkeys(names)):
        if name not in stored:
            live = [launch for launch in launches if launch.is_of(name, None)]
            yield _with_processes(Card(name=name, state=State.STOPPED), live, own.get(name))


def _with_processes(card: Card, live: Sequence[LiveLaunch], own: Standing | None) -> Card:
    """Add what its launches announce, and what this server knows of the process that it began."""
    if own:
        card = replace(card, warnings=own.warnings)
    if live:
        ends = [launch.status.ends for launch in live]
        is_tuning = any(launch.status.is_tuning for launch in live)
        is_known = all(ends) and not is_tuning
        return replace(
            card,
            state=_live_state(live),
            seconds_left=max(filter(None, ends)) - time.time() if is_known else None,
            is_tuning=is_tuning,
            is_in_terminal=any(not own or launch.status.pid != own.pid for launch in live),
        )
    if own and own.fault:
        return replace(card, state=State.BROKEN, fault=own.fault)
    if own and own.is_running and (card.pending or not own.is_launched):
        state = State.RUNNING if own.is_launched else State.STARTING
        return replace(card, state=State.STOPPING if own.is_asked_to_stop else state)
    return card


def _live_state(live: Sequence[LiveLaunch]) -> State:
    if all(launch.is_asked_to_stop for launch in live):
        return State.STOPPING
    if all(launch.status.campaign is None for launch in live):
        return State.STARTING
    return State.COMPILING if any(launch.status.compiling for launch in live) else State.RUNNING
