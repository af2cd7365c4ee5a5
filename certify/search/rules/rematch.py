"""Tries the opponent's picks from one lost play against another candidate, which costs far less than a check."""

from operator import add

from arena.claim import under_cap
from arena.integers import Vector
from arena.play import Play, Walk, each_step
from arena.prepared import Prepared
from certify.core.exclusion import Cases, first_levels, reading
from certify.search.rules.plays import Pick, stretch_of

_Time = tuple[int, int]  # the number of the controller's moves so far, and of the edges since the last of them


class Opponent:
    """The picks of a play by their time. After the play's end, it repeats what it last picked at each state."""

    def __init__(self, cases: Cases, game: Prepared, play: Play) -> None:
        self._player, self._play, self._none = cases.player, play, (0,) * len(game.dimensions)
        self._at_time: dict[_Time, Pick] = {}  # with the edge's position among those of its state, in place of the edge
        self._at_state: dict[int, Pick] = {}
        time = 0, 0
        for stretch, at in each_step(play.walk.prefix):
            state = cases.source[edge := stretch.edges[at]]
            time = self._next(time, state)
            extra, error = (picks[at] if picks else self._none for picks in (stretch.extras, stretch.errors))
            self._at_time[time] = self._at_state[state] = list(game.edges_from(state)).index(edge), extra, error

    def _next(self, time: _Time, state: int) -> _Time:
        return (time[0] + 1, 0) if self._player[state] == 1 else (time[0], time[1] + 1)

    def beating(self, cases: Cases, game: Prepared, values: Vector) -> Play | None:
        """A play on which this candidate runs out, overflows or has no move, if these picks lead to one."""
        caps, spills, errors = game.caps, game.spills, game.errors
        floors = [d for d, credit in enumerate(game.credit) if credit is not None]
        state, memory, time, picks = self._play.start, 0, (0, 0), list[Pick]()
        levels, overflows = first_levels(game, self._play), game.claim.overflows

        def ended(reason: str, dimension: int | None = None, error: Vector = ()) -> Play:
            walk = Walk(stretch_of(picks))
            return Play(reason, self._play.start, walk, dimension, levels=self._play.levels, last_error=error)

        for _ in range(2 * len(self._at_time) + 2):
            time = self._next(time, state)
            position, extra, error = self._at_time.get(time) or self._at_state.get(state, (0, self._none, self._none))
            if any(error):
                error = tuple(max(-most, min(off, most)) for off, most in zip(error, errors, strict=True))
            if cases.player[state] == 1:
                point = reading(levels, error, caps) + values
                if (move := cases.moves(state * cases.rules.size + memory, point, point).pop()) is None:
                    return ended("move", error=error)
                edge, memory = move
            else:
                edges = game.edges_from(state)
                edge = int(edges[min(position, len(edges) - 1)])
            weight = game.weight[edge].tolist()
            if game.spread is not None and any(extra):
                extra = tuple(map(min, extra, game.spread[edge].tolist()))
                weight = map(add, weight, extra)
            picks.append((edge, extra, error))
            state, levels = cases.target[edge], under_cap(map(add, levels, weight), spills)
            for d in floors:
                if levels[d] < 0 or (d in overflows and levels[d] > (caps[d] or 0)):
                    return ended("energy" if levels[d] < 0 else "overflow", d)
        return None
