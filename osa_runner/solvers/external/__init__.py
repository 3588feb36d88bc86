"""Users' Python code and programs, as algorithms."""
