"""Reading TOML as people type it, and finding the line that a setting is on."""

from __future__ import annotations

import contextlib
import difflib
import re
import tomllib
from pathlib import Path
from typing import Any

from osa_runner.errors import InputError
from osa_runner.formats.left_out import LeftOut, is_rule
from osa_runner.formats.rows import MAX_TITLE_LENGTH, quote
from osa_runner.formats.text import read_text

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

_STATEMENT = re.compile(r"""\s*(?:[\w."'-]+\s*=|\[\[?\s*[a-z_.]+\s*\]\]?\s*(?:#.*)?$)""", re.I)
_MAX_SETTINGS_BACK = 30
"""How far above the parser's error an unclosed setting is sought. Each step parses the file."""

_KEYS = (
    *("name", "instances", "seeds", "iterations", "time_limit", "algorithms", "weights"),
    *("overrides", "start", "params", "python", "command", "files"),
)
"""The keys of a campaign file, by which a setting that lacks its "=" is told from a title."""
_KEY_LIKENESS = 0.8
"""The least similarity, as `difflib` measures it, of a misspelt key to the right one."""
_MIN_TITLE_WORDS = 3
_FIRST_WORD = re.compile(r"\W*+(time[ _-]?limit|[^\W_]++)(.*)", re.IGNORECASE)
_PROSE = re.compile(r"(?:,? ++[^\W\d_]++)++[.!]?\s*+")
_KEY_AND_VALUE = re.compile(
    r"""\s*+(?:
        \w++\s*+:                               # overuse: 3
        | --?[a-z]                              # --jobs 4
        | \w+[_.]\w++\s++[\d"'\[{]              # Hard_penalty 500
        | [a-z][\w.-]*+\s*+["'\[{]              # solvers ["anneal"]
        | (?:[a-z][\w.-]*+\s++){1,3}[\d.,]++\s*+$   # hard penalty 500
    )""",
    re.VERBOSE,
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
            left_out = LeftOut(str(path))
            text = _tidied(text, left_out)
            document = tomllib.loads(text)
            left_out.warn()
            return document, text.split("\n")
    except tomllib.TOMLDecodeError as error:
        raise _explained(path, text, str(error)) from None
    except (RecursionError, ValueError):
        raise InputError(path, None, "a value is too long or too deeply nested") from None


def _tidied(text: str, left_out: LeftOut) -> str:
    """Mend what is not TOML but has a likely meaning. Every line keeps its number.

    Titles and decimal commas are guesses, so they are noted in `left_out`.
    """

    def mend(match: re.Match[str]) -> str:
        if match.lastgroup in ("double", "single"):
            return f'"{match[match.lastgroup]}"'
        return " " if match["space"] else match[0].lower() if match["truth"] else match[0]

    unfenced = re.sub(r"(?m)^```\w* *$", "", text)
    lines = _TOKEN.sub(mend, unfenced).split("\n")
    for number, line in enumerate(lines, 1):
        if is_rule(line):
            lines[number - 1] = ""
        elif line.strip() and not line.lstrip().startswith("#"):
            if "=" in line or line.lstrip().startswith("[") or _may_be_setting(line):
                break
            left_out.add(number, line)
            lines[number - 1] = ""
    for number, line in enumerate(lines, 1):
        if comma := _DECIMAL_COMMA.match(line):
            lines[number - 1] = f"{comma[1]}.{comma[2]}{line[comma.end() :]}"
            left_out.add(number, line, f"is read as the one number in {quote(lines[number - 1])}")
    return "\n".join(lines)


def _may_be_setting(line: str) -> bool:
    """Whether a line without "=" begins with a key, or has the shape of a key and a value.

    A sentence such as "Algorithms for the spring study" is a title despite its first word.
    """
    line = line[:MAX_TITLE_LENGTH]
    if _KEY_AND_VALUE.match(line):
        return True
    match = _FIRST_WORD.match(line)
    if match is None:
        return False
    word, rest = match.groups()
    is_key = difflib.get_close_matches(word.lower(), _KEYS, n=1, cutoff=_KEY_LIKENESS)
    is_sentence = (
        word.istitle() and _PROSE.fullmatch(rest) and len(rest.split()) >= _MIN_TITLE_WORDS
    )
    return bool(is_key) and not is_sentence


def _explained(path: Path, text: str, message: str) -> InputError:
    cause, _, place = message.partition(" (at ")
    found = re.match(r"line (\d+)", place)
    lines = text.rstrip("\n").split("\n")
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1]
    if (opening := _unclosed_setting(lines, number, at_end=not found)) is not None:
        number, cause = opening, "a bracket or quotation mark of this setting is never closed"
    elif "=" not in line and cause.startswith("Expected '='") and _may_be_setting(line):
        cause = f"{quote(line)} may be a setting; write NAME = VALUE, or begin a title with #"
    elif "\\" in line:
        cause += "; write paths with / or in single quotes"
    elif re.search(r"=\s*\d+[,-]\d", line):
        cause += '; write 20000 or 0.5 for a number, [1, 2] for a list, "5-9" for seeds'
    elif cause == "Invalid value":
        cause += "; text needs quotes"
    return InputError(path, number, f"not valid TOML: {cause[:1].lower()}{cause[1:200]}")


def _unclosed_setting(lines: list[str], number: int, *, at_end: bool) -> int | None:
    """The line of a setting that is still open where the next one begins, or the file ends.

    The parser stops only there, at line `number`, though that line is sound.
    """
    if not at_end and not _STATEMENT.match(lines[number - 1]):
        return None
    starts = [n for n in range(number - 1, 0, -1) if _STATEMENT.match(lines[n - 1])]
    for start in [number, *starts[:_MAX_SETTINGS_BACK]]:
        with contextlib.suppress(tomllib.TOMLDecodeError):
            tomllib.loads("\n".join(lines[: start - 1]))
            return None if start == number else start
    return None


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
