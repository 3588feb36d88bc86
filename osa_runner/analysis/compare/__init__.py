"""Summaries of runs, ranks and significance tests."""
