"""Finding a minimal set of hard constraints that cannot all hold.

`search` finds some infeasible set, and `shrinking` removes what is spare. Both ask the `oracle`
whether a set is feasible. It answers by the quick proofs of `problem/check.py`, by `packing`, by
`annealing`, or by the integer program in `model`. Nothing here needs OR-Tools.
"""
