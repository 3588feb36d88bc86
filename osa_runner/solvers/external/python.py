"""A user's Python object as an algorithm. `osa_runner.plugin` has the protocol that it follows."""

from __future__ import annotations

import importlib.metadata
import inspect
import sys
import traceback
from collections.abc import Callable, Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from osa_runner.errors import InputError, OsaError
from osa_runner.solvers.algorithm import Algorithm, Job, Outcome
from osa_runner.solvers.budget import Budget
from osa_runner.solvers.dissertation.constructive import HARD_PENALTY, INIT, START_KERNELS, SUBSET
from osa_runner.solvers.external.arguments import passed_values, undeclared_arguments
from osa_runner.solvers.external.children import hand_down, nothing_shared_with_later_runs
from osa_runner.solvers.external.run import perform
from osa_runner.solvers.external.sources import Sources, borrowed, read_sources
from osa_runner.solvers.parameters import MOVE_PENALTY, Parameter, Value

_GIVEN = (HARD_PENALTY, SUBSET, INIT)


def installed() -> dict[str, str]:
    """Return the `module:object` of each algorithm that a package has registered."""
    points = importlib.metadata.entry_points(group="osa_runner.algorithms")
    return {point.name: point.value for point in points}


@dataclass(frozen=True)
class _Code:
    sources: Sources
    place: dict[str, str | None]

    def prepare(self) -> None:
        hand_down(self.sources)
        self.sources.load()

    def solve(self, job: Job) -> Outcome:
        found = self.sources.load()
        with nothing_shared_with_later_runs(job.pacer):
            solver: Any = found() if inspect.isclass(found) else found
            search = getattr(solver, "solve", solver)
            return perform(partial(search, **passed_values(solver, job.params)), job)

    def source(self, params: Mapping[str, Value], budget: Budget) -> dict[str, Any]:
        return {"python": self.sources.attribute, "files": self.sources.hashes, "place": self.place}

    def texts(self, params: Mapping[str, Value]) -> dict[str, bytes]:
        return self.sources.texts


def python_algorithm(reference: str, folder: Path | None, name: str | None = None) -> Algorithm:
    """Import the object, to learn its parameters. Without a name, it gets the object's."""
    return algorithm_in(read_sources(reference, folder), reference, folder, name)


def algorithm_in(
    sources: Sources,
    reference: str,
    folder: Path | None,
    name: str | None = None,
    check: Callable[[Any], None] | None = None,
) -> Algorithm:
    """The same for sources that have been read. `check` may refuse the imported object."""
    try:
        with redirect_stdout(sys.stderr), borrowed(sources) as found:
            if not callable(getattr(found, "solve", None if inspect.isclass(found) else found)):
                raise OsaError(f"{reference} is no function, and has no method solve(run)")
            if check:
                check(found)
            undeclared = undeclared_arguments(found)
            own = tuple(getattr(found, "parameters", ()))
            summary = (inspect.getdoc(found) or reference).partition("\n")[0]
    except OsaError:
        raise
    except (Exception, SystemExit) as error:
        raise _import_error(error, sources) from None
    if not all(isinstance(parameter, Parameter) for parameter in own):
        raise OsaError(f"{reference}: parameters must be a list of osa_runner.plugin.Parameter")
    names = [parameter.name for parameter in (*own, *_GIVEN, MOVE_PENALTY)]
    if taken := [name for name in names if names.count(name) > 1]:
        raise OsaError(f"{reference}: the parameter name '{taken[0]}' is taken")
    code = _Code(
        sources, {"reference": reference, "folder": str(folder.absolute()) if folder else None}
    )
    return Algorithm(
        name or sources.attribute,
        summary,
        code.solve,
        (*own, *_GIVEN),
        Budget(iterations=20_000),
        kernels=(*START_KERNELS, "osa_runner.solvers.external.move_kernels"),
        prepare=code.prepare,
        source=code.source,
        code=code.texts,
        declaration={} if folder is None else {"python": reference},
        files=tuple(Path(path) for path, _ in sources.files.values()),
        steady=False,
        undeclared=undeclared,
    )


def _import_error(error: BaseException, sources: Sources) -> InputError:
    paths = {path for path, _ in sources.files.values()}
    frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename in paths]
    path = frames[-1].filename if frames else sources.files[sources.module][0]
    return InputError(
        path, frames[-1].lineno if frames else None, f"{type(error).__name__}: {error}"
    )
