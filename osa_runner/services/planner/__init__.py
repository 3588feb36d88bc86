"""Planning a building in the browser: solving it, changing the plan by hand, and keeping that.

`drafts` has one server's drafts and their background work. A `draft` is a plan with its history,
which began as a stored run, its `basis`. `solving` makes the first plan, `pinned` solves around
pins, and `keeping` stores and writes the result. `listing` finds the plans to go on with.
"""
