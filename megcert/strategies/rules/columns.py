"""Says what a table's further columns mean, once the game is known. Each is used, named as ignored, or refused."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from arena.errors import InputError, located, shown, suggestion
from arena.game import Game
from megcert.strategies.rules.table import Rule, Table
from megcert.strategies.rules.vocabulary import Vocabulary
from megcert.strategies.rules.words import NUMBER, is_always, quoted

NOTE_TITLES = ("#", "no", "row", "note", "notes", "comment", "comments", "memo", "remark", "remarks", "why", "reason")
_JOINING_TITLES = ("and", "&", "or", "if", "unless", "also", "condition", "conditions", "guard")
_ANY = ("", "*", "-", "any")
_RELATION = r"(?:<>|[<>=!]=?|[≤≥≠])"


def with_columns(game: Game, table: Table) -> tuple[Table, list[str]]:
    """The table with every condition in its `when`, and the titles of the columns that hold only notes.

    A column that is named after a level, a variable, a formula or a label is a condition on it. So is a state such
    as period=3, which names only some of the variables.
    """
    names = Vocabulary(game).changing()
    known = {name.casefold(): name for name in names} | {name: name for name in names}
    rules, notes = [], dict[str, None]()
    for rule in _without_idle_memory(table, known):
        is_partial = game.model is not None and rule.state is not None and rule.state not in game.index
        if rule.others or is_partial:
            with located(place=f"row {rule.number}"):
                rule = _with_conditions(rule, known, is_partial, notes)
        rules.append(rule)
    return replace(table, rules=rules), list(notes)


def _without_idle_memory(table: Table, known: Collection[str]) -> Sequence[Rule]:
    """A memory needs both `memory` and `next`. One of them alone is a condition, if the game has that name."""
    rules = table.rules
    if table.initial_memory is None and "memory" in known and not any(rule.then for rule in rules):
        return [r._replace(memory=None, others=(*r.others, ("memory", r.memory))) if r.memory else r for r in rules]
    if table.initial_memory is None and "next" in known and not any(rule.memory for rule in rules):
        return [r._replace(then=None, others=(*r.others, ("next", r.then))) if r.then else r for r in rules]
    return rules


def _with_conditions(rule: Rule, known: dict[str, str], is_partial: bool, notes: dict[str, None]) -> Rule:
    parts = []
    assignments = [part.partition("=") for part in (rule.state or "").split(",")]
    if is_partial and all(value and name.strip().casefold() in known for name, _, value in assignments):
        parts += [_comparison(name.strip(), value.strip()) for name, _, value in assignments]
        rule = rule._replace(state=None)
    for title, cell in rule.others:
        if name := known.get(title) or known.get(title.casefold()):
            parts += [] if cell.lower() in _ANY else [_comparison(name, cell)]
        elif title.lower() not in NOTE_TITLES and (title.lower() in _JOINING_TITLES or _tests(title, cell, known)):
            cause = f"the column {shown(title)} holds the condition {shown(cell)}"
            raise InputError(cause, 'join it to `when` with &, or give the column the title "note"')
        else:
            notes[title] = None
    if not parts:
        return rule._replace(others=())
    if not is_always(rule.when):
        parts.append(f"({rule.when})" if re.search(r"(?i)[|?]|=>|\bor\b", rule.when) else rule.when)
    return rule._replace(when=" & ".join(parts), others=())


def _comparison(name: str, cell: str) -> str:
    """The condition that a cell puts on its column. The cell is a value, or a relation and a value.

    A cell is never a calculation, so 1-5 and 1/2/3 are quoted as texts, and are refused later.
    """
    relation, value = re.fullmatch(rf"(?s)({_RELATION}?)\s*(.*)", cell).groups()  # type: ignore[union-attr]
    is_plain = re.fullmatch(NUMBER, value) or hole_in(cell)
    return f"{quoted(name)} {relation or '='} {value if is_plain else quoted(value)}"


def hole_in(cell: str) -> tuple[int, int] | None:
    """The span of the hole in a cell such as <? or >=?low. A question mark without a relation is a value."""
    found = re.fullmatch(rf"{_RELATION}\s*(\?(?:[^\W\d]\w*)?)", cell)
    return found.span(1) if found else None


def _tests(title: str, cell: str, known: Collection[str]) -> bool:
    """Whether a cell reads as a condition, or its title as a variable with a unit or a misspelt one."""
    words = [word.casefold() for word in re.findall(r"\w+", cell)]
    named = words[1:] if words[:1] == ["not"] else words
    is_comparison = re.search(_RELATION + r"\s*[\w+-]", cell) and any(word in known for word in words)
    is_bare = re.fullmatch(rf"{_RELATION}\s*[+-]?[0-9.]+\s*\S*", cell) or (len(named) == 1 and named[0] in known)
    about_one = any(word.casefold() in known for word in re.findall(r"[^\W_]+", title)) or suggestion(
        title, known, "", 0.8
    )
    return bool(is_comparison or is_bare or (about_one and len(words) <= 2))
