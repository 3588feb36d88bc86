"""The program of a process that runs one campaign for the browser interface.

Its standard input is a pickled `Task`, and its database is in `OSA_DB`, since other users can read
a command line. Each line of its standard output is a `Report` and a text, as JSON.
"""

from __future__ import annotations

import gc
import json
import pickle
import signal
import sys
import warnings
from contextlib import suppress
from dataclasses import replace

from osa_runner import interrupts
from osa_runner.campaign.announcing import announced, live_launches
from osa_runner.campaign.plan import Cell
from osa_runner.campaign.progress import Progress
from osa_runner.campaign.resumable import built_in_algorithm
from osa_runner.campaign.resuming import resume
from osa_runner.campaign.runner import run_plan
from osa_runner.errors import OsaError, OsaWarning
from osa_runner.services.background_process import INTERRUPTED, Report, Task
from osa_runner.solvers.external.process import end_with


def main() -> int:
    """Run the task, and return the exit status."""
    gc.set_threshold(50_000)  # libraries make many lasting objects as they load
    warnings.simplefilter("always", OsaWarning)
    warnings.showwarning = _report_warning
    try:
        interrupts.listen()
        _run(pickle.load(sys.stdin.buffer))
    except KeyboardInterrupt:
        return INTERRUPTED
    except (OsaError, OSError) as error:
        _report(Report.FAULT, str(error))
        return 2
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)  # There is nothing left to stop.
    return 0


def _run(task: Task) -> None:
    end_with(task.server)
    with announced(None, task.name) as announcement:
        if task.plan:
            cells = [Cell(i, built_in_algorithm(c), c, c.digest) for i, c in task.cells]
            plan = replace(task.plan, cells=cells)
            run_plan(plan, None, jobs=task.jobs, on_progress=_watch, announcement=announcement)
            return
        # Two servers may resume a campaign at the same moment. The first to say so goes on.
        launches = [own for own in live_launches(None) if own.status.name == task.name]
        if not launches or launches[0].path == announcement.path:
            resume(None, task.name, announcement, jobs=task.jobs, on_progress=_watch)


def _watch(progress: Progress) -> None:
    if not progress.made:
        _report(Report.LAUNCHED)


def _report_warning(
    message: Warning | str, category: type[Warning], *_: object, **__: object
) -> None:
    if issubclass(category, OsaWarning):
        _report(Report.WARNING, str(message))


def _report(kind: Report, text: str = "") -> None:
    with suppress(OSError):  # The server has gone.
        print(json.dumps([kind, text]), flush=True)


if __name__ == "__main__":
    sys.exit(main())
