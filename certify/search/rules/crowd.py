"""Looks for a play that a candidate loses, by following a few hundred plays at once.

It needs no sets of levels, so it starts at once where a check does not. Finding no play proves nothing. The samples
come from a fixed seed.
"""

from typing import NamedTuple

import numpy as np

from arena import efforts
from arena.integers import Array, Vector, exact, magnitude, spans
from arena.play import Play, Walk
from arena.prepared import Prepared
from arena.scheduling import Search
from certify.core.exclusion import Cases
from certify.search.rules.plays import stretch_of

_LARGEST = 1 << 28  # of a factor, a level or a weight, so that no sum leaves 64 bits
_MOST_KEPT = 4_000_000  # plays at all steps together
_STEP_EFFORT, _PLAY_EFFORT = 10_000, 15
_MOST_ENTRIES = 20_000_000  # of the array of all tests


class _Plays(NamedTuple):
    """A row for each play after some steps, with what was picked on its last."""

    node: Array
    levels: Array
    before: Array  # its row one step earlier
    edge: Array
    extra: Array
    error: Array

    def at(self, rows: Array) -> "_Plays":
        return _Plays(*(column[rows] for column in self))


class Crowd:
    """The tests of all cases as arrays. They are left out if they do not fit, and then no play is found."""

    def __init__(self, cases: Cases) -> None:
        self.cases, rules, self._random = cases, cases.rules, np.random.default_rng(0)
        tests = [own for node in np.unique(rules.node).tolist() for own, _ in cases.at(node)]
        shape = len(tests), max(map(len, tests), default=0), len(cases.tops)
        numbers = (abs(x) for own in tests for terms, bound in own for x in (bound // _LARGEST, *dict(terms).values()))
        self._fits = max(numbers, default=0) < _LARGEST and np.prod(shape) <= _MOST_ENTRIES
        self._factors = np.zeros(shape if self._fits else (0, 0, 0), dtype=np.int64)
        self._bounds = np.zeros(self._factors.shape[:2], dtype=np.int64)
        for case, own in enumerate(tests if self._fits else ()):
            for at, (terms, self._bounds[case, at]) in enumerate(own):
                for axis, factor in terms:
                    self._factors[case, at, axis] = factor
        self._first = np.searchsorted(rules.node, np.arange(len(cases.player) * rules.size + 1))

    def search(self, game: Prepared, values: Vector, steps: int, tries: int = 1) -> Search[Play]:
        """Looks for a play that runs out or overflows, with these values in the holes.

        The first try goes so many steps ahead. Each further try has more plays, and goes farther.
        """
        for power in range(tries):
            yield from self._followed(game, values, steps * (1 + power), efforts.CROWD * 3**power)

    def _followed(self, game: Prepared, values: Vector, steps: int, width: int) -> Search[Play]:
        count, amounts = len(game.dimensions), [x or 0 for x in (*game.caps, *game.credit, *game.errors, *values)]
        if not (self._fits and count) or max(magnitude(game.weight), magnitude(game.highest), *amounts) >= _LARGEST:
            return
        bounds = self._bounds - self._factors[:, :, count:] @ np.array(values, dtype=np.int64)
        ceiling, spill = (
            exact([_LARGEST**2 if cap is None else cap for cap in own]) for own in (game.caps, game.spills)
        )
        floor = exact([-(_LARGEST**2) if credit is None else 0 for credit in game.credit])
        credits = exact([[x or 0 for x in own] for own in (game.credit, game.claim.highest_credit(count))])
        nodes = np.repeat(game.starts * self.cases.rules.size, 2)
        history = [_Plays(nodes, *(np.tile(credits, (len(game.starts), 1)),) * 5)]
        for _ in range(steps):
            plays = self._advanced(game, history[-1], bounds, ceiling)
            np.minimum(plays.levels, spill, out=plays.levels)
            if len(failed := np.argwhere((plays.levels < floor) | (plays.levels > ceiling))):
                yield self._play([*history, plays], *failed[0].tolist())
            if len(failed) or not len(plays.node) or len(history) * width > _MOST_KEPT:
                return
            history.append(self._thinned(plays, width))
            yield _STEP_EFFORT + _PLAY_EFFORT * len(plays.node)

    def _advanced(self, game: Prepared, plays: _Plays, bounds: Array, ceiling: Array) -> _Plays:
        """`bounds` are those that the readings' part of each test must reach."""
        rules, (first, edges) = self.cases.rules, game.outgoing
        state, memory = np.divmod(plays.node, rules.size)
        is_own = game.player[state] == 1
        row, at = spans(first[state], np.where(is_own, 0, game.degree[state]))
        edge, then, error = edges[at], memory[row], np.zeros((len(row), len(ceiling)), dtype=np.int64)
        if len(own := np.flatnonzero(is_own)):
            off = np.zeros((len(own), len(ceiling)), dtype=np.int64)
            if any(game.errors):
                off = self._random.choice([-1, 1], off.shape) * exact(game.errors)
                own, off = np.tile(own, 2), np.vstack([off, -off])
            node, readings = plays.node[own], np.clip(plays.levels[own] + off, 0, ceiling)
            which, case = spans(self._first[node], self._first[node + 1] - self._first[node])
            sums = np.einsum("cta,ca->ct", self._factors[case, :, : len(ceiling)], readings[which])
            fired = np.flatnonzero((sums >= bounds[case]).all(axis=1))
            fired = fired[np.diff(which[fired], prepend=-1) > 0]
            row, error = np.concatenate([row, own[which[fired]]]), np.vstack([error, off[which[fired]]])
            edge, then = (
                np.concatenate([edge, rules.edge[case[fired]]]),
                np.concatenate([then, rules.then[case[fired]]]),
            )
        after = _Plays(
            game.target[edge] * rules.size + then, plays.levels[row] + game.weight[edge], row, edge, 0 * error, error
        )
        if game.spread is None:
            return after
        ranged = np.flatnonzero(game.spread[edge].any(axis=1))
        after, spread = after.at(np.concatenate([np.arange(len(row)), ranged, ranged])), game.spread[edge[ranged]]
        after.extra[len(row) :] = np.vstack([spread, self._random.integers(0, spread + 1)])
        return after._replace(levels=after.levels + after.extra)

    def _thinned(self, plays: _Plays, width: int) -> _Plays:
        """Keeps the plays with each node's extreme levels, and a random sample of the others."""
        if len(plays.node) <= width:
            return plays
        key = plays.node
        for column in plays.levels.T:
            key = key * 1_000_003 + column
        rows = np.unique(key, return_index=True)[1]
        is_kept, node = self._random.random(len(rows)) * len(rows) < width, plays.node[rows]
        for column in plays.levels[rows].T:
            order = np.lexsort((column, node))
            changes = np.diff(node[order], prepend=-1, append=-1) != 0
            is_kept[order[changes[:-1] | changes[1:]]] = True
        return plays.at(rows[is_kept])

    def _play(self, history: list[_Plays], row: int, d: int) -> Play:
        reason, picks = "energy" if history[-1].levels[row, d] < 0 else "overflow", list[tuple[int, Vector, Vector]]()
        for plays in history[:0:-1]:
            picks.append((int(plays.edge[row]), tuple(plays.extra[row].tolist()), tuple(plays.error[row].tolist())))
            row = plays.before[row]
        start, levels = int(history[0].node[row]) // self.cases.rules.size, tuple(history[0].levels[row].tolist())
        return Play(reason, start, Walk(stretch_of(picks[::-1])), d, levels=levels)
