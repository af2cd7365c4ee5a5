"""Judges a strategy along one saved play."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from arena import efforts, limits
from arena.errors import LimitReached
from arena.game import rounds_of
from arena.prepared import Prepared
from arena.signals.diagrams import TRUE
from arena.signals.transducers import wired
from certify.core.product import Product
from certify.core.signal_product import excuse
from certify.judge import Judgement, judge_product
from megcert.models.asking import Saved
from megcert.strategies.kind import Kind
from megcert.strategies.unrolling import Link, Position, explored


@dataclass(frozen=True)
class SavedPlay:
    """The other player's part of a saved play: edges, or in a game over signals letters."""

    moves: Sequence[int]
    loop: int | None  # where the cycle starts
    claim: Saved

    def after(self, position: int) -> int:
        """The position len(moves) is for when the script has run out."""
        return position + 1 if position + 1 < len(self.moves) else len(self.moves) if self.loop is None else self.loop


def along(game: Prepared, strategy: Kind, script: SavedPlay) -> Judgement:
    """The other player repeats the saved play, and keeps to its choices where the strategy leaves that play.

    If the play then runs on through too many positions, as under a controller with counters, it is judged to the end
    of the script.
    """
    if game.rounds:
        return _along_word(game, strategy, script)
    unrolling, over = strategy.unrolling(game), len(script.moves)
    habit = game.outgoing[1][game.outgoing[0][:-1]]
    habit[game.source[list(script.moves)]] = script.moves

    def steps(key: tuple[int, Position, int], goes_on: bool) -> list[Link] | None:
        state, position, place = key
        if min(position.levels, default=0) < 0 or (place == over and not goes_on):
            return None
        planned, found = script.moves[place] if place < over else habit[state], []
        for move in unrolling.allowed(position):
            if move.edge == planned or game.player[state] == unrolling.player:
                after = unrolling.after(position, move)
                then = script.after(place) if move.edge == planned and place < over else over
                found.append(Link(move.edge, (after.state, after, then), row=move.row))
        return found

    def product(goes_on: bool, most: int) -> Product:
        roots, label = [(game.initial, unrolling.root, 0)], lambda key: unrolling.shown_memory(key[1])
        return explored(game, unrolling.player, roots, partial(steps, goes_on=goes_on), label, most=over + most)

    try:
        return judge_product(product(True, efforts.POSITIONS_PAST_A_SCRIPT), game.claim)
    except LimitReached:
        return judge_product(product(False, limits.REPLAYED_STEPS), game.claim)


def _along_word(game: Prepared, strategy: Kind, script: SavedPlay) -> Judgement:
    transducer = strategy.transducer(game)
    wiring, rounds = wired(game, transducer), rounds_of(game)
    diagrams, others = wiring.diagrams, rounds.signals.mask(rounds.signals.set_by(3 - wiring.player))

    def steps(key: tuple[Any, ...]) -> Iterable[Link]:
        state, memory, position, *rest = key
        if rest:  # in mid-round: what is left of it, its letter, and the next memory
            edges, letter, then = rest
            target = int(game.target[edges[0]])
            yield Link(
                edges[0],
                (target, memory, position, edges[1:], letter, then)
                if edges[1:]
                else (target, then, script.after(position)),
                letter,
            )
        elif not excuse(wiring, memory):
            fixed = diagrams.cube(others, script.moves[min(position, len(script.moves) - 1)]) if script.moves else TRUE
            for letters, then in wiring.transitions(memory):
                for letter in diagrams.witnesses(rounds.edges(state, diagrams.within(letters, fixed))).values():
                    yield from steps((state, memory, position, tuple(rounds.path(state, letter)), letter, then))

    roots = [(game.initial, memory, 0) for memory in transducer.initial]
    product = explored(
        game, wiring.player, roots, steps, lambda key: transducer.label(key[1]), lambda key: excuse(wiring, key[1])
    )
    return judge_product(product, game.claim)
