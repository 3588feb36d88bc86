"""Drawing a figure by its name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure

from osa_runner.analysis.compare.labels import some
from osa_runner.analysis.compare.mean_ranks import contest_of
from osa_runner.analysis.compare.summary import summarise
from osa_runner.analysis.plots import allocation as building
from osa_runner.analysis.plots import canvas, outcomes, progress, ranks
from osa_runner.analysis.plots.plot_data import COMPONENTS, Scene, blocks_of
from osa_runner.errors import OsaError, suggest, warn
from osa_runner.files import check_writable, replacing
from osa_runner.store import queries
from osa_runner.store.directory import Directory
from osa_runner.store.filters import Filters
from osa_runner.store.stored_run import stored_run

KINDS = {
    "distribution": ("metric",),
    "convergence": ("x",),
    "time-to-target": ("x", "target"),
    "parameter": ("metric", "by", "alpha"),
    "components": (),
    "critical-difference": ("metric", "alpha"),
    "allocation": ("run", "floors"),
}
"""Each kind, with the fields of `Request` that it takes."""

MAX_PANELS, MAX_SERIES = 120, 60
_BY_TIME = {"iteration": False, "iterations": False, "time": True, "seconds": True}
_FORMATS = (".png", ".svg", ".pdf")


@dataclass(frozen=True)
class Request:
    """A figure to draw."""

    kind: str
    metric: str = "penalty"
    x: str | None = None
    target: str | None = None
    by: str | None = None
    run: int | None = None
    floors: Sequence[int] = ()
    alpha: float = 0.05

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise OsaError(f"unknown plot '{self.kind}': {suggest(self.kind, KINDS)}")
        for name, value in vars(self).items():
            if name not in ("kind", *KINDS[self.kind]) and value != getattr(Request, name):
                raise OsaError(f"the {self.kind} plot takes no --{name.removesuffix('s')}")
        if self.x not in (None, *_BY_TIME):
            raise OsaError(f"--x is iteration or time, not '{self.x}'")


def draw(scene: Scene, request: Request) -> Figure:
    """Any kind but an allocation. Call it inside `canvas.styled`."""
    match request.kind:
        case "distribution":
            return outcomes.distribution(scene)
        case "components":
            return outcomes.components(scene)
        case "parameter":
            return outcomes.parameter(scene, request.by)
        case "convergence":
            timed = any(row["time_limit"] for row in scene.summary.rows)
            return progress.convergence(scene, _BY_TIME.get(request.x or "", timed))
        case "time-to-target":
            return progress.time_to_target(scene, _BY_TIME[request.x or "time"], request.target)
        case _:
            contest = contest_of(scene.summary)
            for note in contest.notes:
                warn(note)
            return ranks.critical_difference(contest, scene.summary.alpha)


def plot(directory: Directory, filters: Filters, request: Request, path: Path | None) -> Figure:
    """Draw a figure of the chosen runs, and save it if there is a path."""
    if path is not None:
        if path.suffix.lower() not in _FORMATS:
            raise OsaError(
                f"cannot tell the format of {path}: end its name in {', '.join(_FORMATS)}"
            )
        check_writable(path)
    if request.run is not None and filters != Filters():
        raise OsaError("--run names one run, so it takes no filters")
    with canvas.styled():
        if request.kind == "allocation":
            run = _best_run(directory, filters) if request.run is None else request.run
            figure = building.building(stored_run(directory, run), request.floors)
        else:
            figure = draw(_scene(directory, filters, request), request)
        if path is not None:
            with replacing(path) as draft:
                draft.write_bytes(canvas.rendered(figure, path.suffix.lower()[1:]))
    return figure


def _scene(directory: Directory, filters: Filters, request: Request) -> Scene:
    summary = summarise(directory, filters, request.metric, alpha=request.alpha, also=COMPONENTS)
    blocks = blocks_of(summary)
    if not blocks:
        raise OsaError("no run matches, so there is nothing to plot")
    if len(blocks) > MAX_PANELS and request.kind != "critical-difference":
        raise OsaError(
            f"{len(blocks)} instances are too many for one figure: choose with --instance"
        )
    if len(summary.treatments) > MAX_SERIES:
        raise OsaError(f"{len(summary.treatments)} configurations are too many for one figure")
    for note in summary.notes:
        warn(note)
    return Scene(directory, summary, blocks)


def _best_run(directory: Directory, filters: Filters) -> int:
    blocks = blocks_of(summarise(directory, filters))
    if len(blocks) != 1:
        raise OsaError(
            "choose a run with --run, or filter down to one instance under one scoring; "
            f"these runs are of: {some(blocks) or 'none'}"
        )
    (best,) = queries.run_fields(directory, filters, "penalty", 1)
    return int(best.id)
