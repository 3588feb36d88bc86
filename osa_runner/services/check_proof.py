"""`osa check-proof`: handing an instance and a certificate to the independent checker."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, TypedDict

import numpy as np

from osa_runner import proof_checker
from osa_runner.catalog.resolve import resolve_one
from osa_runner.errors import InputError, OsaError
from osa_runner.paths import PathLike, user_path
from osa_runner.problem.constraints import Weights
from osa_runner.problem.evaluate import score
from osa_runner.problem.instance import Instance
from osa_runner.problem.start import Start
from osa_runner.problem.units import COST_SCALE
from osa_runner.services.evaluate import start_of

OnChecked = Callable[[int, float], object]
"""It is called after each node, with the count of nodes and the share of the file that is read."""


class ProofRow(TypedDict):
    """The verdict on a certificate."""

    holds: Annotated[bool, "Whether the proof holds. If it does not, the other columns are empty."]
    lower_bound: Annotated[float | None, "No feasible allocation has a lower penalty than this."]
    penalty: Annotated[float | None, "The penalty of the feasible allocation in the certificate."]
    optimal: Annotated[bool | None, "Whether that allocation meets the bound."]
    nodes: Annotated[int | None, "How many nodes the proof's tree has."]


@dataclass(frozen=True, kw_only=True)
class CheckProofRequest:
    """`osa_runner.check_proof` describes the fields."""

    instance: str
    certificate: PathLike
    weights: Mapping[str, float] = field(default_factory=dict)
    start: PathLike | None = None
    params: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True)
class CheckedProof:
    """The verdict and, if the proof does not hold, the place and the cause."""

    row: ProofRow
    fault: InputError | None = None


def check_proof(request: CheckProofRequest, on_progress: OnChecked | None = None) -> CheckedProof:
    """Check the certificate. A fault in it is a result, and only other bad input is an error."""
    instance, weights = resolve_one(request.instance), Weights.of(request.weights)
    today = start_of(instance, request.start, request.params)
    if today and today.max_moves is not None:
        raise OsaError("no certificate covers `max_moves`, since CP-SAT proves such bounds")
    path = user_path(request.certificate)
    try:
        if not path.is_file():
            raise InputError(path, None, "not a plain file" if path.exists() else "no such file")
        with path.open("rb") as file:
            size = path.stat().st_size or 1
            verdict = proof_checker.check(
                plain_problem(instance, weights, today),
                file,
                lambda nodes: on_progress and on_progress(nodes, file.tell() / size),
            )
    except OSError as error:
        raise InputError(path, None, f"cannot read it: {error.strerror or error}") from None
    except proof_checker.RefusedError as refusal:
        cause, line = refusal.args
        return _refused(InputError(path, line, cause))
    found = score(instance, np.array(verdict.allocation), weights, today)
    if not found.feasible or found.cost != verdict.penalty:
        return _refused(
            InputError(path, 1, "the checker and the evaluator differ on its allocation")
        )
    row = ProofRow(
        holds=True,
        lower_bound=verdict.lower_bound / COST_SCALE,
        penalty=found.penalty,
        optimal=verdict.lower_bound == verdict.penalty,
        nodes=verdict.nodes,
    )
    return CheckedProof(row)


def _refused(fault: InputError) -> CheckedProof:
    row = ProofRow(holds=False, lower_bound=None, penalty=None, optimal=None, nodes=None)
    return CheckedProof(row, fault)


def plain_problem(
    instance: Instance, weights: Weights, start: Start | None
) -> proof_checker.Problem:
    """The problem in plain lists, since the checker knows none of our classes."""
    columns = (instance.kind, instance.hard.astype(int), instance.subject, instance.target)
    rows = np.column_stack([*columns, instance.soft_costs(weights)]).tolist()
    return proof_checker.Problem(
        areas=instance.area.tolist(),
        capacities=instance.capacity.tolist(),
        floors=instance.floor.tolist(),
        neighbours=[tuple(pair) for pair in instance.adjacent_pairs.tolist()],
        constraints=[tuple(row) for row in rows],
        overuse=weights.overuse_units,
        today=[] if start is None else start.rooms.tolist(),
        move=0 if start is None else start.move_cost,
    )
