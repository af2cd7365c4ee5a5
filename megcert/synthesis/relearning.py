"""Learns a shorter table within the freedom that the game leaves, from the positions at which earlier tries lost.

Each example is a position with all the edges that keep the game won. The shortest rows that fit the examples are tried,
and the positions at which they go wrong become examples too. Edges that keep a goal attainable need not attain it, so
the positions on a cycle that misses a goal allow only the edges that make progress.
"""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from arena.claim import under_cap
from arena.integers import Array
from arena.play import Play, each_step, length
from megcert.strategies.rules.phrasing import Demands, Wording
from megcert.synthesis.freedom import Freedom, Positions, joined
from megcert.synthesis.pruning import Pruning
from megcert.synthesis.scouting import NO_EDGE, scouted

_FIRST_EXAMPLES, _NEW_EXAMPLES = 400, 60
_LONGEST_PLAY = 200_000  # steps


class Relearning:
    def __init__(self, pruning: Pruning, freedom: Freedom, readable: Sequence[int]) -> None:
        """Rows may test the `readable` dimensions."""
        self._pruning, self._freedom, self._game = pruning, freedom, freedom.game
        self._wording = Wording(pruning.actions, self._game.caps)
        self._readable = list(readable)
        self._scouting = 20_000_000 + 2_000 * len(self._game.source)

    def improves(self, effort: int, hurries: bool) -> bool:
        """Starts afresh from where the table's own plays go. If it `hurries`, every edge must make progress."""
        pruning, before, end = self._pruning, self._pruning.best, self._pruning.effort - effort
        plays = scouted(self._freedom, pruning.rules, self._readable, self._scouting)
        pruning.effort -= plays.effort
        examples = _spread(plays.choices, _FIRST_EXAMPLES)
        hurried = np.full(len(examples.state), hurries)
        # Tries tend to grow with the examples, so one that is nearly as long as a long table has no hope.
        most = min(before.rows + 2, 5 + 3 * before.rows // 4)
        while pruning.effort > end:
            spent = self._wording.spent
            rows, left = self._wording.rows(self._demands(examples, hurried), pruning.effort - end)
            pruning.effort -= self._wording.spent - spent
            if len(left) or (len(rows) > most and not before.tests_a_rate):
                break
            plays = scouted(self._freedom, rules := pruning.bound(rows), self._readable, self._scouting)
            pruning.effort -= plays.effort
            is_wrong, must_hurry = plays.loses, hurries
            if hurries:
                is_wrong = is_wrong | ~self._freedom.makes_progress(plays.choices, np.maximum(plays.edge, NO_EDGE + 1))
            if not len((new := _spread(plays.choices.at(is_wrong), _NEW_EXAMPLES)).state):
                if pruning.size(rows, rules) >= before:
                    break
                if (play := pruning.offer(rows, rules).play) is None or not len((new := self._lessons(play)).state):
                    break
                must_hurry |= play.reason == "parity"
            examples, hurried = joined(examples, new), np.append(hurried, np.full(len(new.state), must_hurry))
        return pruning.best < before

    def _demands(self, examples: Positions, hurried: Array) -> Demands:
        """Under a sensor error, an example is the box of all the readings that its levels may give."""
        freedom, errors = self._freedom, np.array(self._game.errors, dtype=np.int64)
        index, edge = freedom.leaving(examples.state)
        allowed = freedom.is_won(freedom.after(examples.levels[index], edge))
        if (strict := np.flatnonzero(allowed & hurried[index])).size:
            allowed[strict] = freedom.makes_progress(examples.at(index[strict]), edge[strict])
        low, high = (np.clip(examples.levels + off, 0, freedom.caps)[:, self._readable] for off in (-errors, errors))
        moves = np.column_stack([index, edge, np.zeros_like(edge)])[allowed]
        return Demands(tuple(self._readable), examples.state, low, high, np.ones(len(low), dtype=bool), moves)

    def _lessons(self, play: Play) -> Positions:
        """The choices of a losing play that are to blame: those of a cycle that misses a goal, or else those after
        which the game is no longer won.
        """
        game, freedom, walk = self._game, self._freedom, play.walk
        laps = walk.cycle * (1 if play.reason == "parity" else 1 + _LONGEST_PLAY // max(1, length(walk.cycle)))
        state, levels = [play.start], [tuple(level or 0 for level in play.levels or game.credit)]
        for stretch, at in islice(each_step(walk.prefix + laps), _LONGEST_PLAY):
            if min(levels[-1], default=0) < 0:
                break
            amounts = np.add(game.weight[stretch.edges[at]], stretch.extras[at] if stretch.extras else 0) + levels[-1]
            state.append(int(game.target[stretch.edges[at]]))
            levels.append(under_cap(amounts.tolist(), game.caps))
        self._pruning.effort -= 500 * len(state)
        passed = Positions(np.array(state), np.array(levels, dtype=np.int64).reshape(len(state), len(game.caps)))
        is_won = freedom.is_won(passed)
        blamed = (
            np.arange(len(state)) >= length(walk.prefix) if play.reason == "parity" else ~np.append(is_won[1:], False)
        )
        chooses = (game.player[passed.state] == 1) & (game.degree[passed.state] > 1)
        return _spread(passed.at(blamed & is_won & chooses), _NEW_EXAMPLES)


def _spread(positions: Positions, most: int) -> Positions:
    """At most so many of the positions, picked at random but repeatably."""
    return positions.at(np.random.default_rng(0).permutation(len(positions.state))[:most])
