"""What the convergence figure draws, from runs with chosen traces."""

import warnings

import numpy as np
import pytest

import osa_runner as api
from drawn import caption, curves, store_traces
from osa_runner.analysis.plots.quantiles import quantiles


def test_the_line_waits_for_the_median_and_the_band_for_the_third_quartile():
    store_traces("a", [{10: 10}, {20: 20}, {0: -1, 30: 30}, {60: 40}, {0: -1}])
    with warnings.catch_warnings(action="error", category=api.OsaWarning):
        (axes,) = api.plot("convergence").axes
    assert axes.lines[0].get_xdata()[0] == pytest.approx(30, abs=0.5)
    assert curves(axes)["a"](100) == 30
    band = axes.collections[0].get_paths()[0].get_extents()
    assert band.extents == pytest.approx([60, 20, 100, 40], abs=0.5)


def test_a_configuration_with_no_line_is_named():
    store_traces("good", [{10: 10}])
    store_traces("half", [{10: 1}, {0: -1}])
    with pytest.warns(api.OsaWarning, match="for a line: half"):
        figure = api.plot("convergence")
    assert list(curves(figure.axes[0])) == ["good"] and "half." in caption(figure)


def test_a_quantile_is_infinite_only_where_an_infinite_value_has_a_part_in_it():
    values = np.array([[1, 1], [3, 3], [7, np.inf], [np.inf, np.inf]])
    expected = [[2.5, 2.5], [5, np.inf], [np.inf, np.inf]]
    assert quantiles(values, [0.25, 0.5, 0.75]).tolist() == expected
