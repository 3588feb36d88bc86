"""The commands as functions. Each imports what it needs when it is called."""
