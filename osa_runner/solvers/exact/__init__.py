"""`exact`: lower bounds and proofs of optimality. Only this package imports OR-Tools.

`algorithm` and `run` say what a run does, and `solve` which of two methods is used when. The main
one is in the package `branch_and_price`. The other is CP-SAT, in `cp_sat`, `model` and `or_tools`.
"""
