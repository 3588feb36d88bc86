"""Branch and price, which proves the bounds of `exact` and guides `hybrid`.

A *filling* is a set of entities in one room. A linear program picks at most one filling for each
room, so that every entity is placed once.

Read the files in this order:

1. `terms` rewrites the penalty, and `links` tabulates the constraints on pairs.
2. `tree` is the branch-and-bound search, and `region` the set of allocations in one of its nodes.
3. `splits` has the ways to split a node, with `twins` for symmetry. `splitter` chooses one, by
   `branching`, `pseudocosts` and `strong_branching`.
4. `relaxation` bounds a node, with new `fillings` from `pricing` and inequalities from `cuts`.
5. `master` keeps the linear program, `columns` lays it out, and `program` solves it.
6. `certificate` writes the tree down for a checker.

The results of `hybrid` for a seed depend on every step here, and must be the same on every machine.
So nothing reads a clock, every sort is stable, and sums of floats have a fixed order: they are made
in kernels or by `bincount`, and never by `sum` or a matrix product.
"""
