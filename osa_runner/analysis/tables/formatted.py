"""Numbers that are already text, as the cells of tables for people."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

PLUS_MINUS = " \N{PLUS-MINUS SIGN} "
"""What stands between a mean and its spread."""


class FormattedNumber(str):
    """A number that is already formatted: aligned like one, and in bold if it is the best."""

    best: bool
    value: float | None
    """What it sorts by."""
    in_print: str
    """Its text in a document. A terminal saves room with 1.2k or 3e-05; a paper does not."""

    def __new__(
        cls, text: str, best: bool = False, value: float | None = None, in_print: str | None = None
    ) -> FormattedNumber:
        number = super().__new__(cls, text)
        number.best, number.value, number.in_print = best, value, in_print or text
        return number


def is_numeric(values: Iterable[object]) -> bool:
    """Whether a column is set flush right."""
    kinds = {type(value) for value in values if value is not None}
    return bool(kinds) and kinds <= {int, float, FormattedNumber}


def spread_width(value: object) -> int:
    """How many characters of a cell follow its mean; 0 if it has no spread."""
    if not isinstance(value, FormattedNumber):
        return 0
    return len(value) - len(value.partition(PLUS_MINUS)[0])


def decimals_for(values: Iterable[float | None]) -> int:
    """Enough decimals to show each value exactly: a rounded best penalty would be a wrong one."""
    return max((len(f"{v:.6f}".rstrip("0").partition(".")[2]) for v in values if v), default=0)


def in_one_style(column: Sequence[object]) -> list[object]:
    """A column's cells for a document. Its floats get the same number of decimals."""
    decimals = decimals_for(value for value in column if isinstance(value, float))

    def styled(value: object) -> object:
        if isinstance(value, FormattedNumber):
            return FormattedNumber(value.in_print, value.best)
        if isinstance(value, float):
            return FormattedNumber(f"{value:z.{decimals}f}")
        return FormattedNumber(str(value)) if type(value) is int else value

    return [styled(value) for value in column]
