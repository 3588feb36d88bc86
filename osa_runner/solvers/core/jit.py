"""The decorators that all compiled code uses.

All switch off Numba's reference counting (`_nrt`, a private option), which otherwise makes
helpers that take a tuple of arrays about 25 times slower. So kernels cannot allocate: every array
is made in Python and passed in. `benchmarks/speed.py` guards the option.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from osa_runner.solvers.core.cache import kernel_cache

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def inline(function: F) -> F:
    """Compile a helper on the hot path into its callers. Python must not call it."""
    return cast(F, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def helper(function: F) -> F:
    """Compile a helper just once, where a call's cost does not matter. Python must not call it."""
    return cast(F, numba.njit(forceinline=False, no_cpython_wrapper=True, **_OPTIONS)(function))


def users_kernel(function: F) -> F:
    """Compile as `numba.njit` does, but without reference counting.

    The function must not make arrays or lists.
    """
    return cast(F, numba.njit(**_OPTIONS)(function))


def kernel(*argument_types: Any) -> Callable[[F], F]:
    """Compile an entry point from Python. That happens on import, so never on a run's clock."""

    def decorate(function: F) -> F:
        folder, users_setting = kernel_cache(), numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder or "")
        try:
            compile_for = numba.njit([argument_types], cache=folder is not None, **_OPTIONS)
            return cast(F, compile_for(function))
        finally:
            numba.config.CACHE_DIR = users_setting

    return decorate
