"""Searching for an algorithm's best parameters. Every trial is a small campaign."""
