"""Rounding, laying out and exporting tables."""
