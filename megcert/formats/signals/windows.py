"""A monitor for `G p`, where p looks a fixed number of rounds ahead.

`G(a -> X[20] b)` needs a million states, of which a given machine meets few. So states are made as they are met.
"""

from dataclasses import replace
from functools import cache

from arena import limits
from arena.signals.automata import Signals
from arena.signals.diagrams import FALSE, LEAF, TRUE, Diagrams
from arena.signals.formulas import TEMPORAL, UNARY, Formula, Token, beginnings, letters_of, temporal_size
from arena.signals.monitors import Monitor

_MOST_LEVELS = 600  # operations on diagrams recurse once a level
_NEAR, _WIDE = 2, 7  # the most rounds ahead, and the fewest X, of a condition that gets a signal


def window_of(formula: Formula, signals: Signals, diagrams: Diagrams) -> "Window | None":
    """The monitor of a formula `G p`, where p looks a bounded number of rounds ahead. None for any other formula."""
    if formula[-1].kind != "G" or (reach := reaches_of(formula)[-2]) is None:
        return None
    body = formula[:-1]
    levels = sorted({signals.level[token.value] for token in body if isinstance(token.value, str)})
    if not levels or (reach + 1) * len(levels) > _MOST_LEVELS:
        return None
    return Window(
        _timed(body, {name: levels.index(at) for name, at in signals.level.items() if at in levels}), levels, diagrams
    )


def reaches_of(formula: Formula) -> list[int | None]:
    """How many rounds the subformula that ends at each token looks ahead. None if there is no bound."""
    first, reaches = beginnings(formula), list[int | None]()
    for at, token in enumerate(formula):
        if token.kind == "atom":
            reaches.append(0)
            continue
        right = reaches[-1]
        left = right if token.kind in UNARY else reaches[first[at - 1] - 1]
        if left is None or right is None or token.kind in TEMPORAL - {"X"}:
            reaches.append(None)
        else:
            reaches.append(right + 1 if token.kind == "X" else max(left, right))
    return reaches


class StandIns:
    """Replaces each wide condition on the next few rounds by a new signal, since it would swell any automaton.

    Neither player sets such a signal. A `Window` makes it true exactly where the condition holds.
    """

    def __init__(self, signals: Signals) -> None:
        self._level = dict(signals.level)
        self._prefix = "#" * (1 + max(map(len, signals.names), default=0))  # no name of the user's is as long
        self.signals = replace(signals, level=self._level)
        self._names: dict[tuple[tuple[str, object], ...], str] = {}

    def pieces(self, formula: Formula) -> list[Formula]:
        """Formulas that all hold, for some values of the new signals, exactly if this formula holds."""
        first, reaches = beginnings(formula), reaches_of(formula)
        if reaches[-1] is not None or (formula[-1].kind == "G" and reaches[-2] is not None):
            return [formula]
        backwards, definitions, at = list[Token](), list[Formula](), len(formula) - 1
        while at >= 0:
            if (reach := reaches[at]) is None:
                backwards.append(formula[at])
                at -= 1
                continue
            condition = formula[first[at] : at + 1]
            if reach <= _NEAR and temporal_size(condition) >= _WIDE:
                backwards.append(Token("atom", self._name(condition)))
                definitions.append([*condition, backwards[-1], Token("<->"), Token("G")])
            else:
                backwards += reversed(condition)
            at = first[at] - 1
        return [*definitions, backwards[::-1]]

    def _name(self, condition: Formula) -> str:
        key = tuple((token.kind, token.value) for token in condition)
        name = self._names.setdefault(key, f"{self._prefix}{len(self._names)}")
        self._level.setdefault(name, limits.SIGNALS + len(self._names))  # past any signal of a game or a machine
        return name


def _timed(body: Formula, place: dict[str, int]) -> Formula:
    """The formula without X. The signal at place i, t rounds ahead, becomes the atom (t * len(place) + i,)."""
    timed, ahead = [], [0]  # rounds ahead of each operand still to come, from the right
    for token in reversed(body):
        rounds = ahead.pop()
        if token.kind == "X":
            ahead.append(rounds + 1)
        elif token.kind != "atom":
            ahead += [rounds] if token.kind == "!" else [rounds, rounds]
            timed.append(token)
        else:
            timed.append(Token("atom", (rounds * len(place) + place[token.value],)) if token.value in place else token)
    return timed[::-1]


class Window(Monitor):
    """The monitor for `G p`. Its state is what the coming rounds must still satisfy, as a diagram in its own store."""

    def __init__(self, timed: Formula, levels: list[int], diagrams: Diagrams) -> None:
        self._arguments = timed, levels, diagrams
        self._own = own = Diagrams()
        self._demand = letters_of(timed, own, lambda atom: own.signal(atom[0]))
        self.initial = TRUE

        @cache
        def a_round_later(rest: int) -> int:
            level, low, high = own.nodes[rest]
            return rest if level == LEAF else own.node(level - len(levels), a_round_later(low), a_round_later(high))

        @cache
        def this_round(owed: int) -> int:
            level, low, high = own.nodes[owed]
            if level < len(levels):
                return diagrams.node(levels[level], this_round(low), this_round(high))
            return FALSE if owed == FALSE else diagrams.leaf(frozenset([(a_round_later(owed), True)]))

        self._this_round = this_round

    def __reduce__(self) -> tuple[object, ...]:
        return Window, self._arguments

    def step(self, state: int) -> int:
        return self._this_round(self._own.within(state, self._demand))
