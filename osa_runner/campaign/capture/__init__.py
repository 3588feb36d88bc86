"""Turning a live function or class into source text, which is then hashed, stored and run."""
