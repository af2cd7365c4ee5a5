"""Words the moves at each state and levels as few rows. States share a row through * and a model's variables."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from arena import efforts
from arena.claim import Amount, Credit
from arena.errors import InputError
from arena.game import Game
from arena.integers import WORD, Array, Vector, exact, grouped, spans
from arena.machine import Memory
from arena.model import WHOLE_STATE, Variable, spelled_value
from arena.numbering import Numbering
from arena.pieces import Pieces, box_set, boxes_of, union, without
from arena.rules import NO_ROW, AtLeast, Rules
from arena.units import scale_of, spelled_amount, to_user
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.cases import LevelRanges
from megcert.strategies.rules.following import asked_states
from megcert.strategies.rules.learning import Examples, Feature, Learner, Option, Tests
from megcert.strategies.rules.table import Rule
from megcert.strategies.rules.words import quoted

_STATE, _MEMORY = 0, 1  # the first features; then come the variables, and then the levels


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


class Demands(NamedTuple):
    """Boxes of levels at states, each with the moves that a table may make there. The fields are as in `Rules`."""

    tested: Vector
    node: Array
    low: Array
    high: Array
    needed: Array  # whether a box must get a row; the others must only not get a wrong one
    moves: Array  # for each move that may be made: the index of its box, its edge and the next memory
    labels: Sequence[Memory] = ()  # the name of each memory, if there are several


def rewritten(
    actions: Actions, rules: Rules, cases: Sequence[int], caps: Credit, settled: Collection[int] = ()
) -> list[Rule]:
    """Few rows that make exactly the moves of these cases. Where none of the cases applies, they may do anything.

    Those of the cases that are also `settled` need no row, since the caller has rows for them that come later. A row
    that matches there makes the same move. What is not worded within the effort gets rows that name their state.
    """
    game, size, settled = actions.game, rules.size, set(settled)
    labels = [rules.label(memory) for memory in range(size)] if size > 1 else []
    by_node, unasked = defaultdict[int, list[int]](list), game.degree[rules.node // size] == 1
    settled.update(np.flatnonzero(unasked & ((size == 1) | (rules.row == NO_ROW))).tolist())
    is_running = asked_states(game)[rules.node // size]  # no row can name the loop that follows a play's end
    for case in sorted(cases):
        if is_running[case] and (size > 1 or not unasked[case]):
            by_node[int(rules.node[case])].append(case)

    def plainly(nodes: Collection[int]) -> Iterator[Rule]:
        for own in map(by_node.__getitem__, nodes):
            last = max((at for at, case in enumerate(own) if case not in settled), default=-1)
            yield from (_plain_row(actions, rules, case, caps) for case in own[: last + 1])

    # A condition on several levels is no box, so its node keeps its rows, which come first.
    related = dict.fromkeys(node for node, own in by_node.items() if any(case in rules.linear for case in own))
    first = [_plain_row(actions, rules, case, caps) for node in related for case in by_node[node]]
    others = {node: own for node, own in by_node.items() if node not in related}
    demands = _demands(rules, others, settled, tuple(caps[d] or 0 for d in rules.tested))._replace(labels=labels)
    rows, left = Wording(actions, caps).rows(demands, efforts.WORDING + efforts.WORDING_A_BOX * len(demands.node))
    return first + min([*rows, *plainly(np.unique(demands.node[left]).tolist())], list(plainly(others)), key=len)


def _plain_row(actions: Actions, rules: Rules, case: int, caps: Credit) -> Rule:
    game, (state, memory), then = actions.game, divmod(int(rules.node[case]), rules.size), int(rules.then[case])
    ends = zip(rules.low[case].tolist(), rules.high[case].tolist(), strict=True)
    term = level_term(game, dict(zip(rules.tested, ends, strict=True)), caps)
    term += tuple(_inequality(game, each) for each in rules.linear.get(case, ()))
    names = (str(rules.label(memory)), None if then == memory else str(rules.label(then))) if rules.size > 1 else ()
    return _rule(game.names[state], term, actions.name(int(rules.edge[case])), *names)


def _demands(rules: Rules, by_node: Mapping[int, Sequence[int]], settled: Collection[int], tops: Vector) -> Demands:
    """The levels at which each move is made, as boxes that do not overlap."""
    low, high, edge, then = (each.tolist() for each in (rules.low, rules.high, rules.edge, rules.then))
    columns, ends = list[Vector](), list[int]()
    for node, own in by_node.items():
        taken: Pieces = False
        making: dict[Vector, Pieces] = defaultdict(bool)
        for case in own:
            box, move = box_set(low[case], high[case], tops), (case not in settled, edge[case], then[case])
            making[move], taken = union(making[move], without(box, taken)), union(taken, box)
        for (is_needed, *made), levels in making.items():
            for least, most in boxes_of(levels, tops):
                columns.append((node, is_needed, len(columns), *made))
                ends += least + most
    table, boxes = np.array(columns, dtype=np.int64).reshape(-1, 5), exact(ends).reshape(len(columns), 2, len(tops))
    return Demands(rules.tested, table[:, 0], boxes[:, 0], boxes[:, 1], table[:, 1] > 0, table[:, 2:])


class Wording:
    """Finds rows that meet demands in one game. `spent` adds up the effort."""

    def __init__(self, actions: Actions, caps: Credit) -> None:
        self._game, self._actions, self._caps, self.spent = actions.game, actions, caps, 0
        self._name, self._offering = cache(actions.name), cache(self._states_with)
        columns = self._game.model.columns if self._game.model else ()
        is_only_a_name = len(columns) == 1 and columns[0].name == WHOLE_STATE and columns[0].texts
        self._variables = [each for each in columns if each.name not in self._game.dimensions and not is_only_a_name]

    def rows(self, demands: Demands, effort: int) -> tuple[list[Rule], Array]:
        """The rows, and the needed boxes that they leave over."""
        if not demands.needed.any():
            return [], np.flatnonzero(demands.needed)
        state, memory = np.divmod(demands.node, max(1, len(demands.labels)))
        options, right = (
            Numbering[tuple[str, int | None]](most=WORD),
            list[tuple[int, int]](),
        )  # an action, and the next memory
        for (box, edge, then), own in zip(demands.moves.tolist(), memory[demands.moves[:, 0]].tolist(), strict=True):
            thens = [then] if then != own else [None, then] if demands.labels else [None]
            right += [(box, options[self._name(edge), each]) for each in thens]
        first, by_state = grouped(state, self._game.size)

        @cache
        def option(code: int) -> Option:
            states, is_ambiguous = self._offering(options.met[code][0])
            boxes = by_state[spans(first[states], first[states + 1] - first[states])[1]]
            return Option(boxes, _STATE if is_ambiguous else None)

        points = [state, memory, *(each.column[state] * 1 for each in self._variables)]
        low, high = (np.column_stack([*points, ends]) for ends in (demands.low, demands.high))
        features = [
            Feature(False, is_last_resort=bool(self._variables)),
            Feature(False),
            *map(feature_of, self._variables),
        ]
        features += [Feature(True, False, placed=partial(_roundest, scale_of(self._game, d))) for d in demands.tested]
        pairs = np.unique(np.array(right), axis=0)
        learner = Learner(features, Examples(low, high, demands.needed, (pairs[:, 0], pairs[:, 1])), option)
        found = learner.best(effort)
        self.spent += learner.spent + efforts.WORDING_A_MOVE * len(right)
        return [self._row(demands, tests, *options.met[code]) for tests, code in found.rows], found.left

    def _states_with(self, action: str) -> tuple[Array, bool]:
        """The states at which the action exists, and whether it is ambiguous at one of them."""
        states = self._actions.states(action)
        try:
            return np.array([state for state in states if self._actions.edge(state, action) is not None]), False
        except InputError:
            return np.array(states), True

    def _row(self, demands: Demands, tests: Tests, action: str, then: int | None) -> Rule:
        """In a game without variables, a row names its state if its action exists at no other."""
        state, memory = (tests.get(feature, (None,))[0] for feature in (_STATE, _MEMORY))
        if not self._variables and len(offering := self._offering(action)[0]) == 1:
            state = int(offering[0])
        ends = {d: tests.get(f, (None, None)) for f, d in enumerate(demands.tested, 2 + len(self._variables))}
        bounds = {d: (low or 0, self._caps[d] or 0 if high is None else high) for d, (low, high) in ends.items()}
        term = [] if state is not None else comparisons(self._variables, {f - 2: own for f, own in tests.items()})
        return _rule(
            None if state is None else self._game.names[state],
            (*term, *level_term(self._game, bounds, self._caps)),
            action,
            *(None if each is None else str(demands.labels[each]) for each in (memory, then)),
        )


def feature_of(variable: Variable) -> Feature:
    return Feature(is_ordered=not variable.texts and variable.column.dtype != bool)


def comparisons(variables: Sequence[Variable], tests: Tests) -> list[Comparison]:
    """The tests of these variables, which are the first features. A test that leaves one value is an equality."""
    term = []
    for feature, variable in enumerate(variables):
        if feature not in tests:
            continue
        (low, high), values = tests[feature], variable.column
        within = np.flatnonzero((low is None or values >= low) & (high is None or values <= high))
        if values[within].min() == values[within].max():
            value = variable.values(within[:1])[0]
            term.append(Comparison(variable.name, "=", spelled_value(value) if isinstance(value, bool) else value))
        else:
            term += [
                Comparison(variable.name, sign, end) for sign, end in ((">=", low), ("<=", high)) if end is not None
            ]
    return term


def _roundest(scale: Amount, low: int, high: int) -> int:
    """A level near the middle of these two that is a round number in the user's units."""
    middle, leeway = Fraction(low + high, 2), Fraction(high - low + 2, 4)
    step = Fraction(10 ** (math.ceil(high / Fraction(scale)).bit_length() // 3 + 1) * scale)
    divisors = cycle((2, 5))
    while step > 1 and low < high:
        level = round(middle / step) * step
        if level.denominator == 1 and low <= level <= high and abs(level - middle) <= leeway:
            return int(level)
        step /= next(divisors)
    return int(middle)
