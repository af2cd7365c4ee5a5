"""Reads a file of C, one of whose functions is a controller. The files that it includes count as inputs too."""

import os

from arena.errors import InputError, located
from megcert.formats.source import File, Reading, Source, decode
from megcert.strategies.c.kind import CKind
from megcert.strategies.kind import Kind


def read(source: Source, reading: Reading) -> Kind:
    if reading.wanted == "game":
        raise InputError("a file of C is a strategy, but a game is expected", "a game goes first")
    if reading.function is None:
        from megcert.formats.code.text import holds_tables

        if holds_tables(source.text):
            fix = "give the .json or .csv that it came from, or write it as one function with --function NAME"
            raise InputError("this file holds a controller as tables, which cannot be read back as a strategy", fix)
    sources: dict[str, bytes] = {}

    def included(path: str) -> str | None:
        if not os.path.isfile(path):
            return None
        sources[path] = File.at(path).data
        with located(path):
            return decode(sources[path]).text

    kind = CKind(source.text, reading.function, reading.int_bits or 32, source.name, included)
    kind.sources, kind.files = sources, tuple(map(os.path.realpath, sources))
    return kind
