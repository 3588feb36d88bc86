"""Parsing a condition into a tree. `translation.py` gives the names in it their meanings.

condition   = conjunction {"or" conjunction}
conjunction = term {"and" term}
term        = "not" term | "(" condition ")" | test
test        = word {operator word}
            | word ["not"] "in" "(" word {"," word} ")"
            | word "is" ["not"] word
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from osa_runner.errors import OsaError

MAX_LENGTH = 2000
MAX_DEPTH = 12
"""Of brackets and `not`. SQLite's own parser has a stack of only 100 places."""

_TOKEN = re.compile(
    r"""\s*(?:
        (?P<quote>['"]) (?P<quoted> (?: (?!(?P=quote)). | (?P=quote){2} )* ) (?P=quote)
      | (?P<symbol> <= | >= | == | != | <> | [<>=(),] )
      | (?P<bare> [\w.+\-:@*?/]+ )
    )""",
    re.VERBOSE | re.DOTALL,
)
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff]")
_KEYWORDS = ("and", "or", "not", "in", "is")
_OPERATORS = {
    "=": "=",
    "==": "=",
    "!=": "!=",
    "<>": "!=",
    "<": "<",
    "<=": "<=",
    ">": ">",
    ">=": ">=",
}
"""Each spelling, and the operator that it means."""
_END = "the end"
_WORD = "word"


class ConditionError(OsaError):
    """A condition that cannot be used, with the place in it that is to blame."""

    def __init__(self, place: int, cause: str) -> None:
        super().__init__(f"`where`, at character {place + 1}: {cause}")


@dataclass(frozen=True)
class Word:
    """A column's name or a value."""

    text: str
    is_quoted: bool
    place: int


@dataclass(frozen=True)
class Comparison:
    """Two words with one of = < <= > >= between them. `a != b` is parsed as `not a = b`."""

    left: Word
    operator: str
    right: Word


@dataclass(frozen=True)
class Flag:
    """A column that stands alone, such as `feasible`."""

    column: Word


@dataclass(frozen=True)
class Not:
    """True for exactly the runs for which its part is not."""

    part: Condition


@dataclass(frozen=True)
class AllOf:
    """Parts that are joined by `and`."""

    parts: tuple[Condition, ...]


@dataclass(frozen=True)
class AnyOf:
    """Parts that are joined by `or`."""

    parts: tuple[Condition, ...]


Condition = Comparison | Flag | Not | AllOf | AnyOf


@dataclass(frozen=True)
class _Token:
    kind: str
    """A keyword, a symbol, `_WORD` or `_END`."""
    word: Word


def parse(text: str) -> Condition:
    """The tree of a condition."""
    if len(text) > MAX_LENGTH:
        raise OsaError(f"`where` takes at most {MAX_LENGTH:,} characters, not {len(text):,}")
    if not text.strip():
        raise OsaError("`where` is empty; leave it out to choose all runs")
    if unprintable := _UNPRINTABLE.search(text):
        raise ConditionError(unprintable.start(), "this character is not printable")
    parser = _Parser(list(_tokens(text.rstrip())))
    condition = parser.condition(depth=0)
    parser.expect(_END, "'and', 'or' or the end")
    return condition


def unquoted_words(condition: Condition) -> list[Word]:
    """The words of a condition that may name columns."""
    if isinstance(condition, Flag):
        return [condition.column]
    if isinstance(condition, Comparison):
        return [word for word in (condition.left, condition.right) if not word.is_quoted]
    parts = [condition.part] if isinstance(condition, Not) else condition.parts
    return [word for part in parts for word in unquoted_words(part)]


def _tokens(text: str) -> Iterator[_Token]:
    place = 0
    while place < len(text):
        match, start = _TOKEN.match(text, place), len(text) - len(text[place:].lstrip())
        if match is None:
            raise ConditionError(start, _why_not_a_token(text[start]))
        if quote := match["quote"]:
            yield _Token(_WORD, Word(match["quoted"].replace(quote * 2, quote), True, start))
        else:
            typed = match["symbol"] or match["bare"]
            is_word = match["bare"] and typed.lower() not in _KEYWORDS
            yield _Token(_WORD if is_word else typed.lower(), Word(typed, False, start))
        place = match.end()
    yield _Token(_END, Word("", False, place))


def _why_not_a_token(character: str) -> str:
    if character in "'\"":
        return "this quote is never closed"
    if character in "&|!~":
        return f"'{character}' means nothing here; write 'and', 'or' or 'not'"
    return f"'{character}' means nothing here; put text in straight quotes"


class _Parser:
    """Recursive descent, with a method for each line of the grammar."""

    def __init__(self, tokens: list[_Token]) -> None:
        self._tokens, self._next = tokens, 0

    def condition(self, depth: int) -> Condition:
        parts = self._separated("or", lambda: self._conjunction(depth))
        return AnyOf(parts) if len(parts) > 1 else parts[0]

    def _conjunction(self, depth: int) -> Condition:
        parts = self._separated("and", lambda: self._term(depth))
        return AllOf(parts) if len(parts) > 1 else parts[0]

    def _term(self, depth: int) -> Condition:
        if depth > MAX_DEPTH:
            place = self._tokens[self._next].word.place
            raise ConditionError(
                place, f"brackets and 'not' may be nested {MAX_DEPTH} deep at most"
            )
        if self._take("not"):
            return Not(self._term(depth + 1))
        if self._take("("):
            inner = self.condition(depth + 1)
            self.expect(")", "'and', 'or' or ')'")
            return inner
        return self._test()

    def _test(self) -> Condition:
        first = self.expect(_WORD, "a column, as in 'penalty < 300'")
        if self._take("is"):
            return _compared(first, "!=" if self._take("not") else "=", self._value())
        if self._take("not"):
            self.expect("in", "'in'")
            return Not(self._membership(first))
        if self._take("in"):
            return self._membership(first)
        words, operators = [first], []
        while operator := _OPERATORS.get(self._tokens[self._next].kind):
            self._next += 1
            operators.append(operator)
            words.append(self._value())
        if not operators:
            return Flag(first)
        links = zip(itertools.pairwise(words), operators, strict=True)
        return AllOf(tuple(_compared(left, operator, right) for (left, right), operator in links))

    def _membership(self, column: Word) -> Condition:
        self.expect("(", "'(' and a list of values")
        tests = self._separated(",", lambda: Comparison(column, "=", self._value()))
        self.expect(")", "',' or ')'")
        return AnyOf(tests)

    def _value(self) -> Word:
        return self.expect(_WORD, "a value")

    def _separated(self, separator: str, item: Callable[[], Condition]) -> tuple[Condition, ...]:
        items = [item()]
        while self._take(separator):
            items.append(item())
        return tuple(items)

    def _take(self, kind: str) -> bool:
        """Pass over the next token, if it is of this kind."""
        found = self._tokens[self._next].kind == kind
        self._next += found
        return found

    def expect(self, kind: str, description: str) -> Word:
        token = self._tokens[self._next]
        if not self._take(kind):
            found = _END if token.kind == _END else f"'{token.word.text}'"
            raise ConditionError(token.word.place, f"expected {description}, but found {found}")
        return token.word


def _compared(left: Word, operator: str, right: Word) -> Condition:
    return (
        Not(Comparison(left, "=", right)) if operator == "!=" else Comparison(left, operator, right)
    )
