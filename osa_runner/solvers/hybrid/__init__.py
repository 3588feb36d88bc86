"""`hybrid`."""
