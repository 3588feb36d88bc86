"""What all compiled searches share.

Read `state` first: it has the arrays, and the short names that all kernels use. `build` fills the
arrays, `costs` and `moves` change them, and `record` keeps the best allocation. `lifecycle` begins
and ends a run, and `rng` is its random stream. `jit`, `cache` and `compile_target` compile the
code.
"""
