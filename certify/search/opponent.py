"""Z3 searches the opponent's memoryless choices, learning from each play that beats one."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
import z3

from arena.claim import Claim
from arena.game import Game
from arena.integers import Array, Vector
from arena.machine import Machine, memoryless
from arena.play import edges_of
from arena.prepared import Prepared
from certify.core.product import Product
from certify.core.prover import context
from certify.search.cone import satisfiable
from certify.search.frequencies import OnePlayerGame
from certify.search.lassos import loses
from certify.search.paths import Digraph
from certify.search.reach import reachable_product


class Choices:
    """The opponent's choices as Z3's Booleans, one for each edge.

    A lesson is a clause that rules some choices out. A state gets its Booleans when a lesson first mentions it.
    """

    def __init__(self, game: Game) -> None:
        self.game, self.solver = game, z3.SimpleSolver(ctx=context())
        self.taken: dict[int, z3.BoolRef] = {}
        self.preferred = game.outgoing[1][game.outgoing[0][:-1]]
        self._open = set(game.choices(2).tolist())

    def avoids(self, edges: Iterable[int]) -> list[z3.BoolRef]:
        """Literals of which one holds when the opponent does not allow all of these edges."""
        own = sorted({edge for edge in edges if self.game.source[edge] in self._open})
        for edge in own:
            if edge not in self.taken:
                options = {e: z3.Bool(f"edge{e}", context()) for e in self.game.edges_from(self.game.source[edge])}
                self.taken |= options
                self.solver.add(z3.Or(*options.values()))
        return [z3.Not(self.taken[edge]) for edge in own]

    def learn(self, literals: Sequence[z3.BoolRef]) -> None:
        self.solver.add(z3.Or(*literals) if literals else z3.BoolVal(False, context()))

    def propose(self) -> Array | None:
        """An edge for each state that respects every lesson and departs little from `preferred`."""
        wishes = {taken.get_id(): taken for e, taken in self.taken.items() if self.preferred[self.game.source[e]] == e}
        while not satisfiable(self.solver, *wishes.values()):
            if not len(core := self.solver.unsat_core()):
                return None
            del wishes[core[0].get_id()]
        model, choice = self.solver.model(), self.preferred.copy()
        allowed = {edge for edge, taken in self.taken.items() if z3.is_true(model[taken])}
        for edge in sorted(allowed):
            if choice[self.game.source[edge]] not in allowed:
                choice[self.game.source[edge]] = edge
        return choice


class OpponentSearch:
    """A complete search for a memoryless opponent who beats every controller, whatever the credit."""

    def __init__(self, game: Prepared) -> None:
        self.game, self.choices = game, Choices(game)
        self._reached: dict[int, z3.BoolRef] = {game.initial: z3.BoolVal(True, context())}
        self._linked: set[int] = set()

    def beats_all(self, choice: Array, hints: Sequence[Vector] = (), learn: bool = True) -> bool:
        """Whether these choices beat every controller.

        If not, and with `learn`, each good walk against them is ruled out wherever the opponent lets the play reach it.
        """
        product = reachable_product(self.game, memoryless(self.game, 2, choice))
        walks = list(islice(OnePlayerGame(product, hints).good_walks(), 8 if learn else 1))
        if not learn:
            return not walks
        tree = Digraph.of(product).tree(product.roots)
        for cycle in walks:
            entry = product.tail[cycle[0].edges[0]]
            for edge in product.edge[tree.path_to(entry)].tolist():
                if edge not in self._linked:
                    self._linked.add(edge)
                    ends = z3.Not(self._reaches(self.game.source[edge])), self._reaches(self.game.target[edge])
                    self.choices.learn([*ends, *self.choices.avoids([edge])])
            edges = product.edge[edges_of(cycle)].tolist()
            self.choices.learn([z3.Not(self._reaches(product.state[entry])), *self.choices.avoids(edges)])
        return not walks

    def _reaches(self, state: int) -> z3.BoolRef:
        return self._reached.setdefault(int(state), z3.Bool(f"reach{state}", context()))

    def attempts(self, hints: Sequence[Vector] = ()) -> Iterator[Machine | None]:
        """Yields None for each failed candidate, then the opponent. Ends without one if there is none."""
        while (choice := self.choices.propose()) is not None:
            if self.beats_all(choice, hints):
                yield memoryless(self.game, 2, choice, hints)
                return
            yield None


def memoryless_foe(game: Game, product: Product, claim: Claim, suspects: Sequence[int]) -> Array | None:
    """The choices of a memoryless opponent against whom this controller fails, if there is one.

    The search begins with `suspects`, the game edges of a play on which the controller does fail.
    """
    choices = Choices(game)
    choices.preferred[game.source[list(suspects)]] = suspects
    while (choice := choices.propose()) is not None:
        left = against(game, product, choice)
        if loses(left, claim):
            return choice
        choices.learn(choices.avoids(left.edge.tolist()))
    return None


def against(game: Game, product: Product, choice: Array) -> Product:
    """What is left of a product when the opponent keeps to its choices."""
    state = product.state[product.tail]
    return restricted(product, np.flatnonzero((game.player[state] == 1) | (choice[state] == product.edge)))


def restricted(product: Product, kept: Array) -> Product:
    """The part of a product that plays reach over these of its edges."""
    reached = Digraph.of(product, kept).tree(product.roots).reached
    kept, number = kept[reached[product.tail[kept]]], np.cumsum(reached) - 1
    return replace(
        product,
        **{name: getattr(product, name)[reached] for name in ("priority", "state", "memory")},
        **{name: getattr(product, name)[kept] for name in ("weight", "edge")},
        tail=number[product.tail[kept]],
        head=number[product.head[kept]],
        roots=number[product.roots],
        endless=product.endless_on(kept),
        chance=None,
        letters=(),
        excuses=(),
        rows=(),
        picks=(),
        outcome=None if product.outcome is None else product.outcome[kept],
        spread=None if product.spread is None else product.spread[kept],
    )
