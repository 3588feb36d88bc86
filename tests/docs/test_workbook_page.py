"""The page on workbooks lists every word that the reader knows."""

import re

from osa_runner.formats.sentences import WISH_WORDS
from osa_runner.formats.workbook import vocabulary
from support import ROOT

PAGE = (ROOT / "docs/reference/workbook.md").read_text(encoding="utf-8")


def test_each_synonym_is_listed_in_order():
    wishes = {WISH_WORDS[kind]: words for kind, words in vocabulary.WISH_SYNONYMS.items()}
    columns = vocabulary.PEOPLE_COLUMNS, vocabulary.ROOM_COLUMNS, vocabulary.WISH_COLUMNS
    for synonyms in (vocabulary.SHEETS, *columns, wishes):
        for ours, others in synonyms.items():
            assert not others or f"| `{ours}` | {', '.join(others)}" in PAGE


def test_each_answer_is_listed():
    for word, is_yes in (vocabulary.MUST_ANSWERS | vocabulary.USE_ANSWERS).items():
        (row,) = re.findall(rf"^\| `{'yes' if is_yes else 'no'}` .*", PAGE, re.M)
        assert word in re.split(r"\s*[|,`]\s*", row)
