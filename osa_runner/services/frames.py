"""A service's rows as a DataFrame. This is apart from `presentation`, since it loads pandas."""

from osa_runner.analysis.tables.frames import frame

__all__ = ["frame"]
