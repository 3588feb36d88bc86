"""Whatever a file holds, a reader gives a sound result or an InputError."""

import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from format_samples import BARE, CLEAN, COURSE, CSV, REPORT, ROOMS, SMALL
from osa_runner.errors import InputError
from osa_runner.formats.allocation.reader import read_allocation
from osa_runner.formats.allocation.writer import course_text, csv_text, report_text
from osa_runner.formats.instance.reader import parse_instance, read_instance
from osa_runner.formats.instance.writer import instance_text
from osa_runner.problem.constraints import Weights
from osa_runner.problem.evaluate import score

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.errors.OsaWarning")

PIECES = st.text(max_size=3) | st.sampled_from(
    [
        *' \t\n\r,;."#-:%0129e\xb2\u0663\u017f\u0130',
        *("", "-1", "nan", "1e999999999", "9" * 5000, "1,234", "ROOMS\n", "room", "Iteration:"),
    ]
)


def layouts(allocation):
    rooms = np.array(allocation)
    report = report_text(SMALL, rooms, Weights(), 1)
    return [csv_text(SMALL, rooms), course_text(SMALL, rooms), report]


@st.composite
def damaged(draw, texts):
    text = draw(st.sampled_from(texts))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(PIECES) + text[at + draw(st.integers(0, 4)) :]
    return text.encode()


def saved(data):
    Path("fuzz").write_bytes(data)
    return Path("fuzz")


@given(damaged([CLEAN, CLEAN.replace(" ", ";"), CLEAN[CLEAN.index("ENTITIES") :]]) | st.binary())
def test_an_instance_that_is_read_can_be_scored_and_written(data):
    try:
        instance = read_instance(saved(data))
    except InputError:
        return
    score(instance, np.zeros(instance.entities, np.int64), Weights())
    assert parse_instance(instance_text(instance), "again").digest == instance.digest


@given(
    damaged([*layouts([0, 0, 1, 2]), 'name,room,entity\n"A",10,1\n', "1 10\n2 20\n"]) | st.binary(),
    st.booleans(),
)
def test_an_allocation_that_is_read_holds_room_indices(data, partial):
    with suppress(InputError):
        allocation = read_allocation(saved(data), SMALL, partial=partial)
        assert allocation.shape == (SMALL.entities,)
        assert -partial <= allocation.min() <= allocation.max() < SMALL.rooms


@given(st.lists(st.integers(0, 2), min_size=4, max_size=4))
def test_every_allocation_reads_back_from_every_layout(allocation):
    for text in layouts(allocation):
        assert read_allocation(saved(text.encode()), SMALL).tolist() == allocation


# No two of these make "id room", which is a true row of titles.
WORDS = st.sampled_from(
    ["Office one", "Head of school", "Ada", "Room A", "id", "n/a", "-", "?", "x1"]
) | st.text("abcXYZ\xe9 ", min_size=1, max_size=8).filter(str.strip)


@st.composite
def with_words_in_a_row(draw, text, mark):
    """`text` with words in the place of some cells of one row, and `mark` between that row's."""
    rows = text.split("\n")
    data = [at for at, row in enumerate(rows) if row[:1].isdigit()]
    # A row that has no other above it is the one that can pass for a title.
    firsts = [at for at in data if at - 1 not in data]
    at = draw(st.sampled_from(firsts) | st.sampled_from(data))
    cells = rows[at].replace(",", " ").split()
    leading = st.integers(1, len(cells)).map(range)
    for place in draw(leading | st.sets(st.integers(0, len(cells) - 1), min_size=1)):
        cells[place] = draw(WORDS)
    rows[at] = mark.join(cells)
    return "\n".join(rows)


def is_unchanged_or_reported(read, expected):
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        try:
            found = read()
        except InputError:
            return True
    return found == expected or any(", line " in str(warning.message) for warning in seen)


@settings(max_examples=300)
@given(st.data(), st.sampled_from(" ,;\t"), st.booleans())
def test_words_in_a_row_never_change_an_instance_in_silence(data, mark, has_header):
    clean = CLEAN if has_header else CLEAN[CLEAN.index("ENTITIES") :]
    text = data.draw(with_words_in_a_row(clean, mark))
    assert is_unchanged_or_reported(lambda: parse_instance(text, "site").digest, SMALL.digest)


@settings(max_examples=300)
@given(st.data(), st.sampled_from([BARE, CSV, COURSE, REPORT]), st.sampled_from(" ,;\t"))
def test_words_in_a_row_never_change_a_start_in_silence(data, clean, mark):
    path = saved(data.draw(with_words_in_a_row(clean, mark)).encode())
    assert is_unchanged_or_reported(
        lambda: read_allocation(path, SMALL, partial=True).tolist(), ROOMS
    )


def test_an_instance_cut_anywhere_is_refused():
    for length in range(len(CLEAN.rstrip())):
        with pytest.raises(InputError):
            parse_instance(CLEAN[:length], "cut")
