"""A number as an Excel format shows it, as far as that matters to a name or a unit."""

from __future__ import annotations

import functools
import re

from osa_runner.formats.workbook.cells import number_text, tidy

BUILT_IN_FORMATS = {"1": "0", "2": "0.00", "3": "#,##0", "4": "#,##0.00"}
"""By id, those that a workbook uses without defining them."""

_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|.', re.IGNORECASE | re.DOTALL)
_PLACEHOLDERS = ("0", "#", "?")


def formatted(number: float, code: str) -> str:
    """Such as 007 for `000`, 1.10 for `0.00`, 2-05 for `0-00`, or 90 sq ft for `0 "sq ft"`."""
    tokens = _tokens(code)
    places = [place for place, token in enumerate(tokens) if token in _PLACEHOLDERS]
    if not places or {"%", "/", "E", "e"} & set(tokens):
        is_general = [token.lower() == "general" for token in tokens]
        if not any(is_general):
            return number_text(number)
        place = is_general.index(True)
        return tidy(_literal(tokens[:place]) + number_text(number) + _literal(tokens[place + 1 :]))
    before, body = tokens[: places[0]], tokens[places[0] : places[-1] + 1]
    point = body.index(".") if "." in body else len(body)
    decimals = [token for token in body[point:] if token in _PLACEHOLDERS]
    whole, _, fraction = f"{abs(number):.{len(decimals)}f}".partition(".")
    fraction = fraction.rstrip("0").ljust(decimals.count("0"), "0")
    digits = _whole_part(whole, body[:point]) + (f".{fraction}" if fraction else "")
    return tidy("-" * (number < 0) + _literal(before) + digits + _literal(tokens[places[-1] + 1 :]))


@functools.lru_cache
def _tokens(code: str) -> list[str]:
    """Those of the first section, which is for positive numbers."""
    tokens = _TOKEN.findall(code)
    return tokens[: tokens.index(";")] if ";" in tokens else tokens


def _whole_part(digits: str, tokens: list[str]) -> str:
    """Digits fill the placeholders from the right, and any that are left over go in front."""
    if "," in tokens:
        return f"{int(digits):,}"
    text = ""
    for token in reversed(tokens):
        if token in _PLACEHOLDERS:
            text, digits = (digits[-1:] or "0" * (token == "0")) + text, digits[:-1]
        else:
            text = _literal([token]) + text
    return digits + text


def _literal(tokens: list[str]) -> str:
    """The text that tokens print. Padding, colours and conditions print none."""
    return "".join(
        token[1:] if token[0] == "\\" else token.strip('"')
        for token in tokens
        if token[0] not in "_*["
    )
