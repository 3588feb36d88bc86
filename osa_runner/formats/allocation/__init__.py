"""Allocation files: CSV, the course format and the report."""
