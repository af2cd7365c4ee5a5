"""Strict JSON and TOML: no repeated keys, no rounded numbers, no unbounded nesting."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import msgspec

from arena import limits
from arena.errors import InputError, line_of, shown
from arena.game import Game
from arena.integers import integer
from arena.validation import is_integer
from megcert.formats.source import check_nesting
from megcert.strategies.kind import Kind

VERSION = 1
STRING = r'"[^"\\]*+(?:\\.[^"\\]*+)*+"'
_JSON_STRING = r'(?s)"[^"\\]*+(?:\\.[^"\\]*+)*+"?'
_TOML_SKIPPED = r'''(?s)""".*?(?:"""|\Z)|\'\'\'.*?(?:\'\'\'|\Z)|"(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|#[^\n]*+'''


_TOML_SLIPS = (
    ("^[^#\"']*[“”‘’]", "the quotation marks are curly", "type straight ones, \" or '"),
    (r'"[^"]*\\[^"\\]', "a backslash in double quotes begins an escape", "write the path with /, or in single quotes"),
    (
        r"^[^\"'=#]*[^\x00-\x7f]",
        "a key with a letter outside ASCII needs quotes",
        'write it as in [dimensions."énergie"]',
    ),
)


class _Repeated(Exception):
    pass


def parse_json(text: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(record := dict(pairs)) < len(pairs):
            raise _Repeated(Counter(key for key, _ in pairs).most_common(1)[0][0])
        return record

    check_nesting(text, _JSON_STRING)
    huge = re.search(r"[0-9]{600}", text)
    try:
        document = json.loads(
            text, object_pairs_hook=without_repeats, parse_float=_decimal, parse_int=integer if huge else int
        )
    except json.JSONDecodeError as error:
        cause = f"broken JSON: {error.msg.removesuffix(' at').lower()}"
        raise InputError(cause, "check the commas, quotes and brackets there", line_of(text, error.pos)) from None
    except _Repeated as repeated:
        raise InputError(f"the key {shown(repeated.args[0])} is repeated", "keep one", _first_repeat(text)) from None
    if re.search(r"\\u[dD][89a-fA-F]", text):
        try:
            json.dumps(document, ensure_ascii=False, default=str).encode()
        except UnicodeEncodeError:
            raise InputError("a string holds half of a surrogate pair", "write whole characters") from None
    return document


def _decimal(text: str) -> Decimal | str:
    return Decimal(text) if not re.search(r"[eE][+-]?[0-9]{5}", text) else text


def _first_repeat(text: str) -> str:
    open_objects: list[set[str]] = []
    for token in re.finditer(rf"({STRING})(\s*:)?|[{{}}]", text):
        if token[0] == "{":
            open_objects.append(set())
        elif token[0] == "}":
            open_objects.pop()
        elif token[2]:
            if (key := json.loads(token[1])) in open_objects[-1]:
                return line_of(text, token.start())
            open_objects[-1].add(key)
    return ""


def parse_toml(text: str) -> dict[str, Any]:
    import tomllib

    check_nesting(text, _TOML_SKIPPED)
    if re.search(r"(?m)^(?:[^.=#\n]*+\.){200}", text):
        raise InputError("a key has more than 200 parts", "is this the right file?")
    if re.search(rf"(?<![0-9])[0-9]{{{limits.DIGITS + 1}}}", text):
        raise InputError(f"a number has more than {limits.DIGITS:,} digits", "scale the game down")
    try:
        return tomllib.loads(text, parse_float=_decimal)
    except ValueError as error:
        cause, _, place = str(error).partition(" (at ")
        number = re.match(r"line ([0-9]+)", place)
        line = text.split("\n")[int(number[1]) - 1] if number else ""
        slip = next((words for pattern, *words in _TOML_SLIPS if re.search(pattern, line)), None)
        cause, fix = slip or (cause[:80].lower(), "check the syntax there")
        raise InputError(f"broken TOML: {cause}", fix, place.rstrip(")")) from None


def own_format(text: str) -> str:
    """The format that one of our JSON files declares near its beginning, or "" if it declares none."""
    declared = re.search(r'"format"\s*+:\s*+"(megcert-[a-z]++)"', text[:4096])
    return declared[1] if declared else ""


def version_checked(document: object, known: Iterable[str]) -> str:
    """The kind of a JSON file, once its version is known to be readable."""
    kinds = " or ".join(f'"{kind}"' for kind in known)
    if not isinstance(document, dict) or "format" not in document:
        raise InputError('the key "format" is missing', f'begin the file with "format": {kinds}')
    if document["format"] not in list(known):
        raise InputError(f"unknown format {shown(document['format'])}", f"write {kinds}", "format")
    version = document.get("version")
    if is_integer(version) and document["version"] > VERSION:
        raise InputError(f"version {shown(version)} is newer than this megcert reads", "upgrade megcert", "version")
    if not is_integer(version) or version != VERSION:
        raise InputError(
            f"the version is {'missing' if version is None else shown(version)}", 'write "version": 1', "version"
        )
    return str(document["format"])


def document_text(kind: str, head: Mapping[str, Any], **lists: Iterable[Mapping[str, Any]]) -> str:
    """JSON with one record a line, which reads and diffs well."""
    encode = msgspec.json.Encoder(enc_hook=str).encode

    def line(value: object) -> str:
        return msgspec.json.format(encode(value), indent=0).decode()

    parts = [line({"format": kind, "version": VERSION, **head})[:-1]]
    for key, records in lists.items():
        parts.append(f' "{key}": [' + ",".join("\n  " + line(record) for record in records) + "]")
    return ",\n".join(parts) + "}\n"


def write_document(kind: Kind, game: Game | None = None) -> str:
    document = kind.document()
    claim = {} if kind.made_for is None else {"claim": kind.made_for}
    return document_text(document.format, {**document.head, **claim}, **document.lists)
