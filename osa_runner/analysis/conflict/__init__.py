"""A conflict among hard constraints in words: its `reasons`, and the `facts` of the building."""
