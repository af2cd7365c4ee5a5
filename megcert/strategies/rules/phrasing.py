"""Writes the cases at each state as rows. States share a row through * and a condition on a model's variables."""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from arena import efforts
from arena.claim import Amount, Credit
from arena.errors import InputError
from arena.game import Game
from arena.integers import Array
from arena.model import Variable, spelled_value
from arena.rules import NO_ROW, AtLeast, Rules
from arena.units import scale_of, spelled_amount, to_user
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.cases import LevelRanges
from megcert.strategies.rules.table import Rule
from megcert.strategies.rules.words import quoted

_SEEDS = 6  # states from which a condition on the variables is grown, for each candidate row
_CANDIDATES = 6


class Comparison(NamedTuple):
    name: str
    relation: str
    value: Amount | str

    def __str__(self) -> str:
        value = quoted(self.value) if isinstance(self.value, str) else spelled_amount(self.value)
        return f"{quoted(self.name)} {self.relation} {value}"


Term = tuple[Comparison | str, ...]  # all of them hold; a text is a comparison of several levels


def _rule(state: str | None, term: Term, action: str, memory: str | None = None, then: str | None = None) -> Rule:
    """A generated row. Its number is 0 until `Table.holding` gives it one."""
    return Rule(0, state, " & ".join(map(str, term)), action, memory, then)


class _Row(NamedTuple):
    levels: Term
    action: str


def level_term(game: Game, bounds: LevelRanges, caps: Credit) -> Term:
    term = []
    for d, (low, high) in bounds.items():
        name, below_cap = game.dimensions[d], high != caps[d]
        if low > 0:
            term.append(Comparison(name, "=" if low == high and below_cap else ">=", to_user(game, d, low)))
        if below_cap and not 0 < low == high:
            term.append(Comparison(name, "<", to_user(game, d, high + 1)))
    return tuple(term)


def _inequality(game: Game, inequality: AtLeast) -> str:
    """An inequality as text, in the user's units and without a negative factor, as in battery + 10 >= 2*tank."""
    factors = [factor * scale_of(game, d) for d, factor in enumerate(inequality.factors)]
    unit = Fraction(math.gcd(*(each.numerator for each in factors)), math.lcm(*(each.denominator for each in factors)))
    sides = list[str](), list[str]()
    for name, factor in zip(game.dimensions, factors, strict=True):
        if size := abs(factor / unit):
            sides[factor < 0].append(("" if size == 1 else f"{spelled_amount(size)}*") + quoted(name))
    if inequality.bound:
        sides[inequality.bound > 0].append(spelled_amount(abs(inequality.bound / unit)))
    return " >= ".join(" + ".join(side) or "0" for side in sides)


def by_state(actions: Actions, boxes: Mapping[int, Sequence[tuple[LevelRanges, int]]], caps: Credit) -> list[Rule]:
    game = actions.game
    return [
        _rule(game.names[state], level_term(game, bounds, caps), actions.name(edge))
        for state, own in boxes.items()
        for bounds, edge in own
    ]


def rewritten(actions: Actions, rules: Rules, cases: Sequence[int], caps: Credit) -> list[Rule]:
    """Rows that act as these cases do. Where none of the cases applies, they may do anything."""
    game, queues, remembering = actions.game, defaultdict[int, deque[_Row]](deque), []
    for case in sorted(cases):
        state, memory = divmod(int(rules.node[case]), rules.size)
        then = int(rules.then[case])
        if game.degree[state] == 1 and (rules.size == 1 or (then == memory and rules.row[case] == NO_ROW)):
            continue
        ends = zip(rules.low[case].tolist(), rules.high[case].tolist(), strict=True)
        bounds = dict(zip(rules.tested, ends, strict=True))
        term = (*level_term(game, bounds, caps), *(_inequality(game, each) for each in rules.linear.get(case, ())))
        row = _Row(term, actions.name(int(rules.edge[case])))
        if rules.size > 1:
            names = str(rules.label(memory)), None if then == memory else str(rules.label(then))
            remembering.append(_rule(game.names[state], row.levels, row.action, *names))
        else:
            queues[state].append(row)
    for queue in queues.values():
        _end_from_below(queue)
    return remembering or list(_Sharing(actions, queues).rules())


def _end_from_below(queue: deque[_Row]) -> None:
    """Rewrites a state's last two rows from "from 40 fly, or else charge" to "below 40 charge, or else fly"."""
    if len(queue) > 1 and not queue[-1].levels and len(queue[-2].levels) == 1:
        (only,) = queue[-2].levels
        if isinstance(only, Comparison) and only.relation == ">=":
            low, high = queue.pop(), queue.pop()
            queue += [_Row((only._replace(relation="<"),), low.action), _Row((), high.action)]


class _Sharing:
    """Writes a table from the top, sharing rows among states.

    Each state has a queue of the rows that it still needs.

    A shared row may match a state only if it is next in that state's queue, or if the queue is empty.
    """

    def __init__(self, actions: Actions, queues: Mapping[int, deque[_Row]]) -> None:
        self.game, self._actions, self._queues = actions.game, actions, dict(queues)
        model = self.game.model
        self._variables = [each for each in (model.columns if model else ()) if each.name not in self.game.dimensions]
        self._offered: dict[str, set[int] | None] = {}

    def rules(self) -> Iterator[Rule]:
        uses = Counter(row for queue in self._queues.values() for row in queue)
        is_large = len(self._queues) > efforts.STATES_SHARING_ROWS
        for state, queue in list(self._queues.items()):
            while queue and (is_large or uses[queue[0]] == 1):
                yield self._alone(state)
        while self._queues:
            waiting = defaultdict[_Row, list[int]](list)
            for state, queue in self._queues.items():
                waiting[queue[0]].append(state)
            common = sorted(waiting, key=lambda row: -len(waiting[row]))[:_CANDIDATES]
            options = ((row, *option) for row in common for option in self._selections(row, waiting[row]))
            best = max(options, key=lambda option: (len(option[2]), -len(option[1])), default=None)
            if best is None or len(best[2]) == 1:
                yield self._alone(max(self._queues, key=lambda state: len(self._queues[state])))
                continue
            row, selection, states = best
            for state in states:
                self._pop(state)
            yield _rule(None, selection + row.levels, row.action)

    def _pop(self, state: int) -> _Row:
        row = self._queues[state].popleft()
        if not self._queues[state]:
            del self._queues[state]
        return row

    def _alone(self, state: int) -> Rule:
        row = self._pop(state)
        return _rule(self.game.names[state], row.levels, row.action)

    def _offering(self, action: str) -> set[int] | None:
        """The states at which the action exists, or None if it is ambiguous somewhere."""
        if action not in self._offered:
            try:
                states = self._actions.states(action)
                self._offered[action] = {state for state in states if self._actions.edge(state, action) is not None}
            except InputError:
                self._offered[action] = None
        return self._offered[action]

    def _selections(self, row: _Row, states: list[int]) -> Iterator[tuple[Term, list[int]]]:
        """Conditions on the variables that keep the row from all other states, each with the states that meet it."""
        if len(states) == 1 or (offering := self._offering(row.action)) is None:
            return
        others = [state for state, queue in self._queues.items() if queue[0] != row and state in offering]
        if not others:
            yield (), states
            return
        for seed in states[:: -(-len(states) // _SEEDS)]:
            for variables in (self._variables, self._variables[::-1]):
                if found := grown(variables, seed, np.array(states), np.array(others)):
                    order = [variable.name for variable in self._variables]
                    yield tuple(sorted(found[0], key=lambda each: order.index(each.name))), found[1]


def grown(
    variables: Sequence[Variable], seed: int, wanted: Array, others: Array
) -> tuple[list[Comparison], list[int]] | None:
    """A condition on the variables that no state of `others` meets, and the wanted states that do meet it.

    It starts from the seed's values, and frees one variable after another as far as no other state gets in.
    """
    differences = np.zeros(len(others), dtype=np.int64)  # how many variables keep each of the others out
    for variable in variables:
        differences += variable.column[others] != variable.column[seed]
    if not differences.all():
        return None
    term = list[Comparison]()
    for variable in variables:
        own, values = variable.column[seed], variable.column[others]
        differences -= values != own
        if not len(close := values[differences == 0]):
            continue
        low = high = own
        if not variable.texts and values.dtype != bool:
            candidates = variable.column[wanted]
            below, above = close[close < own], close[close > own]
            low = candidates[candidates > below.max()].min() if len(below) else None
            high = candidates[candidates < above.min()].max() if len(above) else None
        if low == high:
            value = variable.values(np.array([seed]))[0]
            term.append(Comparison(variable.name, "=", spelled_value(value) if isinstance(value, bool) else value))
        else:
            ends = ((">=", low), ("<=", high))
            term += [Comparison(variable.name, relation, int(end)) for relation, end in ends if end is not None]
        differences += ~_within(values, low, high)
        wanted = wanted[_within(variable.column[wanted], low, high)]
    return term, wanted.tolist()


def _within(values: Array, low: int | None, high: int | None) -> Array:
    inside = np.ones(len(values), dtype=bool)
    if low is not None:
        inside &= values >= low
    if high is not None:
        inside &= values <= high
    return inside
