"""`anneal`: population annealing."""
