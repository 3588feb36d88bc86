"""One server's drafts, each under a random key, and the searches that run for them.

The drafts are in memory. The searches run in workers' processes, and threads here wait for them.
What is slow to load is imported only when the first plan is opened.
"""

from __future__ import annotations

import secrets
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from osa_runner.errors import Caution, OsaError, collected_warnings, warn
from osa_runner.paths import PathLike
from osa_runner.problem.instance import Instance
from osa_runner.services.browsing.workers import Workers

if TYPE_CHECKING:
    from osa_runner.services.explain.rows import Explanation
    from osa_runner.services.planner.draft import Draft
    from osa_runner.services.planner.state import State

MAX_DRAFTS = 30
"""A server keeps so many. It then forgets the least recently used that has nothing unsaved."""
EXAMPLE = "department"
"""The bundled instance that a newcomer can try."""

_SEARCHES_AT_ONCE = 2
_UNEXPECTED = "this is a fault in osa-runner. The terminal in which `osa ui` runs has the details."


@dataclass(eq=False)
class Slot:
    """A draft's place on the server. It has no draft until the first plan is made."""

    key: str
    name: str
    people: int
    rooms: int
    notes: list[str]
    """What the reader of its workbook guessed or left out."""
    draft: Draft | None = None
    fault: str | None = None
    """Why the first plan could not be made."""
    conflict: Future[Explanation] | None = None
    used_at: float = field(default_factory=time.monotonic)

    @property
    def is_dispensable(self) -> bool:
        """Whether forgetting it would lose no plan."""
        if self.draft is None:
            return self.fault is not None
        return self.draft.state.stored_as is not None and not self.draft.state.is_solving

    @property
    def has_pins(self) -> bool:
        """Pins are never stored, so a draft that has some is the last to be forgotten."""
        return self.draft is not None and bool(self.draft.state.step.pins)

    def ready(self) -> Draft:
        """The draft, which must be there by now."""
        if self.draft is None:
            raise OsaError("this building has no plan yet")
        return self.draft


class Drafts:
    """The drafts of one database. `close` saves them, and ends their searches."""

    def __init__(self, db: PathLike | None) -> None:
        self._db = db
        self._slots: dict[str, Slot] = {}
        self._lock, self._stop = threading.Lock(), threading.Event()
        self._searches = ThreadPoolExecutor(_SEARCHES_AT_ONCE, thread_name_prefix="osa-plan")
        self._workers = Workers()  # They are not the figures', which would wait behind a search.

    def close(self) -> None:
        """Save what is unsaved and say so, stop every search, and wait until it has ended."""
        try:
            messages = [self._rescue(slot) for slot in reversed(self.listed())]
        finally:
            self._stop.set()
            self._workers.close()
            self._searches.shutdown(cancel_futures=True)
        for message in filter(None, messages):
            warn(message)

    def listed(self) -> list[Slot]:
        """The most recently used comes first."""
        with self._lock:
            return sorted(self._slots.values(), key=lambda slot: -slot.used_at)

    def find(self, key: str) -> Slot | None:
        """The one that has this key, if the server still has it."""
        if slot := self._slots.get(key):
            slot.used_at = time.monotonic()
        return slot

    def solve(self, instance: Instance, file: str | None, warnings: Sequence[str] = ()) -> Slot:
        """Begin to make the first plan. `file` is what the user calls the instance, if known."""
        from osa_runner.services.planner.draft import Draft
        from osa_runner.services.planner.solving import first_plan

        slot = self._add(instance, warnings)

        def work() -> None:
            with collected_warnings() as more:
                basis = first_plan(self._db, instance, file, self._stop)
            slot.notes += map(Caution, more)
            slot.draft = Draft(basis)

        self._begin(work, lambda fault: setattr(slot, "fault", fault))
        return slot

    def solve_example(self) -> Slot:
        """Begin to make a plan for the bundled example."""
        from osa_runner.catalog.instance_paths import read_instance_at
        from osa_runner.catalog.resolve import bundled

        return self.solve(read_instance_at(bundled()[EXAMPLE]), EXAMPLE)

    def open_run(self, run_id: int, point: int | None) -> Slot:
        """A draft of a stored run, or of a point of its front."""
        from osa_runner.services.planner.basis import basis_of
        from osa_runner.services.planner.draft import Draft

        draft = Draft(basis_of(self._db, run_id, point))
        slot = self._add(draft.basis.instance, ())
        slot.draft = draft
        return slot

    def solve_rest(self, draft: Draft, version: int) -> State:
        """Begin to solve around the pins. The version is the seed, so each try is a new one."""
        from osa_runner.services.planner.pinned import Task, solve_rest

        basis, state = draft.basis, draft.begin_solving(version)
        pins = [draft.entity(person) for person in state.step.pins]
        task = Task(basis.instance, basis.settings, state.step.allocation, pins, state.version)

        def work() -> None:
            draft.end_solving(self._workers.call(solve_rest, task, self._stop))

        self._begin(work, draft.fail_solving)
        return state

    def conflict(self, slot: Slot) -> Explanation:
        """Which musts conflict, pins aside. The first call waits for the search."""
        from osa_runner.services.planner.pinned import Task, conflict_in

        basis = slot.ready().basis
        task = Task(basis.instance, basis.settings, basis.allocation)
        with self._lock:
            search = slot.conflict
            if search is None or (search.done() and search.exception()):
                search = self._searches.submit(self._workers.call, conflict_in, task, self._stop)
                slot.conflict = search
        return search.result()

    def _rescue(self, slot: Slot) -> str | None:
        """What became of its unsaved changes, if it had any."""
        changes = f"the unsaved changes to the plan for {slot.name}"
        try:
            run = slot.draft.rescue(self._db) if slot.draft else None
        except OsaError as error:
            return f"{changes} are lost, since they could not be stored: {error}"
        return f"{changes} are stored as run {run}" if run else None

    def _begin(self, work: Callable[[], None], on_fault: Callable[[str], object]) -> None:
        """A page waits for this work, so it must hear of any way in which that ends."""

        def guarded() -> None:
            try:
                work()
            except OsaError as error:
                on_fault(str(error))
            except Exception:
                traceback.print_exc()
                on_fault(_UNEXPECTED)

        self._searches.submit(guarded)

    def _add(self, instance: Instance, warnings: Sequence[str]) -> Slot:
        notes: list[str] = [Caution(warning) for warning in warnings]
        slot = Slot(secrets.token_hex(8), instance.name, instance.entities, instance.rooms, notes)
        with self._lock:
            if len(self._slots) >= MAX_DRAFTS:
                spare = [other for other in self._slots.values() if other.is_dispensable]
                if not spare:
                    raise OsaError(
                        f"{MAX_DRAFTS} plans are open, and all have unsaved changes or are being "
                        "solved; save one of them first"
                    )
                del self._slots[min(spare, key=lambda other: (other.has_pins, other.used_at)).key]
            self._slots[slot.key] = slot
        return slot
