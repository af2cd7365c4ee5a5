"""From a file, however it was saved, to its text."""

import codecs
import importlib
import io
import os
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from arena import limits
from arena.errors import InputError, located
from megcert.formats.foreign import refuse_binary

COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_COMPRESSED = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma"}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CIRCUIT = re.compile(rb"(?:\xef\xbb\xbf)?\s*+(?:(?:UN)?REALIZABLE\s++)?(a[ai]g)[ \t]++[0-9]")
_VERDICT = re.compile(r"\s*((?:UN)?REALIZABLE)[ \t\r]*(?:\n|\Z)")


@dataclass(frozen=True)
class Source:
    """The text of a file. A binary AIGER circuit is kept as Latin-1 text, with one character for each byte."""

    text: str
    verdict: str = ""  # a leading REALIZABLE or UNREALIZABLE line; an empty line takes its place
    name: str = ""


@dataclass(frozen=True)
class File:
    """A file's name and bytes. They are read at once, so that they can travel to another machine."""

    name: str
    data: bytes

    @staticmethod
    def at(path: str | Path) -> "File":
        name = "standard input" if str(path) == "-" else str(path)
        with located(name):
            return File(name, read_bytes(path))


@dataclass(frozen=True)
class Reading:
    """The options for reading a file: all that the user says beside the file itself."""

    initial: str | None = None
    weights: File | None = None
    part: File | None = None
    dialect: str | None = None
    first: int | None = None  # the player who opens each round of a specification
    const: Mapping[str, object] | None = None  # values for a PRISM model's constants
    costs: bool = False  # every reward of a PRISM model is negated
    chance: str | None = None  # "fair" or "opponent", in place of what the file says
    reach: Sequence[str] = ()  # with the next three, conditions on a PRISM model, as in a problem file
    avoid: Sequence[str] = ()
    visit: Sequence[str] = ()
    also_from: Sequence[str] = ()
    member: str | None = None  # the name to take from a Python model's module, in place of `game`
    function: str | None = None  # the controller, in a strategy that is a file of C or Python
    int_bits: int | None = None  # the width of `int` in a file of C
    model: File | None = None  # the PRISM model that a problem names, if it has been read already
    progress: Callable[[str], None] | None = None
    untranslated: bool = False  # a specification's formula waits until the strategy is known
    wanted: str | None = None  # "game" or "strategy"; it settles what an HOA file that accepts everything is


def plain_suffix(path: str | Path) -> str:
    """The path's extension in lower case, ignoring any for compression, so ".dot" for game.DOT.gz."""
    path = Path(str(path).lower())
    return (Path(path.stem) if path.suffix in COMPRESSORS else path).suffix


def file_and_member(path: str) -> tuple[str, str | None]:
    """Splits model.py:name, unless a file has that whole name."""
    named = re.fullmatch(r"(?is)(.+\.py):(\w+)", path)
    return (named[1], named[2]) if named and not os.path.exists(path) else (path, None)


def read_bytes(path: str | Path) -> bytes:
    """The content of a file, or of standard input for `-`."""
    try:
        if str(path) == "-":
            return _limited(sys.stdin.buffer)
        if Path(path).stat().st_size > limits.FILE_BYTES:
            raise _too_large()
        with open(path, "rb") as stream:
            return _limited(stream)
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}", "check the path") from None


def unpacked(data: bytes) -> bytes:
    """The content of a file that may be compressed."""
    module = next((module for magic, module in _COMPRESSED.items() if data.startswith(magic)), None)
    return _decompressed(data, module) if module else data


def decode(data: bytes) -> Source:
    refuse_binary(data := unpacked(data))
    if circuit := _CIRCUIT.match(data):
        data = data.removeprefix(codecs.BOM_UTF8)
    if circuit and circuit[1] == b"aag":
        body, *comments = re.split(rb"[\r\n]c", data, maxsplit=1)  # comments may hold any bytes
        data = b"\nc".join([body, *(re.sub(rb"[^ -~\n]", b"", each) for each in comments)])
    text = data.decode("latin-1") if circuit and circuit[1] == b"aig" else _text(data)
    if verdict := _VERDICT.match(text):
        return Source("\n" * verdict[0].count("\n") + text[verdict.end() :], verdict[1])
    return Source(text)


def check_nesting(text: str, strings: str) -> None:
    """Refuses deep brackets before a library's recursive parser sees them. `strings` matches what to skip."""
    codes = np.frombuffer(re.sub(r"[^\[\]{}]+", "", re.sub(strings, "", text)).encode(), dtype=np.uint8)
    if np.cumsum(np.where((codes == ord("[")) | (codes == ord("{")), 1, -1)).max(initial=0) > limits.NESTING:
        raise InputError(f"brackets are nested more than {limits.NESTING} deep", "is this the right file?")


def _too_large() -> InputError:
    return InputError(f"the content exceeds the limit of {limits.FILE_BYTES >> 20} MiB", "use a smaller game")


def _limited(stream: BinaryIO) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(1 << 24):
        chunks.append(chunk)
        if (size := size + len(chunk)) > limits.FILE_BYTES:
            raise _too_large()
    return b"".join(chunks)


def _decompressed(data: bytes, module: str) -> bytes:
    library = importlib.import_module(module)
    damage = OSError, EOFError, importlib.import_module("zlib").error, getattr(library, "LZMAError", OSError)
    try:
        return _limited(library.open(io.BytesIO(data)))
    except damage as error:
        raise InputError(f"the {module} data is damaged: {error}", "compress or copy the file again") from None


def encoding_of(data: bytes) -> str:
    """The encoding of a text file. Decoding with it drops any byte order mark."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and len(data) >= 2 and (data[0] == 0) != (data[1] == 0):
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"  # every format begins with an ASCII character
    return encoding


def _text(data: bytes) -> str:
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cause = f"byte {error.object[error.start]:#04x} is not valid {encoding.removesuffix('-sig').upper()}"
        raise InputError(cause, "save the file as UTF-8", f"line {line}") from None
    text = text.lstrip("\ufeff").rstrip("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
