"""A process that runs one campaign, as the server sees it. `background_main.py` is its program."""

from __future__ import annotations

import json
import os
import pickle
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TYPE_CHECKING

from osa_runner.errors import OsaError
from osa_runner.paths import PathLike
from osa_runner.services.children import start_child
from osa_runner.store.records import Configuration, digest_of

if TYPE_CHECKING:
    from osa_runner.campaign.plan import Plan
    from osa_runner.problem.instance import Instance

INTERRUPTED = 130
"""The exit status of a campaign that was stopped."""

_PROGRAM = "osa_runner.services.background_main"


class Report(StrEnum):
    """What the process tells the server."""

    LAUNCHED = "launched"
    WARNING = "warning"
    FAULT = "fault"


@dataclass(frozen=True)
class Task:
    """A plan to run, or else the name of a campaign to resume."""

    name: str
    jobs: int | None
    plan: Plan | None = None
    """Without its cells, so that no code is sent: the process finds each algorithm by its name."""
    cells: Sequence[tuple[Instance, Configuration]] = ()
    server: int = field(default_factory=os.getpid)
    """The process ends with this one."""

    @property
    def plan_digest(self) -> str | None:
        """It is equal for plans of the same runs."""
        cells = [(instance.digest, settings.digest) for instance, settings in self.cells]
        return digest_of([cells, self.plan.spec["seeds"]]) if self.plan else None


@dataclass(frozen=True)
class Standing:
    """What the server knows of a process at one moment."""

    pid: int
    is_launched: bool = False
    """Whether its campaign is in the database."""
    is_asked_to_stop: bool = False
    warnings: tuple[str, ...] = ()
    fault: str | None = None
    """Why it ended before its time, unless it was stopped."""
    ended: float | None = None
    """In seconds since the epoch."""

    @property
    def is_running(self) -> bool:
        """Once this is false, all that it had to report is known."""
        return self.ended is None


class CampaignProcess:
    """It starts at once. A thread gathers its reports, and waits for its end."""

    def __init__(self, task: Task, db: PathLike | None) -> None:
        try:
            self._process = _spawn(task, db)
        except OSError as error:
            raise OsaError(f"cannot start a process for the campaign: {error.strerror}") from None
        self.name, self.jobs, self.plan_digest = task.name, task.jobs, task.plan_digest
        self._reported, self._is_asked_to_stop = Standing(self._process.pid), False
        self._listener = threading.Thread(target=self._listen, name="osa-campaign", daemon=True)
        self._listener.start()

    @property
    def standing(self) -> Standing:
        """How it stands now."""
        return replace(self._reported, is_asked_to_stop=self._is_asked_to_stop)

    def stop(self, *, is_announced: bool) -> None:
        """SIGTERM acts as Ctrl-C does. Windows could only kill, so there a request is better."""
        if not self._is_asked_to_stop:
            self._is_asked_to_stop = True
            if os.name == "posix" or not is_announced:
                self._process.terminate()

    def end(self, seconds: float) -> bool:
        """Wait this long for its end, and then kill it. Return whether it made all of its runs.

        Its workers watch it, and end too.
        """
        try:
            self._listener.join(seconds)
        finally:
            self._process.kill()
        return self._process.wait() == 0

    def _listen(self) -> None:
        with self._process as process:
            for line in process.stdout or ():
                with suppress(ValueError, TypeError):  # A library may print something of its own.
                    self._reported = _with_report(self._reported, *json.loads(line))
        fault, status = self._reported.fault, process.returncode
        if not fault and not self._is_asked_to_stop and status not in (0, INTERRUPTED):
            fault = (
                f"its process was killed by signal {-status}, perhaps for want of memory"
                if status < 0
                else f"its process ended with status {status}; the terminal of `osa ui` says why"
            )
        self._reported = replace(self._reported, fault=fault, ended=time.time())


def _with_report(standing: Standing, kind: str, text: str) -> Standing:
    if kind == Report.LAUNCHED:
        return replace(standing, is_launched=True)
    if kind == Report.FAULT:
        return replace(standing, fault=text)
    return replace(standing, warnings=tuple(dict.fromkeys([*standing.warnings, text])))


def _spawn(task: Task, db: PathLike | None) -> subprocess.Popen[bytes]:
    variables = {} if db is None else {"OSA_DB": os.fspath(db)}
    with tempfile.TemporaryFile() as file:  # A pipe would keep us until the process has loaded.
        pickle.dump(task, file)
        file.seek(0)
        return start_child(_PROGRAM, file, variables)
