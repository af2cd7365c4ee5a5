"""Tables of rules as CSV, read as spreadsheets save them."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import pairwise

from arena import limits
from arena.errors import InputError, located, shown, suggestion
from arena.game import Game
from megcert.formats.rule_comments import Comments
from megcert.formats.source import Reading, Source
from megcert.formats.spreadsheets import DELIMITERS, is_comment, rows_of
from megcert.strategies.kind import Kind
from megcert.strategies.rules.columns import NOTE_TITLES
from megcert.strategies.rules.kind import TableKind
from megcert.strategies.rules.table import Rule, Table
from megcert.strategies.rules.words import escaped, unescaped

_COLUMNS = ("state", "memory", "when", "action", "next")
_REQUIRED = ("state", "when", "action")
_TITLE = "# The first row applies that matches and whose action exists there. Levels are those on arriving."
_HEADER_WITHIN = 200  # rows


def read(source: Source, _: Reading) -> Kind:
    delimiter, header_row, columns = header_of(source.text)
    if "when" not in columns:
        from megcert.formats.exported.tables import read_plain

        return read_plain(rows_of(source.text, delimiter), header_row, columns)
    rules, comments = list[Rule](), Comments()
    for number, cells in rows_of(source.text, delimiter):
        try:
            if number == header_row:
                continue
            if number > header_row and not is_comment(cells):
                rules.append(_rule(number, cells, columns))
                if delimiter == ",":
                    _refuse_spilt_number(cells, columns)
            elif number > header_row and re.fullmatch(r"#\s*[0-9]+", cells[0]) and _looks_like_rule(cells, columns):
                comments.remarks.append(f"the rule in row {number}, since it begins with #")
            elif not next(filter(None, cells)).startswith("#") and _looks_like_rule(cells, columns):
                raise InputError("this rule is above the header", "move it below, or begin it with #")
            else:
                comments.read(number, ",".join(filter(None, cells)))
        except InputError as error:
            raise InputError(error.cause, error.fix, f"row {number}") from None
        if len(rules) > limits.RULE_ROWS:
            raise InputError(f"the table has more than {limits.RULE_ROWS:,} rows", "use a machine for this game")
    initial = None if comments.initial_memory is None else _name(comments.initial_memory)
    return TableKind(Table(rules, comments.stated, initial, tuple(comments.remarks), columns))


def header_of(text: str) -> tuple[str, int, list[str]]:
    """The delimiter, the header's row, and its cells. The header is the row that has most of the titles."""
    best: tuple[int, str, int, list[str]] = 0, ",", 1, []
    for delimiter in DELIMITERS:
        try:
            for number, cells in rows_of(text, delimiter):
                titles = [cell.lower() for cell in cells]
                is_remark = cells[0].startswith("#") and cells[0] != "#"  # "#" alone may head the rows' numbers
                if (score := len(set(titles) & set(_REQUIRED))) > best[0] and not is_remark:
                    written = [title if title in _COLUMNS else cell for title, cell in zip(titles, cells, strict=True)]
                    best = score, delimiter, number, written
                if number > _HEADER_WITHIN or best[0] == len(_REQUIRED):
                    break
        except InputError:
            continue
    _, delimiter, number, titles = best
    if "step" in titles and "part" in titles:
        raise InputError("this is a play, and not a table of rules", "give the strategy itself")
    with located(place=f"row {number}"):
        for title in _COLUMNS:
            if titles.count(title) > 1:
                raise InputError(f"there are two columns {shown(title)}", "keep one")
        means_when = "when" in titles or ("state" in titles and suggestion("when", map(str.lower, titles), "", 0.85))
        if "action" in titles and not means_when:  # a table with a column for each variable
            return delimiter, number, titles
        for title in filter(None, titles):
            is_known = title in _COLUMNS or title.lower() in NOTE_TITLES
            if not is_known and (fix := suggestion(title.lower(), set(_COLUMNS) - set(titles), "", 0.75)):
                raise InputError(f"there is no column {shown(title)}", fix)
        if missing := [title for title in _REQUIRED if title not in titles]:
            raise InputError(f"the header has no column {shown(missing[0])}", "begin with state,when,action")
    return delimiter, number, titles


def _looks_like_rule(cells: Sequence[str], columns: Sequence[str]) -> bool:
    row = dict(zip(columns, cells, strict=False))
    return bool(row.get("action")) and (row.get("state") == "*" or bool(re.search("[<>]", row.get("when", ""))))


def _rule(number: int, cells: Sequence[str], columns: Sequence[str]) -> Rule:
    if any(cells[len(columns) :]):
        fix = "put a cell that contains the separator in quotation marks, and write 1000 without one"
        raise InputError(f"it has {len(cells)} cells, and the header has {len(columns)}", fix)
    row = dict(zip(columns, cells, strict=False))
    if not row.get("action"):
        raise InputError("it has no action", "give a state or *, a condition or nothing, and an action")
    if not row.get("state"):
        raise InputError("it has no state", "write * for every state")
    state, memory, then = (None if (cell := row.get(key, "")) in ("", "*") else _name(cell) for key in _NAMING)
    when = row.get("when", "").removeprefix("'")
    others = tuple(
        (title, cell.removeprefix("'"))
        for title, cell in zip(columns, cells, strict=False)
        if cell and title not in _COLUMNS
    )
    return Rule(number, state, when, _name(row["action"]), memory, then, others)


def _refuse_spilt_number(cells: Sequence[str], columns: Sequence[str]) -> None:
    """The comma in 1,180 ends a cell. The rest of the number would pass for a note, a memory or a variable's value."""
    for (title, cell), (later, rest) in pairwise(zip(columns, cells, strict=False)):
        if re.match("[0-9]{3}(?![0-9])", rest) and re.search("[0-9]$", cell) and later not in _REQUIRED:
            is_note = later.lower() in ("", *NOTE_TITLES)
            if title == "when" or (title not in _COLUMNS and is_note and re.fullmatch(r"\W*[0-9]{1,3}", cell)):
                cause = f"the condition ends before {shown(rest)}, which looks like the rest of its number"
                raise InputError(cause, "write 1000 without a separator")


_NAMING = ("state", "memory", "next")


def _name(cell: str) -> str:
    """The name in a cell. As in a spreadsheet, a leading apostrophe makes the rest plain text."""
    return unescaped(cell[1:]) if cell.startswith("'") else cell


def _cell(name: str) -> str:
    """A name as a cell. An apostrophe protects one that would read as a formula, a comment or *, or lose its spaces."""
    if name and name[0] not in "=+-@#*'" and name == name.strip() and name.isprintable():
        return name
    return "'" + escaped(name, " ")


def write(kind: Kind, game: Game | None) -> str:
    if not isinstance(kind, TableKind):
        raise InputError("this strategy is not a table of rules", "`minimize -o rules.csv`, or rules=True, makes one")
    table, stream = kind.table, io.StringIO()
    stream.write(_TITLE + "\n")
    for key, amounts in table.stated.items():
        stream.write(f"# {key}: {','.join(amounts)}\n")
    if table.initial_memory is not None:
        initial = escaped(table.initial_memory, ',;" ')
        stream.write(f"# initial memory: {_cell(initial) if initial == table.initial_memory else chr(39) + initial}\n")
    further = [rule.cells_by_title() for rule in table.rules]
    places = dict.fromkeys((title, at) for cells in further for title in cells for at in range(len(cells[title])))
    columns, writer = _COLUMNS if table.memories else _REQUIRED, csv.writer(stream, lineterminator="\n")
    writer.writerow([*columns, *(title for title, _ in places)])
    for rule, cells in zip(table.rules, further, strict=True):
        own = {
            "state": "*" if rule.state is None else _cell(rule.state),
            "memory": "*" if rule.memory is None else _cell(rule.memory),
            "when": "'" + rule.when if rule.when.startswith(("=", "+", "-", "@")) else rule.when,
            "action": _cell(rule.action),
            "next": "" if rule.then is None else _cell(rule.then),
        }
        others = ("".join(cells.get(title, ())[at : at + 1]) for title, at in places)
        writer.writerow([*map(own.get, columns), *("'" * cell.startswith(("=", "+", "@")) + cell for cell in others)])
    return stream.getvalue()
