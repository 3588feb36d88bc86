"""`osa explain`: why there is no feasible plan, or why someone is not in some room."""
