"""The problem: instances, exact scores and file formats. Needs NumPy only."""
