"""The constructive heuristics and local searches of Saxena (2023)."""
