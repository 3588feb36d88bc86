"""Writes commands.md from the commands' own help: python docs/make_commands.py"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer

from osa_runner.cli.main import app


def _sections(command: Any, name: str, parent: Any = None) -> Iterator[str]:
    settings = {"terminal_width": 96, **command.context_settings}
    context = command.context_class(command, parent, name, **settings)
    yield f"## {context.command_path}\n\n```text\n{command.get_help(context)}\n```\n"
    for child in command.list_commands(context) if hasattr(command, "commands") else ():
        yield from _sections(command.commands[child], child, context)


def reference() -> str:
    """The page's text."""
    opening = "# Commands\n\nGenerated from `--help` by `docs/make_commands.py`.\n"
    return "\n".join([opening, *_sections(typer.main.get_command(app), "osa")])


if __name__ == "__main__":
    Path(__file__).with_name("commands.md").write_text(reference(), encoding="utf-8")
