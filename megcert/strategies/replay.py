"""Judges a strategy along one saved play."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from arena import efforts, limits
from arena.errors import InputError, LimitReached
from arena.game import rounds_of
from arena.integers import Vector
from arena.prepared import Prepared
from arena.signals.diagrams import TRUE
from arena.signals.transducers import wired
from arena.units import scale_of
from certify.core.product import Product
from certify.core.signal_product import excuse
from certify.judge import Judgement, judge_product, with_definite_start
from megcert.models.asking import Saved
from megcert.strategies.kind import Kind
from megcert.strategies.unrolling import Link, Position, explored

# An edge's extra amounts and the sensor's errors, in the user's units.
Pick = tuple[tuple[Fraction, ...], tuple[Fraction, ...]]


@dataclass(frozen=True)
class SavedPlay:
    """The other player's part of a saved play: edges, or in a game over signals letters."""

    moves: Sequence[int]
    loop: int | None  # the position in `moves` at which the cycle starts
    claim: Saved
    start: int
    picks: Sequence[Pick]  # one for each edge, and a last one for the reading at the end

    def after(self, position: int) -> int:
        """The next position in `moves`. It is len(moves) once a play without a cycle has ended."""
        return position + 1 if position + 1 < len(self.moves) else len(self.moves) if self.loop is None else self.loop


def along(game: Prepared, strategy: Kind, script: SavedPlay) -> Judgement:
    """Judges the strategy against another player who repeats the saved play.

    Where the strategy leaves that play, the other player keeps to the choices that it made there.

    If the play then runs on through too many positions, as under a controller with counters, it is judged only up to
    the end of the saved play.
    """
    if game.rounds:
        return _along_word(game, strategy, script)
    game = with_definite_start(game, lambda: strategy.product(game))
    unrolling, over = strategy.unrolling(game), len(script.moves)
    habit = game.outgoing[1][game.outgoing[0][:-1]]
    habit[game.source[list(script.moves)]] = script.moves
    picks = [_in_game(game, edge, pick) for edge, pick in zip([*script.moves, None], script.picks, strict=True)]
    usual = dict(zip(script.moves, picks, strict=False))
    zeros = ((0,) * len(game.dimensions),) * 2
    trap: dict[int, set[tuple[int, tuple[Vector, Vector]]]] = defaultdict(set)  # what the cycle does at each state
    if game.fair_coins is not None and script.loop is not None:
        for edge, pick in list(zip(script.moves, picks, strict=False))[script.loop :]:
            trap[int(game.source[edge])].add((edge, pick))

    def planned(state: int, place: int) -> list[tuple[int, tuple[Vector, Vector]]]:
        """The edges and picks that the other player takes at this state and position of the saved play.

        Under fair chance the cycle is a trap, in which the coins fall freely and the opponent repeats its moves.
        """
        if place < over and not (trap and place >= (script.loop or 0)):
            return [(script.moves[place], picks[place])]
        ways = (
            sorted(trap[state])
            if state in trap
            else [(int(habit[state]), usual.get(habit[state], (zeros[0], picks[-1][1])))]
        )
        if game.fair_coins is not None and game.fair_coins[state]:
            ways += [(edge, zeros) for edge in game.edges_from(state) if edge not in dict(ways)]
        return ways

    def steps(key: tuple[int, Position, int], goes_on: bool) -> list[Link] | None:
        state, position, place = key
        if unrolling.is_over(position) or (place == over and not goes_on):
            return None
        found = []
        for edge, (extra, error) in planned(state, place):
            if not (moves := unrolling.allowed(position, error)):
                return []
            for move in (move for move in moves if move.edge == edge or game.player[state] == unrolling.player):
                pick = extra if move.edge == edge else zeros[0], error
                follows = move.edge == edge and place < over and not (trap and place >= (script.loop or 0))
                after = unrolling.after(position, move, pick[0])
                found.append(
                    Link(
                        move.edge,
                        (after.state, after, script.after(place) if follows else over),
                        row=move.row,
                        pick=pick,
                    )
                )
        return found

    def product(goes_on: bool, most: int) -> Product:
        roots, label = [(script.start, unrolling.root(script.start), 0)], lambda key: unrolling.shown_memory(key[1])
        return explored(game, unrolling.player, roots, partial(steps, goes_on=goes_on), label, most=over + most)

    try:
        return judge_product(product(True, efforts.POSITIONS_PAST_A_SCRIPT), game.claim)
    except LimitReached:
        return judge_product(product(False, limits.REPLAYED_STEPS), game.claim)


def _in_game(game: Prepared, edge: int | None, pick: Pick) -> tuple[Vector, Vector]:
    """A pick in the game's units. Raises `InputError` if the question does not allow it."""
    count = len(game.dimensions)
    spread = [0] * count if edge is None or game.spread is None else game.spread[edge].tolist()
    extra, error = (
        [amount * scale_of(game, d) for d, amount in enumerate(each[:count])] or [Fraction(0)] * count for each in pick
    )
    if len(extra) != count or any(
        each.denominator != 1 or not 0 <= each <= most for each, most in zip(extra, spread, strict=True)
    ):
        raise InputError("the play has an amount outside the game's range", "is it of another game?")
    if len(error) != count or any(
        each.denominator != 1 or abs(each) > most for each, most in zip(error, game.errors, strict=True)
    ):
        raise InputError(
            "the play has a reading beyond the sensor error", "leave out --sensor-error, to take the saved one"
        )
    return tuple(map(int, extra)), tuple(map(int, error))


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
