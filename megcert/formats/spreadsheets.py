"""The rows of a CSV file, as spreadsheets save it."""

import csv
import io
from collections.abc import Iterator, Sequence
from itertools import islice, tee

from arena.errors import InputError

DELIMITERS = ",;\t"
_FAILURES = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#ERROR!", "#SPILL!", "#CALC!"}
Row = tuple[int, list[str]]  # the row's number in a spreadsheet, and its cells


def is_comment(cells: Sequence[str]) -> bool:
    """Whether the row is a comment. A failed formula such as #REF! begins with # too, but its row is no comment."""
    return cells[0].startswith("#") and not (cells[0] in _FAILURES and len(cells) > 1)


def rows_of(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that are not blank, each with its number."""
    lines, again = tee(_lines(text))
    number, done, reader = 0, 0, csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            own, done = list(islice(again, reader.line_num - done)), reader.line_num
            if len(own) > 1:  # a cell of several lines must be closed properly, or it may have swallowed rows
                next(csv.reader(own, delimiter=delimiter, skipinitialspace=True, strict=True))
            number += 1
            if any(cells := [cell.strip() for cell in cells]):
                yield number, cells
    except csv.Error as error:
        raise InputError(f"this is not CSV: {error}", "is a quotation mark left open?", f"row {number + 1}") from None


def _lines(text: str) -> Iterator[str]:
    """The lines of the text, less the quotation marks in comments, which would otherwise open a cell."""
    return (line.replace('"', "") if line.startswith("#") else line for line in io.StringIO(text, newline="\n"))
