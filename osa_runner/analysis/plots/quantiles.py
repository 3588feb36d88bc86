"""Quantiles of values of which some are infinite, as those of infeasible runs are."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from osa_runner.analysis.compare.p_values import Floats


def quantiles(values: Floats, shares: Sequence[float]) -> Floats:
    """Along the first axis, as NumPy's are, but infinite wherever an infinite value has a part.

    NumPy's own interpolation makes NaN of infinities.
    """
    is_finite = np.isfinite(values)
    capped = np.where(is_finite, values, values[is_finite].max(initial=0))
    is_infinite = np.isinf(np.quantile(values, shares, axis=0, method="higher"))
    return np.where(is_infinite, np.inf, np.quantile(capped, shares, axis=0))
