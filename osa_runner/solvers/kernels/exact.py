"""The exact solver's kernels lie beside the code that drives them. This module loads them."""

import osa_runner.solvers.exact.solve  # noqa: F401
