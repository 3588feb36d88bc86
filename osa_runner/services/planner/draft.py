"""A plan that is being edited, with its pins and its history.

Every action names the version that its page shows. One from a page that is out of date is refused,
so two tabs cannot undo or save what the user has not seen.
"""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from osa_runner.analysis.plan.board import Board
from osa_runner.analysis.plan.changes import WishState, effect_of, own_wishes
from osa_runner.analysis.plan.wording import counted
from osa_runner.campaign.edited_plans import store_edited
from osa_runner.errors import OsaError
from osa_runner.formats.sentences import room_phrase
from osa_runner.paths import PathLike
from osa_runner.problem.instance import Ints
from osa_runner.services.planner.basis import Basis
from osa_runner.services.planner.pinned import Solved
from osa_runner.services.planner.state import Report, State, Step

MAX_UNDO = 100
"""A draft remembers so many steps."""

_OUT_OF_DATE = (
    "the plan was changed in another tab or window, so that was not done. Look at the plan as it "
    "is now, and try again."
)
_BUSY = "the rest is being solved again, so that was not done. Wait until it has finished."
_PINS_CONFLICT = "The pins cannot all hold, so nothing was changed. Unpin or move someone."
_PINS_NOT_SAVED = "Pins are not saved. They last until the server stops."


class Draft:
    """People and rooms are given by their numbers on the board. Any thread may call any method."""

    def __init__(self, basis: Basis) -> None:
        self.basis = basis
        self.state = State(
            version=0, step=Step(basis.allocation), board=Board(basis.plan), stored_as=basis.run_id
        )
        self.changed_at = datetime.now().astimezone()
        self._lock = threading.Lock()
        self._history: deque[Step] = deque(maxlen=MAX_UNDO)
        self._stored = {basis.allocation.tobytes(): basis.run_id}
        instance = basis.instance
        index = {str(instance.room_label(room)): room for room in range(instance.rooms)}
        in_use = [(n, room.name) for n, room in enumerate(basis.plan.rooms) if room.in_use]
        self._room_index = {number: index[name] for number, name in in_use}
        self._room_number = {room: number for number, room in self._room_index.items()}

    def entity(self, person: int) -> int:
        """A person's index in the instance."""
        if not 0 <= person < self.basis.instance.entities:
            raise OsaError("this plan has no such person")
        return int(self.basis.instance.file_order[person])

    def room_of(self, state: State, person: int) -> int:
        """The number of someone's room."""
        return self._room_number[int(state.step.allocation[self.entity(person)])]

    def wishes_of(self, state: State, person: int) -> list[WishState]:
        """How someone's own wishes stand."""
        return own_wishes(self.basis.instance, state.board.plan, self.entity(person))

    def move(self, version: int, person: int, room: int) -> State:
        """Someone who is pinned stays so, in the new room."""
        with self._at(version) as state:
            entity, name = self.entity(person), self._name(person)
            if room not in self._room_index:
                raise OsaError("this plan has no such room in use")
            here = self.room_of(state, person)
            old, new = (room_phrase(self.basis.plan.rooms[n].name) for n in (here, room))
            if here == room:
                return self._publish(report=Report(f"{name} is in {new} already."))
            allocation = state.step.allocation.copy()
            allocation[entity] = self._room_index[room]
            step = replace(state.step, allocation=allocation, deed=f"moving {name} to {new}")
            return self._advance(step, f"Moved {name} from {old} to {new}.")

    def pin(self, version: int, person: int, *, pinned: bool) -> State:
        """Pin or unpin someone."""
        with self._at(version) as state:
            room = room_phrase(self.basis.plan.rooms[self.room_of(state, person)].name)
            name, pins = self._name(person), state.step.pins
            if pinned:
                step = replace(state.step, pins=pins | {person}, deed=f"pinning {name}")
                return self._advance(step, f"Pinned {name} in {room}.")
            step = replace(state.step, pins=pins - {person}, deed=f"unpinning {name}")
            return self._advance(step, f"Unpinned {name}.")

    def take_rooms(self, version: int, allocation: Ints, file: str, notes: Sequence[str]) -> State:
        """Put everyone where a file has them, in one step. Pins stay, as they do in a move."""
        with self._at(version) as state:
            moved = int((allocation != state.step.allocation).sum())
            if not moved:
                sentence = f"{file} has the same rooms as this plan, so nothing was changed."
                return self._publish(report=Report(sentence, notes=tuple(notes)))
            step = replace(state.step, allocation=allocation, deed=f"taking the rooms from {file}")
            who = counted(moved, "person has", "people have")
            return self._advance(step, f"Took the rooms from {file}. {who} another room.", notes)

    def undo(self, version: int) -> State:
        """Take back the latest step."""
        with self._at(version) as state:
            if not self._history:
                return self._publish(report=Report("There is nothing more to undo."))
            return self._show(self._history.pop(), f"Undid {state.step.deed}.")

    def save(self, version: int, db: PathLike | None) -> State:
        """Store the plan as an edited one, unless it is the stored run's own."""
        with self._at(version) as state:
            return self._save(state, db)

    def rescue(self, db: PathLike | None) -> int | None:
        """Save whatever is unsaved, even while solving. Return the run that it became, if any."""
        with self._lock:
            return None if self.state.stored_as else self._save(self.state, db).stored_as

    def begin_solving(self, version: int) -> State:
        """Nothing can be changed from now until `end_solving` or `fail_solving`."""
        with self._at(version):
            return self._publish(is_solving=True, report=None)

    def end_solving(self, solved: Solved) -> State:
        """Take the better plan, if there is one."""
        with self._lock:
            step, conflict = self.state.step, solved.conflict
            if solved.blames_pins:
                return self._publish(report=Report(_PINS_CONFLICT, None, True, conflict))
            if solved.allocation is None:
                around = " around these pins" if step.pins else ""
                sentence = f"The search found no better plan{around}, so nothing was changed."
                return self._publish(report=Report(sentence, conflict=conflict))
            moved = int((solved.allocation != step.allocation).sum())
            sentence = f"Solved again. {counted(moved, 'person has', 'people have')} another room"
            if step.pins:
                sentence += f", and {counted(len(step.pins), 'pin holds', 'pins hold')}"
            better = Step(solved.allocation, step.pins, True, "solving again")
            return self._advance(better, f"{sentence}.")

    def fail_solving(self, fault: str) -> State:
        """The plan stays as it is."""
        with self._lock:
            return self._publish(report=Report(f"Nothing was changed: {fault}", is_fault=True))

    @contextmanager
    def _at(self, version: int) -> Iterator[State]:
        with self._lock:
            if self.state.is_solving:
                raise OsaError(_BUSY)
            if version != self.state.version:
                raise OsaError(_OUT_OF_DATE)
            yield self.state

    def _save(self, state: State, db: PathLike | None) -> State:
        basis, step = self.basis, state.step
        if not basis.is_changed(step.allocation):
            return state
        note = basis.note(was_solved_again=step.was_solved_again)
        run = store_edited(db, basis.instance, basis.settings, step.allocation, note)
        self._stored[step.allocation.tobytes()] = run
        if run == state.stored_as:
            return state
        report = Report(f"Saved the plan as run {run}.", notes=(_PINS_NOT_SAVED,) * bool(step.pins))
        return self._publish(stored_as=run, report=report)

    def _name(self, person: int) -> str:
        plan = self.basis.plan
        return plan.people[person].name if plan.has_names else f"entity {plan.people[person].name}"

    def _advance(self, step: Step, sentence: str, notes: Sequence[str] = ()) -> State:
        self._history.append(self.state.step)
        return self._show(step, sentence, notes)

    def _show(self, step: Step, sentence: str, notes: Sequence[str] = ()) -> State:
        before, board, effect = self.state.step, self.state.board, None
        moved = np.flatnonzero(before.allocation != step.allocation)
        if moved.size:
            plan = self.basis.plan_after(
                board.plan,
                before.allocation,
                step.allocation,
                was_solved_again=step.was_solved_again,
            )
            board, effect = Board(plan, board), effect_of(board.plan, plan)
            self.changed_at = datetime.now().astimezone()
        changed = [*moved.tolist(), *map(self.entity, before.pins ^ step.pins)]
        rooms = np.union1d(before.allocation[changed], step.allocation[changed]).tolist()
        return self._publish(
            step=step,
            board=board,
            can_undo=bool(self._history),
            stored_as=self._stored.get(step.allocation.tobytes()),
            report=Report(sentence, effect, notes=tuple(notes)),
            changed_rooms=tuple(sorted(self._room_number[room] for room in rooms)),
        )

    def _publish(self, **changes: Any) -> State:
        following = replace(
            self.state, version=self.state.version + 1, is_solving=False, changed_rooms=()
        )
        self.state = replace(following, **changes)
        return self.state
