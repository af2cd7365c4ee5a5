"""A program as the text of a file, and the tables that such a text holds."""

import re
import textwrap
from collections.abc import Sequence
from types import ModuleType

from arena.errors import Fault
from arena.integers import exact
from megcert.formats.code import c, python
from megcert.formats.code.program import Program, ReadTables

_LANGUAGES: dict[str, ModuleType] = {".c": c, ".py": python}
_FIRST_LINE = "A {} written by megcert. Its tables were read back and certified."
_WIDTH = 116


def holds_tables(text: str) -> bool:
    """Whether this is code that megcert wrote around tables, as opposed to one plain function."""
    return _FIRST_LINE.partition("{}")[2] in text[:200]


def body(program: Program, suffix: str, prefix: str | None = None) -> str:
    """All but the comment at the top, which can be written only once the tables are certified."""
    code = str(_LANGUAGES[suffix].code(program))
    return c.with_prefix(code, prefix) if prefix else code


def heading(program: Program, suffix: str, proved: Sequence[str], prefix: str | None = None) -> str:
    """`proved` says what holds of the tables."""
    language = _LANGUAGES[suffix]
    example, usage = language.example(program), list(language.usage(program))
    if prefix:
        example = c.with_prefix("\n".join(example), prefix).split("\n")
        usage = [line.replace("CONTROLLER_", f"{prefix.upper()}_") for line in usage]
    first = _FIRST_LINE.format("shield" if program.kind == "shield" else "controller")
    return top_comment(suffix, first, proved, [program.usage, *usage], example)


def top_comment(
    suffix: str, first: str, proved: Sequence[str], paragraphs: Sequence[str], example: Sequence[str] = ()
) -> str:
    """Python takes an encoding from the first two lines, so those hold no name of the user's."""
    lines = [first, ""]
    for line in proved:
        lines += textwrap.wrap(line, _WIDTH, subsequent_indent=" " * 12) or [""]
    lines += ["", "Example:", "", *(f"    {line}" for line in example)] if example else []
    for paragraph in paragraphs:
        lines += ["", *textwrap.wrap(paragraph, _WIDTH)]
    return str(_LANGUAGES[suffix].comment(lines)) + "\n"


def parsed(text: str, suffix: str) -> ReadTables:
    language = _LANGUAGES[suffix]
    try:
        constants = {name: int(value, 0) for name, value in re.findall(language.CONSTANT, text)}
        tables = {
            name.lower(): exact([int(entry, 0) for entry in language.entries(entries)])
            for name, entries in re.findall(language.TABLE, text)
        }
    except ValueError:
        raise Fault("a table holds something that is no integer") from None
    return ReadTables(constants, tables)
