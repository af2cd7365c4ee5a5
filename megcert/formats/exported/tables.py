"""A table with a column for each variable and one for the action: with a header, or as dtControl reads it.

Several rows for one state are choices that the strategy leaves free.
"""

import os
import re
from collections.abc import Iterable, Sequence
from typing import Any

from arena import limits
from arena.errors import InputError, counted, located, shown
from arena.integers import rational
from megcert.formats.documents import parse_json
from megcert.formats.rule_comments import Comments
from megcert.formats.source import File, Reading, Source, decode
from megcert.formats.spreadsheets import DELIMITERS, Row, is_comment, rows_of
from megcert.strategies.exported.entries import Choice, Entry, Exported
from megcert.strategies.exported.kind import ExportedKind
from megcert.strategies.kind import Kind
from megcert.strategies.rules.columns import NOTE_TITLES

_ADVICE = "write go#1 or go#2 for the first or the second choice with the label go"
_BEGIN = re.compile(r"(?i)#\s*+BEGIN[\s,;]++([0-9]{1,9})[\s,;]++([0-9]{1,9})[\s,;]*+")
_VALUE = r"(?i)true|false|-?[0-9.]+"
_MARK = re.compile(r"(?i)#\s*+(?:NON-)?PERMISSIVE[\s,;]*+")


def read_plain(rows: Iterable[Row], header_row: int, titles: Sequence[str]) -> Kind:
    """Reads a table whose header has the title `action`, and a title for each variable."""
    column, body = titles.index("action"), list[Row]()
    for number, cells in rows:
        if number > header_row and not is_comment(cells):
            body.append((number, cells))
        elif number != header_row:
            _require_remark(number, cells)
    names = [*titles[:column], *titles[column + 1 :]]
    notes = [name for name in names if not name or name.lower() in NOTE_TITLES]
    entries = _entries(body, len(titles), column)
    return ExportedKind(Exported("a table with a column for each variable", entries, names, _ADVICE, notes=notes))


def read_dtcontrol(source: Source, _: Reading) -> Kind:
    """Reads dtControl's CSV. As there, NAME_config.json beside NAME.csv may name the columns and the actions."""
    lines = source.text.split("\n")
    comments = [line for line in lines if line.lstrip('" \t').startswith("#")]
    begin = next(filter(None, (_BEGIN.fullmatch(line.replace('"', "").strip()) for line in comments[:2])), None)
    if begin is None:
        raise InputError("the second line is not #BEGIN N 1", "give the number of variables there", "line 2")
    if int(begin[2]) != 1:
        cause = f"the controller sets {int(begin[2])} inputs at once, and a step of a model has one action"
        raise InputError(cause, "give the action in one column", "line 2")
    first = next((line for line in lines if line.strip(',; \t"') and line not in comments[:3]), "")
    body = []
    for number, cells in rows_of(source.text, max(DELIMITERS, key=first.count)):
        if not is_comment(cells):
            body.append((number, cells))
        elif not (_MARK.fullmatch(line := " ".join(cells)) or _BEGIN.fullmatch(line)):
            _require_remark(number, cells)
    count, names = int(begin[1]), None
    entries = _entries(body, count + 1, count)
    path = re.sub(r"(?i)(\.[^./]*)?(\.gz|\.bz2|\.xz)?$", "", source.name, count=1) + "_config.json"
    if is_configured := os.path.isfile(path):
        with located(path):
            names, entries = _configured(parse_json(decode(File.at(path).data).text), count, entries)
    kind = ExportedKind(Exported("a controller in dtControl's format", entries, names, _ADVICE))
    kind.files = (os.path.realpath(path),) if is_configured else ()
    return kind


def _require_remark(number: int, cells: Sequence[str]) -> None:
    """Refuses a comment that states a claim or an initial memory, since only a table of rules would obey it."""
    comments = Comments()
    with located(place=f"row {number}"):
        comments.read(number, ",".join(filter(None, cells)))
        if comments.stated or comments.initial_memory:
            raise InputError("only a table of rules states its claim in a comment", "give it by flags such as --cap")


def _entries(rows: Sequence[Row], width: int, action: int) -> list[Entry]:
    if not rows:
        raise InputError("the table has no rows", "give one for each state at which the controller has a choice")
    if len(rows) > limits.RULE_ROWS:
        raise InputError(f"the table has more than {limits.RULE_ROWS:,} rows", "use a machine for this game")
    entries = []
    for number, cells in rows:
        if any(cells[width:]) or len(cells) <= action:
            cause = f"it has {counted(len(cells), 'cell')}, and the table has {counted(width, 'column')}"
            raise InputError(cause, "write 1000 without a separator, and end each row with its action", f"row {number}")
        if not cells[action]:
            raise InputError("it has no action", "write [] for a command without a label", f"row {number}")
        values = (*cells[:action], *cells[action + 1 : width], *[""] * (width - len(cells)))
        entries.append(Entry(f"row {number}", values, [Choice("" if cells[action] == "[]" else cells[action])]))
    return entries


def _configured(config: Any, count: int, entries: list[Entry]) -> tuple[list[str] | None, list[Entry]]:
    """The names of the variables, and the entries with each category's name in place of its number."""
    if not isinstance(config, dict):
        raise InputError(f"found {shown(config)}", "write an object, as dtControl reads it")
    names = config.get("x_column_names")
    if names is not None and (not _is_texts(names) or len(names) != count):
        raise InputError(f"found {shown(names)}", f"list {counted(count, 'name')}", "x_column_names")
    of_states = _categories(config, "x_category_names", names or [f"x_{at}" for at in range(count)])
    # A category such as "low" is another word for the variable's own number. One such as "5" or "true" is its value.
    of_states = {at: each for at, each in of_states.items() if all(re.fullmatch(_VALUE, name) for name in each)}
    of_actions = _categories(config, "y_category_names", ["u_0"]).get(0)
    named = []
    for entry in entries:
        values = tuple(_category(of_states.get(at), value, entry.place) for at, value in enumerate(entry.values))
        action = _category(of_actions, entry.choices[0].action or "", entry.place)
        named.append(entry._replace(values=values, choices=[Choice("" if action == "[]" else action)]))
    return names, named


def _is_texts(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(each, str) for each in value)


def _categories(config: dict[str, Any], key: str, columns: Sequence[str]) -> dict[int, list[str]]:
    positions = {name: at for at, title in enumerate(columns) for name in (title, str(at))}
    given = config.get(key, {})
    if not isinstance(given, dict) or not all(title in positions and _is_texts(given[title]) for title in given):
        raise InputError(f"found {shown(given)}", 'list the names for each column, as in {"0": ["go", "rest"]}', key)
    return {positions[title]: names for title, names in given.items()}


def _category(names: Sequence[str] | None, cell: str, place: str) -> str:
    if names is None:
        return cell
    with located(place=place):
        number = rational(cell)
    if number.denominator > 1 or not 0 <= number < len(names):
        raise InputError(
            f"there is no name for the {shown(cell)} in {place} of the table", "list one; they count from 0"
        )
    return names[int(number)]
