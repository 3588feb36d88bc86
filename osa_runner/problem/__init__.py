"""The problem itself: instances, constraints and the score. It needs only NumPy."""
