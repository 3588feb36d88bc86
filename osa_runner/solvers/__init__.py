"""The algorithms.

`algorithm` says what an algorithm is, and `registry` lists them and says how to add one. `core` has
what the compiled searches share, and each other package is a family of algorithms.

A kernel is a function that Numba compiles. A family keeps its kernels in modules apart from its
descriptions and imports them only when a run starts, so listing algorithms loads no Numba.
"""
