"""One function for each command, with all of its checks and wiring.

A service takes a frozen request and returns a frozen result. It prints nothing: a long one reports
to a callback, what should be said about a result is in its `notes`, and a doubt that comes up on
the way is an `OsaWarning`. The command line and the Python API only translate to and from these.

A message names an option by its Python argument in backticks, such as `start`. The command line
turns that into its flag.

Each module loads only the libraries that its own command needs, so front ends import a service
when it is called, and this file imports nothing.
"""
