"""Writes numbers into the holes of a CSV file, and changes no other byte of its text."""

import codecs
import re
from collections.abc import Sequence

from megcert.formats.rules import header_of
from megcert.formats.source import decode, encoding_of, unpacked
from megcert.formats.spreadsheets import rows_of
from megcert.strategies.rules.holes import Site
from megcert.strategies.rules.table import Table

_OWN_COLUMNS = ("state", "memory", "when", "action", "next")


def filled_file(data: bytes, table: Table, sites: Sequence[Site], texts: Sequence[str]) -> bytes:
    """`data` is the file that the table was read from. Its encoding and its line ends stay.

    Reading neither adds nor drops a question mark, so a site is found by counting the question marks before it.
    """
    text = decode(data).text
    delimiter, _, titles = header_of(text)
    cells_before, seen = dict[tuple[int, int], int](), 0
    for number, cells in rows_of(text, delimiter):
        further = 0
        for title, cell in zip([*titles, *[""] * len(cells)], cells, strict=False):
            if title == "when" or (cell and title not in _OWN_COLUMNS):
                cells_before[number, -1 if title == "when" else further] = seen
                further += title != "when"
            seen += cell.count("?")
    edits = {}
    for site, filling in zip(sites, texts, strict=True):
        rule = table.rules[site.rule]
        cell = rule.when if site.cell < 0 else rule.others[site.cell][1]
        edits[cells_before[rule.number, site.cell] + cell.count("?", 0, site.start)] = site.end - site.start, filling
    encoding = _exact_encoding(data := unpacked(data))
    written = data.decode(encoding)
    for at, mark in reversed(list(enumerate(re.finditer(r"\?", written)))):
        if at in edits:
            written = written[: mark.start()] + edits[at][1] + written[mark.start() + edits[at][0] :]
    return written.encode(encoding)


def _exact_encoding(data: bytes) -> str:
    """The file's encoding in the form that keeps its byte order, and reads any byte order mark as a character."""
    encoding = encoding_of(data).removesuffix("-sig")
    if encoding not in ("utf-16", "utf-32"):
        return encoding
    return encoding + ("-le" if data.startswith(codecs.BOM_UTF16_LE) else "-be")
