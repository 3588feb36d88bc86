"""The first lower bounds of the two methods of `exact`: python -m benchmarks.bounds

It takes about a minute, and needs the public instances, which `osa instances fetch` gets. Both
methods start from our best known allocation, so only their bounds are compared.
"""

from __future__ import annotations

import time

from osa_runner.catalog.best_known import best_known
from osa_runner.catalog.resolve import resolve
from osa_runner.problem.bounds import area_bound
from osa_runner.problem.constraints import Weights
from osa_runner.problem.instance import Instance
from osa_runner.problem.units import COST_SCALE, decimal_text
from osa_runner.solvers.branch_and_price.terms import terms_of
from osa_runner.solvers.branch_and_price.tree import Tree
from osa_runner.solvers.exact.cp_sat import search

INSTANCES = ("nott1b", "nott1c", "p000_n025", "p010_n000", "s000_v020", "s100_v100")
CP_SAT_SECONDS = 10


def bounds(instance: Instance) -> list[int]:
    """The area bound, CP-SAT's bound and that of the root of branch and price."""
    rooms = [int(room) for room in best_known()[instance.digest]["allocation"].split()]
    entities = instance.entity_ids.tolist()
    allocation = instance.allocation_from(dict(zip(entities, rooms, strict=True)))
    terms = terms_of(instance, Weights(), None)
    deadline = time.monotonic() + CP_SAT_SECONDS
    by_cp_sat = search(terms, allocation, deadline, threads=1, seed=0, first_only=False).bound
    tree = Tree(terms, allocation)
    for _ in tree.planting():
        pass
    least = area_bound(instance, Weights())
    return [least, *(max(least, terms.cost(bound)) for bound in (by_cp_sat, tree.lower_bound))]


def main() -> None:
    """Print the table."""
    print(f"| Instance | Area bound | CP-SAT after {CP_SAT_SECONDS} s | Branch and price |")
    for instance in resolve(list(INSTANCES)):
        cells = [instance.name, *(decimal_text(own, COST_SCALE) for own in bounds(instance))]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
