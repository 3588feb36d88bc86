"""Composing a campaign in a browser.

`form` holds what was ticked and typed, and `instances` and `algorithms` have the closed lists to
choose from. `draft` checks a form and makes its campaign, `texts` writes that as a command, a file
and a script, and `preview` says what it would run. No text of a form is ever taken for a path, a
glob or a reference to code.
"""
