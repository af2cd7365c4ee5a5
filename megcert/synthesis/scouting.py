"""Follows many plays of a table at once, to find where it throws the win away. It samples, and so proves nothing."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arena.integers import Array, spans
from arena.rules import Rules
from megcert.synthesis.freedom import Freedom, Positions, joined

NO_EDGE = -1
_CELLS = 16  # of a state's levels; in each, only ever lower levels are followed
_STEP_EFFORT, _POSITION_EFFORT = 30_000, 60


class Scouted(NamedTuple):
    choices: Positions  # won positions at which the controller had a choice, earliest first
    edge: Array  # the one that the table takes there, or NO_EDGE
    loses: Array  # whether the game is no longer won after it
    effort: int


def scouted(freedom: Freedom, rules: Rules, readable: Sequence[int], effort: int) -> Scouted:
    """Breadth first from the start, for a table without memory. After a first loss it goes twice as far again."""
    game, readable = freedom.game, list(readable)
    side = int(_CELLS ** (1 / max(1, len(readable))))
    lowest = np.full(game.size * side ** len(readable), np.inf)
    first, draw = np.searchsorted(rules.node, np.arange(game.size + 1)), np.random.default_rng(0)
    front = Positions(game.starts, np.tile(np.array(game.credit, dtype=np.int64), (len(game.starts), 1)))
    front = front.at(freedom.is_won(front))
    layers, spent = [(front.at(front.state < 0), front.state[:0], np.zeros(0, dtype=bool))], 0
    while len(front.state) and spent < effort:
        chooses = (game.player[front.state] == 1) & (game.degree[front.state] > 1)
        own, others = front.at(chooses), front.at(~chooses)
        errors = draw.choice((-1, 1), own.levels.shape) * np.array(game.errors) if any(game.errors) else 0
        edge = _taken(rules, first, own.state, np.clip(own.levels + errors, 0, freedom.caps))
        index, edges = freedom.leaving(others.state)
        front = freedom.after(np.vstack([own.levels, others.levels[index]]), np.append(edge, edges))
        is_won = freedom.is_won(front) & (np.append(edge, edges) != NO_EDGE)
        layers.append((own, edge, ~is_won[: len(edge)]))
        spent += _STEP_EFFORT + _POSITION_EFFORT * len(is_won)
        if not is_won.all():
            effort = min(effort, 3 * spent + 50 * _STEP_EFFORT)
        front = front.at(is_won)
        shares, cell = front.levels / (freedom.caps + 1), front.state
        for d in readable:
            cell = cell * side + np.minimum(shares[:, d] * side, side - 1).astype(np.int64)
        height = shares.sum(axis=1)
        lower = np.flatnonzero(height < lowest[cell])
        lower = lower[np.lexsort((height[lower], cell[lower]))]
        lower = lower[np.diff(cell[lower], prepend=-1) > 0]
        lowest[cell[lower]], front = height[lower], front.at(lower)
    choices, taken, loses = zip(*layers, strict=True)
    return Scouted(joined(*choices), np.concatenate(taken), np.concatenate(loses), spent)


def _taken(rules: Rules, first: Array, state: Array, readings: Array) -> Array:
    """The edge of the first case whose box holds each reading."""
    index, case = spans(first[state], first[state + 1] - first[state])
    read = readings[:, list(rules.tested)][index]
    fits = np.flatnonzero(((rules.low[case] <= read) & (read <= rules.high[case])).all(axis=1))
    fits = fits[np.diff(index[fits], prepend=-1) > 0]
    edge = np.full(len(state), NO_EDGE)
    edge[index[fits]] = rules.edge[case[fits]]
    return edge
