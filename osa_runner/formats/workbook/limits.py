"""Limits on workbooks, beside those on every instance. They bound a reader's time and memory."""

MAX_UNPACKED_BYTES = 128 * 2**20
"""A workbook is a zip archive. This limits its parts together, and the text of its cells too."""
MAX_SHEET_CELLS = 4_000_000
"""In the rectangle from A1 to a sheet's last row and column, all of which calamine allocates."""
MAX_FILLED_CELLS = 1_000_000
"""On one sheet. A small OpenDocument file can repeat a cell any number of times."""
MAX_NAME_LENGTH = 255
MAX_TITLE_ROWS = 100
"""How many filled rows are searched for the header."""
MAX_FAULTS_IN_COLUMN = 50
"""More are only counted, so that a fault in every row of one column hides no other."""
