"""A winning controller on exact sets of levels, which takes the edges it is asked to while those make progress."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from heapq import heappop, heappush

from arena.integers import Vector
from arena.pieces import Pieces, meet, union, without
from arena.prepared import Prepared
from solver.exact import Arc, Block, ExactGame, Region, latest_first, region_of


class ObligingGame(ExactGame):
    """`asked` has the levels at which each edge of the controller is asked for.

    The controller's attractors grow by those edges alone. Only when one cannot, a single state is let off. That state
    is the last on the asked way, since the states before it may then keep their edges.
    """

    def __init__(self, game: Prepared, tops: Vector, ignored: Sequence[int], asked: Mapping[int, Pieces]) -> None:
        super().__init__(game, tops, ignored, everywhere=True)
        self._asked, self._is_strict = asked, False
        taken = [[arc for arc in arcs if asked.get(arc.edge, True) is not False] for arcs in self.arcs]
        self._on_the_way = latest_first(taken, range(len(taken)))

    def choices(self, state: int) -> list[tuple[Arc, Pieces]]:
        asked = [(arc, self._asked.get(arc.edge, True)) for arc in self.arcs[state] if self.player[state] == 1]
        return asked if self._is_strict else [*asked, *super().choices(state)]

    def attracted(self, player: int, inside: Region, goal: Region, failures: bool = False) -> list[Block]:
        if player == 2:
            return super().attracted(player, inside, goal, failures)
        reached: Region = defaultdict(bool)
        blocks, bordering = list[Block](), list[tuple[int, int]]()
        while goal:
            self._is_strict = True
            blocks += (found := super().attracted(1, inside, goal))
            self._is_strict = False
            for state, levels in [*goal.items(), *region_of(found).items()]:
                reached[state] = union(reached[state], levels)
                for source in self.sources[state] & inside.keys():
                    heappush(bordering, (self._on_the_way[source], source))
            found = []
            while bordering and not found:
                found = self._let_off(heappop(bordering)[1], inside, reached)
            blocks += found
            goal = region_of(found)
        return blocks

    def _let_off(self, state: int, inside: Region, reached: Region) -> list[Block]:
        """The levels at a state from which some edge of the controller leads to those that are reached."""
        blocks, left = [], inside.get(state, False)
        for edge, levels in self.forced(1, state, inside, reached, False) if left is not False else ():
            if (part := meet(left, levels)) is not False:
                blocks.append(Block(state, part, edge))
                left = without(left, part)
        return blocks
