"""Limits on input. Within them no score can overflow a 64-bit integer.

In units of `COST_SCALE`, overuse costs at most 1e8 * 100 * 1e6 = 1e16, and constraints and
moves at most (500,000 + 100,000) * 1e6 * 1e6 = 6e17; the integer holds 9.2e18.
"""

MAX_FILE_BYTES = 32 * 2**20
MAX_ENTITIES = 100_000
MAX_ROOMS = 100_000
MAX_CONSTRAINTS = 500_000
MAX_ADJACENCIES = 2_000_000
"""Entries in all the rooms' lists of neighbours together."""
MAX_ID = 2**53
"""The largest id, group, floor or seed. JSON readers and pandas round larger whole numbers."""
MAX_AREA = 1_000_000
MAX_TOTAL_AREA = 100_000_000
"""The limit on the sum of the entities' areas, and on the sum of the rooms' capacities."""
MAX_WEIGHT = 1_000_000
MAX_OVERUSE_FACTOR = 100
