"""The function that draws figures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Unpack

from osa_runner.api.arguments import RunFilters, filters_of, optional_text
from osa_runner.api.notes import warn_of
from osa_runner.paths import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(
    kind: str,
    file: PathLike | None = None,
    *,
    metric: str = "penalty",
    x: str | None = None,
    target: str | float | None = None,
    by: str | None = None,
    run_id: int | None = None,
    floors: Sequence[int] = (),
    alpha: float = 0.05,
    db: PathLike | None = None,
    **filters: Unpack[RunFilters],
) -> Figure:
    """Draw a figure, as `osa plot` does.

    Args:
        kind: `distribution`, `convergence`, `time-to-target`, `parameter`, `components`,
            `critical-difference` or `allocation`.
        file: Where to save it. The name ends in `.png`, `.svg` or `.pdf`.
        metric: For `distribution`, `parameter` and `critical-difference`: the column of a run to
            draw.
        x: For `convergence` and `time-to-target`: whether the x axis is `iteration` or `time`.
        target: For `time-to-target`: a penalty, or a share above the best known, such as `"5%"`. By
            default it is the median penalty of the feasible runs.
        by: For `parameter`: the parameter to draw, if several vary.
        run_id: For `allocation`: the run to draw. By default it is the best of the chosen runs.
        floors: For `allocation`: the floors to draw. By default all are drawn.
        alpha: For `parameter` and `critical-difference`: the level of intervals and tests.
        db: The database, as a path or a URL. By default it is `OSA_DB`, or else runs.db.
        **filters: The runs to use, chosen as `RunFilters` describes.

    Returns:
        The matplotlib figure.
    """
    from osa_runner.services import plot as service

    target_text = None if target is None else str(target)
    result = service.plot(
        service.PlotRequest(
            db=db,
            filters=filters_of(filters),
            kind=kind,
            options=service.PlotOptions(metric, x, target_text, by, run_id, tuple(floors), alpha),
            file=optional_text(file),
        )
    )
    warn_of(result.notes)
    return result.figure
