"""Writes commands.md from the commands' own help: python docs/make_commands.py"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer

from osa_runner.cli.main import app


def _sections(command: Any, name: str, parent: Any = None) -> Iterator[str]:
    context = command.context_class(command, parent, name, terminal_width=96)
    yield f"## {context.command_path}\n\n```text\n{command.get_help(context)}\n```\n"
    for child_name, child in getattr(command, "commands", {}).items():
        yield from _sections(child, child_name, context)


def reference() -> str:
    """The page's text."""
    opening = "# Commands\n\nGenerated from `--help` by `docs/make_commands.py`.\n"
    return "\n".join([opening, *_sections(typer.main.get_command(app), "osa")])


if __name__ == "__main__":
    Path(__file__).with_name("commands.md").write_text(reference(), encoding="utf-8")
