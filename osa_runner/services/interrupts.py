"""For a front end that owns its process, and so may decide what Ctrl-C and SIGTERM do."""

from osa_runner.interrupts import heard, listen

__all__ = ["heard", "listen"]
