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
_FIRST_LINE = "A controller written by megcert. Its tables were read back and certified."
_WIDTH = 116


def body(program: Program, suffix: str) -> str:
    """All but the comment at the top, which can be written only once the tables are certified."""
    return str(_LANGUAGES[suffix].code(program))


def heading(program: Program, suffix: str, proved: Sequence[str]) -> str:
    """`proved` says what holds of the tables. Python takes an encoding from the first two lines, so those are ours."""
    language, lines = _LANGUAGES[suffix], [_FIRST_LINE, ""]
    for line in proved:
        lines += textwrap.wrap(line, _WIDTH, subsequent_indent=" " * 12) or [""]
    lines += ["", "Example:", "", *(f"    {line}" for line in language.example(program))]
    for paragraph in (program.usage, *language.usage(program)):
        lines += ["", *textwrap.wrap(paragraph, _WIDTH)]
    return str(language.comment(lines)) + "\n"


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
