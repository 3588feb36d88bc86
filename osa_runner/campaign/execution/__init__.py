"""Making runs: the schedule, the executors and their workers."""
