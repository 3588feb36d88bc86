"""Reading TOML as people type it, and finding the line that a setting is on."""

from __future__ import annotations

import re
import tomllib
from pathlib import Path
from typing import Any

from osa_runner.errors import InputError
from osa_runner.problem.text import read_text

MAX_CHARACTERS = 1_000_000

_TOKEN = re.compile(
    r"""(?P<kept>"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|\#.*)"""
    r"|[\u201c\u201d\u201e](?P<double>[^\u201c\u201d\"\n]*)[\u201c\u201d\"]"
    r"|[\u2018\u2019](?P<single>[^\u2018\u2019'\n]*)[\u2018\u2019']"
    r"|(?P<space>[^\S \t\n]|\u200b)"
    r"|(?<![\w-])(?P<truth>(?i:true|false))(?![\w-])"
)
_DECIMAL_COMMA = re.compile(
    r"^([ \t]*(?!(?i:seeds|iterations))[\w.-]+ *= *\d+),(\d{1,2}|\d{4,})(?= *(?:#.*)?$)", re.M
)


def read_toml(path: Path) -> tuple[dict[str, Any], list[str]]:
    """The document, and its lines."""
    text = read_text(path)
    if len(text) > MAX_CHARACTERS:
        raise InputError(path, None, f"a campaign file holds at most {MAX_CHARACTERS:,} characters")
    try:
        try:
            return tomllib.loads(text), text.split("\n")
        except tomllib.TOMLDecodeError:
            text = _tidied(text)
            return tomllib.loads(text), text.split("\n")
    except tomllib.TOMLDecodeError as error:
        raise _explained(path, text, str(error)) from None
    except (RecursionError, ValueError):
        raise InputError(path, None, "a value is too long or too deeply nested") from None


def _tidied(text: str) -> str:
    """Mend what is not TOML but has one clear meaning. Every line keeps its number."""

    def mend(match: re.Match[str]) -> str:
        if match.lastgroup in ("double", "single"):
            return f'"{match[match.lastgroup]}"'
        return " " if match["space"] else match[0].lower() if match["truth"] else match[0]

    unfenced = re.sub(r"(?m)^```\w* *$", "", text)
    lines = _TOKEN.sub(mend, unfenced).split("\n")
    for number, line in enumerate(lines):
        if "=" in line or line.lstrip().startswith("["):
            break
        if not re.match(r"\s*\w+\s*:|\s*(?i:name|instances|seeds|iterations|time_limit)\b", line):
            lines[number] = ""  # a title
    return _DECIMAL_COMMA.sub(r"\1.\2", "\n".join(lines))


def _explained(path: Path, text: str, message: str) -> InputError:
    cause, _, place = message.partition(" (at ")
    found = re.match(r"line (\d+)", place)
    lines = text.rstrip("\n").split("\n")
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1]
    if "\\" in line:
        cause += "; write paths with / or in single quotes"
    elif re.search(r"=\s*\d+[,-]\d", line):
        cause += '; write 20000 or 0.5 for a number, [1, 2] for a list, "5-9" for seeds'
    elif cause == "Invalid value":
        cause += "; text needs quotes"
    return InputError(path, number, f"not valid TOML: {cause[:1].lower()}{cause[1:200]}")


def line_of(lines: list[str], *keys: str | int) -> int | None:
    """Where a setting is, as nearly as can be told: each key is sought after the one before.

    A number stands for that repeat of the key before it, as in `[[algorithms]]`.
    """
    found: int | None = None
    hits: list[int] = []
    for key in keys:
        if isinstance(key, int):
            found = hits[key] if key < len(hits) else found
            continue
        word = re.escape(key).replace("_", "[-_ ]")
        pattern = re.compile(rf"""^[^#]*?(?<![\w-]){word}["']?\s*(=|\]\]|\]\s*(#|$)|\.)""", re.I)
        hits = [n for n in range(found or 1, len(lines) + 1) if pattern.match(lines[n - 1])]
        hits = [n for n in hits if lines[n - 1].lstrip().startswith("[[")] or hits
        found = hits[0] if hits else found
    return found
