"""The plan that a question is about, and the terms on which it is scored."""

from __future__ import annotations

from dataclasses import dataclass, replace

from osa_runner.campaign.progress import OnProgress
from osa_runner.campaign.spec.model import with_max_moves
from osa_runner.errors import OsaError
from osa_runner.formats.allocation.any_file import read_rooms
from osa_runner.paths import user_path
from osa_runner.problem.constraints import Weights
from osa_runner.problem.instance import Instance, Ints
from osa_runner.problem.start import Start
from osa_runner.problem.units import COST_SCALE
from osa_runner.services.evaluate import start_of
from osa_runner.services.explain.rows import ExplainRequest
from osa_runner.solvers import registry
from osa_runner.solvers.parameters import MAX_MOVES, MOVE_PENALTY


@dataclass(frozen=True, eq=False)
class Basis:
    """How plans are scored, and the plan itself once it is known."""

    weights: Weights
    start: Start | None
    plan: Ints | None = None
    run_id: int | None = None
    lower_bound: int = 0
    """What the plan's run has proven of the instance."""


def basis_of(instance: Instance, request: ExplainRequest) -> Basis:
    """A plan that is given is read now. One that must be solved for is left until it is needed."""
    _refuse_contradictions(request)
    if request.run_id is not None:
        return _of_run(instance, request, request.run_id)
    params = with_max_moves(request.params, request.max_moves)
    if request.allocation is None:
        # The others are the algorithm's. A misspelt limit must not pass for one of those.
        algorithm = registry.find(request.algorithm or registry.DEFAULT)
        known = {registry.parameter_of(algorithm, n).name: v for n, v in params.items()}
        params = {n: v for n, v in known.items() if n in (MOVE_PENALTY.name, MAX_MOVES.name)}
    basis = Basis(Weights.of(request.weights), start_of(instance, request.start, params))
    if request.allocation is None:
        return basis
    return replace(basis, plan=read_rooms(user_path(request.allocation), instance))


def solved(instance: Instance, request: ExplainRequest, on_progress: OnProgress) -> Basis:
    """With the plan that `osa solve` gives for the same options. It stores its run as ever."""
    from osa_runner.services.solve import SolveRequest, solve

    same = SolveRequest(
        instance=request.instance,
        algorithm=request.algorithm,
        params=request.params,
        seed=request.seed or 0,
        iterations=request.iterations,
        weights=request.weights,
        start=request.start,
        max_moves=request.max_moves,
        db=request.db,
    )
    return _of_run(instance, request, solve(same, on_progress).shown.run["id"])


def _of_run(instance: Instance, request: ExplainRequest, run_id: int) -> Basis:
    from osa_runner.store.stored_run import stored_run
    from osa_runner.store.view import open_view

    with open_view(request.db) as view:
        run = stored_run(view, run_id)
        if run.instance.digest != instance.digest:
            raise OsaError(
                f"run {run_id} is of another instance than {instance.name}, or of an earlier "
                "version of it"
            )
        if run.allocation is None:
            raise OsaError(f"run {run_id} failed, so it has no plan; see `osa show {run_id}`")
        settings, bound = run.configuration, round((run.row["lower_bound"] or 0) * COST_SCALE)
        return Basis(settings.weights, settings.today, run.allocation, run_id, bound)


def _refuse_contradictions(request: ExplainRequest) -> None:
    """An option that would be ignored is refused, since its user expects it to count."""
    search: dict[str, object] = {
        "algorithm": request.algorithm,
        "seed": request.seed,
        "iterations": request.iterations,
    }
    scoring: dict[str, object] = {
        "allocation": request.allocation,
        "start": request.start,
        "max_moves": request.max_moves,
        "weights": request.weights or None,
        "params": request.params or None,
    }
    if request.run_id is not None:
        source, unused = "`run_id` gives the plan and its scoring", search | scoring
    elif request.allocation is not None:
        source, unused = "`allocation` gives the plan", search
    else:
        return
    if request.allocation is not None and request.who is None:
        raise OsaError("`allocation` is the plan to ask about, so it needs `who` and `room`")
    for name, value in unused.items():
        if value is not None:
            raise OsaError(f"{source}, so it does not go with `{name}`")
