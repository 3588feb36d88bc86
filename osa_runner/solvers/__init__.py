"""The algorithms. Only `kernels` imports Numba, and only when a run starts."""
