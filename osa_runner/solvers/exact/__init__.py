"""`exact`: lower bounds and proofs of optimality. Only this package imports OR-Tools.

The main method is branch and price. A *filling* is a set of entities in one room. A linear program
picks at most one filling for each room, so that every entity is placed once.

Read the files in this order:

1. `algorithm` and `solve` say what a run does, and which method is used when.
2. `terms` rewrites the penalty for both methods, and `links` tabulates the constraints on pairs.
3. `tree` is the branch-and-bound search, and `region` the set of allocations in one of its nodes.
4. `branching`, `pseudocosts` and `strong_branching` choose how to split a node.
5. `relaxation` bounds a node, with new fillings from `pricing` and inequalities from `cuts`.
6. `master` keeps the linear program, `columns` lays it out, and `simplex` solves it.
7. `cp_sat`, `model` and `or_tools` are the second method, which needs none of 3 to 6.
"""
