"""Figures, by matplotlib. `kinds` names them."""

from osa_runner.analysis.plots.backend import import_matplotlib

import_matplotlib()
