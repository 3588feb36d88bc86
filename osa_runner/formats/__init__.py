"""Reading and writing the files that hold instances and allocations."""
