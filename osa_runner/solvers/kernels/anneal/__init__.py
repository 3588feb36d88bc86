"""The kernels of `anneal`; `solvers/anneal.py` describes the method."""
