"""Fits a written table to a game: names become indices, and conditions become boxes."""

import math
import operator
import re
from collections.abc import Callable, Collection, Iterator
from itertools import product
from typing import Any

import numpy as np

from arena import limits
from arena.claim import Credit
from arena.errors import InputError, shown, suggestion
from arena.game import Game
from arena.integers import Array
from arena.model import Variable
from arena.rules import Rules
from arena.units import scale_of
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.cases import Case, LevelRanges, collected, needs_cap, too_many_cases
from megcert.strategies.rules.columns import with_columns
from megcert.strategies.rules.conditions import MOST_TERMS, Comparison, Term, too_many_terms
from megcert.strategies.rules.table import Rule, Table

_RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "!=": operator.ne,
}
_Ranges = list[tuple[int, int]]
_THOUSANDS = re.compile(r"(?<![\w.])[1-9][0-9]{0,2}\.[0-9]{3}(?![\w.])")  # as much of Europe writes 1180


class Binding:
    """`assumed` collects the conventions that it needed, and `notes` has the titles of the columns that it ignores."""

    def __init__(self, game: Game, table: Table, actions: Actions | None = None) -> None:
        self.game, self._actions = game, actions or Actions(game)
        self.table, self.notes = with_columns(game, table)
        self._variables = {variable.name: variable for variable in (game.model.columns if game.model else ())}
        self._levels = {name: d for d, name in enumerate(game.dimensions)}
        self._spellings: dict[tuple[str, str], str] = {}
        self._memories = {name: number for number, name in enumerate(table.memories)}
        self.assumed: dict[str, None] = {}

    def tested(self) -> set[int]:
        """The dimensions that the conditions mention, in whatever letter case."""
        terms = (term for rule in self.table.rules for term in rule.condition)
        names = {comparison.name for term in terms for comparison in term}
        folded = {name.casefold() for name in names - self._levels.keys() - self._variables.keys()}
        return {d for name, d in self._levels.items() if name in names or name.casefold() in folded}

    def rules(self, caps: Credit) -> Rules:
        cases: list[Case] = []
        for rule in self.table.rules:
            try:
                for case in self._cases(rule, caps):
                    cases.append(case)
                    if len(cases) > limits.RULE_CASES:
                        raise too_many_cases()
            except InputError as error:
                raise InputError(error.cause, error.fix, f"row {rule.number}") from None
        if doubtful := next((found[0] for rule in self.table.rules if (found := self._grouped(rule))), ""):
            self.assumed[f"{doubtful} in the table is a decimal, and not {doubtful.replace('.', '')}"] = None
        if len(self._memories) > 1 and self.table.initial_memory is None:
            first = self.table.memories[0]
            self.assumed[f'the memory starts as {shown(first)}; a line "# initial memory: NAME" chooses another'] = None
        return collected(self.game, caps, cases, list(self._memories))

    def _grouped(self, rule: Rule) -> re.Match[str] | None:
        """A number such as 1.180, unless each level that the row tests really has three decimals."""
        if "." not in rule.when:
            return None
        levels = [self._levels.get(self._name(each.name)) for term in rule.condition for each in term]
        is_fine = all(d is not None and scale_of(self.game, d) % 1000 == 0 for d in levels)
        return None if is_fine else _THOUSANDS.search(rule.when)

    def _known(self, what: str, name: str, known: Collection[str], otherwise: str) -> str:
        """For a name that is not known as it is: the one that differs only in letter case."""
        if (what, name) not in self._spellings:
            folded = name.casefold()
            alike = list(dict.fromkeys(other for other in known if other.casefold() == folded))
            if len(alike) != 1:
                raise InputError(f"the game has no {what} {shown(name)}", suggestion(name, known, otherwise))
            self._spellings[what, name] = alike[0]
            self.assumed["names in the table match the game's but for letter case"] = None
        return self._spellings[what, name]

    def _cases(self, rule: Rule, caps: Credit) -> Iterator[Case]:
        action = self._action(rule.action)
        states = self._actions.states(action) if rule.state is None else [self._state(rule.state)]
        memories = range(max(1, len(self._memories))) if rule.memory is None else [self._memories[rule.memory]]
        for term in rule.condition:
            boxes, matching = self._term(term, states, caps)
            for state in matching:
                if (edge := self._actions.edge(state, action)) is not None:
                    for memory, bounds in product(memories, boxes):
                        then = memory if rule.then is None else self._memories[rule.then]
                        yield Case(state, memory, bounds, edge, then, rule.number)

    def _action(self, name: str) -> str:
        if self._actions.exists(name):
            return name
        names = self._actions.names
        # In a game whose successors are called "noon/pump", "pump" is the likely slip.
        longer = [other for other in names if name in other]
        otherwise = f"did you mean {shown(longer[0])}?" if longer else f"the controller has {shown(', '.join(names))}"
        return self._known("action or successor", name, names, otherwise)

    def _state(self, name: str) -> int:
        game = self.game
        if name not in game.index:
            name = self._known("state", name, game.names, "write the name of a state, or *")
        if game.player[game.index[name]] != 1:
            raise InputError(f"the opponent moves at {shown(name)}", "write rules for the controller's states only")
        return game.index[name]

    def _term(self, term: Term, states: list[int], caps: Credit) -> tuple[list[LevelRanges], list[int]]:
        """The boxes of levels in which a term holds, and those of the states at which it can."""
        ranges: dict[int, _Ranges] = {}
        for comparison in term:
            name = self._name(comparison.name)
            if name in self._levels:
                d = self._levels[name]
                if (cap := caps[d]) is None:
                    raise needs_cap(self.game, d)
                allowed = product(ranges.get(d, [(0, cap)]), self._ranges(comparison, d, cap))
                ranges[d] = [(max(a, c), min(b, e)) for (a, b), (c, e) in allowed if max(a, c) <= min(b, e)]
            else:
                holds = _holds(self._variables[name], comparison, np.array(states, dtype=np.int64))
                states = np.array(states, dtype=np.int64)[holds].tolist()
        if math.prod(map(len, ranges.values())) > MOST_TERMS:
            raise too_many_terms()
        return [dict(zip(ranges, ends, strict=True)) for ends in product(*ranges.values())], states

    def _name(self, name: str) -> str:
        if name in self._levels and name in self._variables:
            self.assumed[f"in the table, {shown(name)} is the level and not the model's variable"] = None
        if name in self._levels or name in self._variables:
            return name
        known = [*self._levels, *self._variables]
        if any(sign in name for sign in "+-*/") and any(other in name for other in known):
            raise InputError(f"{shown(name)} is a calculation", "compare one level or variable with a number")
        what = "dimension or variable" if self._variables else "dimension"
        return self._known(what, name, known, f"it has {shown(', '.join(known))}" if known else "leave `when` empty")

    def _ranges(self, comparison: Comparison, d: int, cap: int) -> _Ranges:
        name, relation, value = comparison
        if isinstance(value, str):
            cause = f"{shown(name)} is a level, and is not compared with a number"
            raise InputError(cause, f"write one without unit or separators, as in {name} < 1000")
        amount = value * scale_of(self.game, d)
        down, up = math.floor(amount), math.ceil(amount)
        below, above = (0, up - 1), (down + 1, cap)
        options = {"<": [below], "<=": [(0, down)], ">": [above], ">=": [(up, cap)], "=": [(up, down)]}
        return options.get(relation, [below, above])


def _holds(variable: Variable, comparison: Comparison, states: Array) -> Array:
    name, relation, value = comparison
    column, compare = variable.column[states], _RELATIONS[relation]
    is_boolean = variable.column.dtype == bool
    if not variable.texts and not is_boolean and isinstance(value, str):
        raise InputError(f"{shown(name)} is a number, and is not compared with one", f"write for example {name} = 3")
    if not variable.texts and not isinstance(value, str):
        exactly = column.astype(object) if not isinstance(value, int) or abs(value) >> 62 else column.astype(np.int64)
        return np.asarray(compare(exactly, value), dtype=bool)
    texts = list(variable.texts) or ["false", "true"]
    fitting = [text for text in texts if text == str(value)]
    fitting = fitting or [text for text in texts if text.casefold() == str(value).casefold()]
    if len(fitting) != 1:
        fix = suggestion(value, texts, f"its values are {shown(', '.join(texts))}")
        raise InputError(f"{shown(name)} is never {shown(value)}", fix)
    if relation not in ("=", "!="):
        raise InputError(f"the values of {shown(name)} have no order", "compare it by = or !=")
    return np.asarray(compare(column.astype(np.int64), texts.index(fitting[0])))
