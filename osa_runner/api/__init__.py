"""The commands as functions. Each translates its arguments, calls a service and returns data."""
