"""Algorithms that users bring: Python code, and programs."""
