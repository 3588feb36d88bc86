"""Messages name options by their Python arguments, and only the command line says flags."""

import ast
import re

import pytest

import osa_runner as api
from osa_runner.cli.flags import FLAGS, with_flags
from released.surface import commands
from support import ROOT, osa

RECIPES = {"readme.py", "toml_text.py", "proof_checker.py", "help_sheet.py", "rescoring.py"}
"""A bundle and a workbook print commands to copy, the reader of campaign files recognises a stray
flag, and the checker of proofs has a command line of its own."""


def texts_below_the_command_line():
    for path in (ROOT / "osa_runner").rglob("*.py"):
        if "cli" not in path.relative_to(ROOT).parts and path.name not in RECIPES:
            tree = ast.parse(path.read_text(encoding="utf-8"))
            docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
            for node in ast.walk(tree):
                is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
                if is_text and id(node) not in docstrings:
                    yield path.name, node.value


def test_no_message_below_the_command_line_names_a_flag():
    flags = {flag for own in commands().values() for flag in own if flag.startswith("-")}
    named = [
        (name, text)
        for name, text in texts_below_the_command_line()
        if flags & set(re.findall(r"(?<= )--?[a-z][a-z-]*|^--[a-z-]+", text))
    ]
    assert named == []


def test_every_translation_is_a_real_flag():
    assert set(FLAGS.values()) <= {flag for own in commands().values() for flag in own}
    assert with_flags("give `start`; see `osa runs`") == "give --start; see `osa runs`"


def test_each_front_end_names_its_own_option():
    with pytest.raises(api.OsaError, match="give it with `start`"):
        api.solve("small", params={"move_penalty": 5})
    assert "give it with --start" in osa("solve", "small", "-p", "move_penalty=5", status=2).stderr
