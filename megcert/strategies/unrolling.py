"""How a strategy moves. Each kind defines that once, and running, sampling, replaying and listing derive from it."""

import random
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from operator import add
from typing import Any, NamedTuple

import numpy as np

from arena import limits
from arena.claim import Credit, under_cap
from arena.errors import InputError, LimitReached
from arena.integers import Vector, exact
from arena.machine import Machine, Memory, from_graph
from arena.numbering import Numbering
from arena.play import Play, Stretch, Walk
from arena.prepared import Prepared
from certify.core.product import Product, legal, outcomes_of
from certify.core.refills import outlasting

_SAMPLE_STEPS = 200
_ASTRAY = object()  # the memory after the other player has taken an edge that the strategy does not answer


class Move(NamedTuple):
    """One edge that a strategy allows."""

    edge: int
    memory: Hashable  # the strategy's memory after the edge
    chance: Fraction = Fraction(1)  # in proportion to those of the other moves, when one of them is picked
    row: int | None = None  # the row that allows the move, in a table of rules


class Position(NamedTuple):
    state: int
    memory: Any
    levels: Vector = ()  # the levels of the dimensions that the strategy reads


@dataclass(frozen=True)
class Unrolling:
    """How a strategy moves in one game. `moves` gives every edge that it allows from a position of either player."""

    game: Prepared
    player: int
    memory: Hashable  # the initial memory
    moves: Callable[[Position], Sequence[Move]]
    label: Callable[[Any], Memory | None] = str  # a memory as the user is shown it
    reads: Vector = ()  # the dimensions whose levels the moves depend on; each has a cap

    def root(self, state: int | None = None, levels: Credit | None = None) -> Position:
        """The position at which a play starts: by default the initial state, with the least credit."""
        first = tuple((levels or self.game.credit)[d] or 0 for d in self.reads)
        return Position(self.game.initial if state is None else state, self.memory, first)

    @property
    def is_uncertain(self) -> bool:
        """Whether the edges of a play leave open what the strategy reads."""
        game, reads, highest = self.game, list(self.reads), self.game.claim.highest_credit(len(self.game.dimensions))
        varies = any(game.errors[d] or game.credit[d] != highest[d] for d in reads)
        return varies or (game.spread is not None and bool(game.spread[:, reads].any()))

    def allowed(self, position: Position, error: Vector = ()) -> list[Move]:
        """The moves from a position, when the levels are read with this error.

        The other player keeps every edge, whether or not the strategy has an answer to it.
        """
        if any(error):
            readings = (max(0, level + error[d]) for d, level in zip(self.reads, position.levels, strict=True))
            position = position._replace(levels=under_cap(readings, tuple(self.game.caps[d] for d in self.reads)))
        moves = [] if position.memory is _ASTRAY else list(self.moves(position))
        if self.game.player[position.state] != self.player:
            answered = {move.edge for move in moves}
            moves += [Move(edge, _ASTRAY) for edge in self.game.edges_from(position.state) if edge not in answered]
        return moves

    def after(self, position: Position, move: Move, extra: Vector = ()) -> Position:
        """The position after a move. `extra` is how far above the low end of its range each amount lies."""
        game = self.game
        amounts = (int(game.weight[move.edge, d]) + (extra[d] if extra else 0) for d in self.reads)
        kept = under_cap(map(add, position.levels, amounts), tuple(game.spills[d] for d in self.reads))
        return Position(int(game.target[move.edge]), move.memory, kept)

    def is_over(self, position: Position) -> bool:
        """Whether a level that the strategy reads has run out or overflowed."""
        return any(
            not 0 <= level <= (self.game.caps[d] or 0) for d, level in zip(self.reads, position.levels, strict=True)
        )

    def shown_memory(self, position: Position) -> Memory | None:
        return None if position.memory is _ASTRAY else self.label(position.memory)

    def product(self, most: int = limits.UNROLLED_NODES) -> Product:
        """The product of all positions that plays reach. A play ends once a level that the strategy reads has
        run out.
        """
        if self.is_uncertain:
            cause = "under ranges or a sensor error, the plays of a controller that reads levels cannot be listed"
            raise InputError(cause, "`check --report` shows one of them, and the levels that all of them reach")

        def steps(position: Position) -> list[Link] | None:
            if self.is_over(position):
                return None
            return [Link(move.edge, self.after(position, move), row=move.row) for move in self.allowed(position)]

        return explored(
            self.game, self.player, list(map(self.root, self.game.starts.tolist())), steps, self.shown_memory, most=most
        )

    def machine(self, most: int) -> Machine | None:
        """The strategy as a machine with a memory state for each position.

        It is None if there are more than `most` positions, or if the strategy reads levels or leaves a choice free.
        """
        try:
            product = self.product(most)
        except LimitReached:
            return None
        own = self.game.player[product.state] == self.player
        if self.reads or np.any(own & (np.bincount(product.tail, minlength=product.size) > 1)):
            return None
        return from_graph(self.game, self.player, product.state, product.tail, product.edge, product.head)

    def sample(self, seed: int = 0) -> Play:
        """A random play, until it repeats or is long enough to show."""
        draw, position = random.Random(seed), self.root()
        visits, taken = dict[Position, int](), list[Taken]()
        while position not in visits and len(taken) < _SAMPLE_STEPS and (moves := self.allowed(position)):
            visits[position] = len(taken)
            move = draw.choice(moves)
            taken.append(Taken(move.edge, self.shown_memory(position), None, move.row))
            position = self.after(position, move)
        split = visits.get(position, len(taken))
        walk = Walk(stretch_of(taken[:split]), stretch_of(taken[split:]))
        return Play("", self.game.initial, walk, last_memory=self.shown_memory(position))


class Taken(NamedTuple):
    """An edge of a play, with what a `Stretch` records of it."""

    edge: int
    memory: Memory | None  # before the edge
    letter: int | None
    row: int | None
    extra: Vector = ()
    error: Vector = ()


def stretch_of(taken: Sequence[Taken]) -> tuple[Stretch, ...]:
    if not taken:
        return ()
    edges, memories, letters, rows, *picks = zip(*taken, strict=True)
    extras, errors = (each if any(map(any, each)) else () for each in picks)
    return (Stretch(edges, 1, memories, letters if set(letters) != {None} else (), rows, extras, errors),)


class Link(NamedTuple):
    edge: int
    key: Any  # the key of the node that the edge leads to
    letter: int | None = None
    row: int | None = None
    pick: tuple[Vector, Vector] | None = None  # in a replay, the extra amounts and the sensor's errors


def explored(
    game: Prepared,
    player: int,
    roots: Sequence[Any],
    steps: Callable[[Any], Iterable[Link] | None],
    label: Callable[[Any], Any],
    excused: Callable[[Any], str] = lambda _: "",
    most: int = limits.PRODUCT_NODES,
) -> Product:
    """The product of all nodes that the steps reach. A node's key begins with its state.

    Where `steps` gives None, the play is over: the node gets a loop that weighs nothing and that the player wins.
    """
    number, ended = Numbering(*roots, most=most, whole="listing the strategy's plays"), []
    links: list[tuple[int, int, Link]] = []
    for tail, key in enumerate(number.met):
        if (leaving := steps(key)) is None:
            ended.append(tail)
            leaving = [Link(game.edges_from(key[0])[0], key)]
        links += [(tail, number[step.key], step) for step in leaving]
    tails, heads, edges = np.array([(t, h, step.edge) for t, h, step in links], dtype=np.int64).reshape(-1, 3).T.copy()
    states, moving = np.array([key[0] for key in number]), set(tails.tolist())
    priority, endless = game.priority[states], game.endless(edges)
    picks, weight = [step.pick for _, _, step in links], game.weight[edges]
    spread, outcome = None if game.spread is None else game.spread[edges], outcomes_of(game, edges)
    if any(picks):
        picks = [pick or ((0,) * len(game.dimensions),) * 2 for pick in picks]
        weight, spread = weight + exact([pick[0] for pick in picks if pick]).reshape(weight.shape), None
    if outcome is not None:  # where a script fixes the outcome, no coin is tossed
        answered = np.bincount(np.unique(tails * len(game.source) + edges) // len(game.source), minlength=len(number))
        outcome = np.where((answered == game.degree[states])[tails], outcome, -1)
    weight = outlasting(weight, endless, len(number))
    if spread is not None:
        spread[np.isin(tails, ended)] = 0
    priority[ended], weight[np.isin(tails, ended)] = player - 1, 0
    return Product(
        *(priority, np.arange(len(roots)), tails, heads, weight, player, states),
        memory=np.arange(len(number)),
        labels=list(map(label, number)),
        edge=edges,
        wellformed=(legal(tails, len(number)),),
        letters=[step.letter for _, _, step in links],
        excuses=["" if at in moving else excused(key) for at, key in enumerate(number)],
        rows=[step.row for _, _, step in links],
        picks=[pick for pick in picks if pick],
        endless=endless,
        outcome=outcome,
        spread=spread,
    )
