"""Conditions such as `penalty < 300 and seed >= 5`. Their text is never run, or sent as SQL."""
