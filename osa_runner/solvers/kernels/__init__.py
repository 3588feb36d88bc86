"""Compiled search code. Importing any module here loads Numba."""
