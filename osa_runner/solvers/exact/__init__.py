"""Lower bounds and proofs of optimality. Only this package imports OR-Tools."""
