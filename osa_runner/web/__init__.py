"""The front end that `osa ui` serves. Like the command line, it only calls services.

This file imports nothing, since the libraries that the rest needs are optional.
"""
