"""What a controller that reads levels does, arranged for a picture: bands of one level, over one variable.

A column stands for all the states with one value of that variable. Where they act differently, a band has each
action's share of those states.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from arena.integers import Array, Vector
from arena.model import Variable, spelled_value
from arena.prepared import Prepared
from arena.rules import AtLeast, Rules
from arena.units import spelled_amount, to_user
from megcert.strategies.rules.actions import Actions

_MOST_NODES = 20_000  # of more, a sample is drawn
_MOST_COLUMNS, _MOST_NAMED = 100, 24  # for the values of a number, and for names
_MOST_PANELS = 4  # for one level

_Cases = tuple[tuple[Vector, Vector, tuple[AtLeast, ...], str], ...]  # of one node: each box, with its action
_Steps = tuple[tuple[int, str | None], ...]  # along one level: where each action begins; None is no rule


class Band(NamedTuple):
    low: int
    end: int  # the first level above the band
    actions: Counter[str | None]  # the number of states at which each is taken


class Panel(NamedTuple):
    dimension: int | None  # None for a controller that tests no level
    where: str  # the values of the other levels, and of a second variable
    columns: list[list[Band]]


class Thresholds(NamedTuple):
    variable: str
    labels: list[str]  # of the columns
    panels: list[Panel]
    drawn: int  # states with a choice; with a memory, each counts once for every memory
    among: int


def thresholds(game: Prepared, rules: Rules) -> Thresholds | None:
    """None if the controller has no rule at any choice."""
    nodes = np.unique(rules.node[game.degree[rules.node // rules.size] > 1])
    if not (among := len(nodes)):
        return None
    nodes, actions = np.sort(np.random.default_rng(0).permutation(nodes)[:_MOST_NODES]), Actions(game)
    cases = [_cases(rules, actions, node) for node in nodes.tolist()]
    variables = _variables(game, rules, nodes)
    kinds = _numbered(cases)
    across = max(variables, key=lambda each: _telling(each, kinds))
    if across.texts and len(set(across.column.tolist())) > _MOST_NAMED:  # those with thresholds come first
        values = across.column[np.argsort([-len(own) for own in cases], kind="stable")]
        shown = np.flatnonzero(np.isin(across.column, list(dict.fromkeys(values.tolist()))[:_MOST_NAMED]))
        cases, kinds, across = [cases[at] for at in shown], kinds[shown], across.at(shown)
        variables = [each.at(shown) for each in variables]
    column, labels = _columns(across)
    panels = []
    for axis in range(len(rules.tested)) or [None]:
        slices = list(_slices(game, rules, axis))
        for (where, point), (value, members) in product(
            slices, _facets(variables, column, kinds, _MOST_PANELS // len(slices))
        ):
            top = 0 if axis is None else game.caps[rules.tested[axis]] or 0
            columns = [Counter[_Steps]() for _ in labels]
            for (at, own), count in Counter((column[each], cases[each]) for each in members.tolist()).items():
                columns[at][_steps(own, rules.tested, axis, point, top)] += count
            d, words = None if axis is None else rules.tested[axis], ", ".join(filter(None, [where, value]))
            bands = [_bands(own, top) for own in columns]
            if not axis or any(len(own) > 1 for own in bands):  # the first level's panels show the rest already
                panels.append(Panel(d, words, bands))
    return Thresholds(across.name, labels, panels, len(cases), among)


def _cases(rules: Rules, actions: Actions, node: int) -> _Cases:
    return tuple(
        (
            tuple(rules.low[case].tolist()),
            tuple(rules.high[case].tolist()),
            tuple(rules.linear.get(case, ())),
            actions.name(int(rules.edge[case])),
        )
        for case in rules.cases(node)
    )


def _variables(game: Prepared, rules: Rules, nodes: Array) -> list[Variable]:
    """Each has a row for each of the nodes. The controller's memory counts as one."""
    state, memory = np.divmod(nodes, rules.size)
    variables = [each.at(state) for each in game.model.columns] if game.model else []
    memories = [Variable("memory", memory, [str(rules.label(each)) for each in range(rules.size)])]
    return (variables or [Variable("state", state, game.names)]) + memories * (rules.size > 1)


def _numbered(things: Sequence[Hashable]) -> Array:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(thing, len(numbers)) for thing in things])


def _entropy(*columns: Array) -> float:
    shares = np.bincount(_numbered(list(zip(*(each.tolist() for each in columns), strict=True)))) / len(columns[0])
    return float(-(shares * np.log2(shares)).sum())


def _telling(variable: Variable, kinds: Array) -> float:
    """How much the variable tells about a node's cases. One with many values, such as the hour, makes a better axis."""
    told = _entropy(kinds) + _entropy(variable.column) - _entropy(kinds, variable.column)
    return (told + 0.01) * math.log2(min(len(np.unique(variable.column)), _MOST_NAMED))


def _columns(variable: Variable) -> tuple[Array, list[str]]:
    """Each node's column, and the label of each column. Many values of a number share columns."""
    _, first, column = np.unique(variable.column, return_index=True, return_inverse=True)
    names, together = list(map(spelled_value, variable.values(first))), math.ceil(len(first) / _MOST_COLUMNS)
    groups = [names[at : at + together] for at in range(0, len(names), together)]
    return column // together, [group[0] if len(group) == 1 else f"{group[0]}..{group[-1]}" for group in groups]


def _facets(variables: Sequence[Variable], column: Array, kinds: Array, most: int) -> list[tuple[str, Array]]:
    """The nodes by the values of a second variable, if that explains much of what the columns leave open."""

    def left_open(*known: Array) -> float:
        return _entropy(kinds, column, *known) - _entropy(column, *known)

    few = [each for each in variables if len(np.unique(each.column)) <= most]
    second = min(few, key=lambda each: left_open(each.column), default=None)
    if second is None or left_open(second.column) >= 0.6 * left_open() - 1e-9:
        return [("", np.arange(len(column)))]
    facet, labels = _columns(second)
    return [(f"{second.name} = {label}", np.flatnonzero(facet == at)) for at, label in enumerate(labels)]


def _slices(game: Prepared, rules: Rules, axis: int | None) -> Iterator[tuple[str, list[int]]]:
    """Values for the other tested levels, each with its words.

    If their thresholds cut them into few parts, there is a value for each part. Otherwise they are low, or else high.
    """
    tops, others = [game.caps[d] or 0 for d in rules.tested], [at for at in range(len(rules.tested)) if at != axis]
    cuts = [sorted({0, tops[at] + 1, *rules.low[:, at].tolist(), *(rules.high[:, at] + 1).tolist()}) for at in others]
    if not others or (not rules.linear and math.prod(len(own) - 1 for own in cuts) <= _MOST_PANELS):
        slices = list(product(*map(pairwise, cuts)))
    else:
        slices = [tuple((level := tops[at] * fifths // 5, level + 1) for at in others) for fifths in (1, 4)]
    for ranges in dict.fromkeys(slices):
        point, words = [0] * len(tops), []
        for at, (low, end) in zip(others, ranges, strict=True):
            point[at] = low
            words.append(level_words(game, rules.tested[at], low, end))
        yield ", ".join(filter(None, words)), point


def level_words(game: Prepared, d: int, low: int, end: int) -> str:
    """The levels from `low` to just below `end` as a condition, or nothing if they are all."""
    name, least, above = game.dimensions[d], *(spelled_amount(to_user(game, d, each)) for each in (low, end))
    if end > (game.caps[d] or 0):
        return f"{name} ≥ {least}" if low else ""
    return f"{name} = {least}" if end == low + 1 else f"{least} ≤ {name} < {above}" if low else f"{name} < {above}"


def _steps(cases: _Cases, tested: Vector, axis: int | None, point: Sequence[int], top: int) -> _Steps:
    """The actions along the axis, where the other levels are those of the point. The point has 0 on the axis."""
    spans = []
    for low, high, linear, action in cases:
        if all(low[at] <= level <= high[at] for at, level in enumerate(point) if at != axis):
            first, last = (0, 0) if axis is None else (low[axis], high[axis])
            for factors, bound in linear:
                factor = factors[tested[axis or 0]]
                short = bound - sum(factors[d] * level for d, level in zip(tested, point, strict=True))
                first = max(first, -(-short // factor)) if factor > 0 else first
                last = min(last, short // factor) if factor < 0 else -1 if factor == 0 and short > 0 else last
            spans += [(first, last + 1, action)] * (first <= last)
    begins = sorted({0, *(level for span in spans for level in span[:2])} - {top + 1})
    return tuple((begin, next((action for low, end, action in spans if low <= begin < end), None)) for begin in begins)


def _bands(column: Counter[_Steps], top: int) -> list[Band]:
    changes = defaultdict[int, Counter[str | None]](Counter)
    for steps, count in column.items():
        for (begin, action), (end, _) in pairwise([*steps, (top + 1, None)]):
            changes[begin][action] += count
            changes[end][action] -= count
    bands, taken = list[Band](), Counter[str | None]()
    for low, end in pairwise(sorted(changes)):
        taken = taken + changes[low]
        bands.append(Band(bands.pop().low if bands and bands[-1].actions == taken else low, end, taken))
    return bands
