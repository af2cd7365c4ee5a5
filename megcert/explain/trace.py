"""A play step by step, with the energy at each. A step is an edge, a round of signals, or a step of a model."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from operator import add
from typing import Any, NamedTuple

import numpy as np

from arena import limits
from arena.claim import Amount, Question, under_cap
from arena.game import Game
from arena.integers import Vector
from arena.model import RUNNING, Modelled
from arena.play import Play, edges_of
from arena.prepared import Prepared, plain_of
from arena.units import question_of, user_vector
from certify.core.replay import levels_after
from megcert.explain.words import word_of
from megcert.models.steps import in_steps


class _Move(NamedTuple):
    edges: tuple[int, ...]
    memory: object
    letter: int | None = None
    row: int | None = None
    extras: tuple[Vector, ...] = ()
    error: Vector = ()


_Segment = tuple[Sequence[_Move], int]  # moves and their repeat count


@dataclass(frozen=True)
class Step:
    number: int
    state: int
    levels: tuple[Amount | None, ...]  # the levels on arriving, in the user's units; None after an endless refill
    in_cycle: bool
    edges: tuple[int, ...] = ()  # none on the last step, which shows where the play ends or repeats
    memory: object = None
    letter: int | None = None
    skipped_laps: int = 0  # repeats of the steps before, left out just above this one
    row: int | None = None  # the row that fires here, in a table of rules
    reading: tuple[Amount | None, ...] = ()  # under a sensor error, what the controller reads here


@dataclass(frozen=True)
class Trace:
    game: Game
    play: Play
    steps: list[Step]
    absolute: tuple[bool, ...]  # for each dimension, whether it has a credit; if not, energy counts from 0
    lap: tuple[Amount | None, ...] | None  # what the cycle gains; None in a dimension that it refills
    question: Question

    @property
    def cycle_start(self) -> int | None:
        return next((at for at, step in enumerate(self.steps) if step.in_cycle), None)

    @property
    def status(self) -> int:
        """What has become of a model's play by the last step."""
        return RUNNING if self.game.model is None else self.game.model.status_at(self.steps[-1].state)

    @property
    def is_trap(self) -> bool:
        """Whether the cycle shows every outcome of the fair coins on it."""
        game = self.game
        if not self.question.fair or self.play.reason != "parity" or game.coins is None or self.cycle_start is None:
            return False
        cycle = edges_of(self.play.walk.cycle)
        tossed = (game.coins & (game.degree > 1))[game.source] & np.isin(game.source, game.source[cycle])
        return bool(tossed.any() and np.isin(np.flatnonzero(tossed), cycle).all())

    def short(self, step: Step) -> list[bool]:
        """The dimensions that have run out."""
        return [fixed and (amount or 0) < 0 for fixed, amount in zip(self.absolute, step.levels, strict=True)]

    def over(self, step: Step) -> list[bool]:
        """The dimensions that have overflowed, where that loses."""
        caps = self.question.caps(len(step.levels))
        return [d in self.question.overflows and (level or 0) > (caps[d] or 0) for d, level in enumerate(step.levels)]


def traced(game: Prepared, play: Play, fold: bool = True) -> Trace:
    """A play as steps with their levels. Repeated laps are skipped if `fold`, or if the play is too long to list."""
    credit, spills = play.levels or game.credit, game.spills
    credit = tuple(need if have is None else have for have, need in zip(credit, play.credit or credit, strict=True))
    fold |= play.walk.length > limits.LISTED_STEPS
    energy, state, number, skipped = tuple(amount or 0 for amount in credit), play.start, 0, 0
    lap = (0,) * len(energy)
    steps: list[Step] = []
    refills = {d: set(edges.tolist()) for d, edges in game.refills.items()}
    endless: set[int] = set()  # the dimensions that a refill without a cap has raised so far

    def refilled(edges: Iterable[int]) -> set[int]:
        return {d for d, own in refills.items() if not own.isdisjoint(edges)}

    def told(energy: Vector, unknown: set[int]) -> tuple[Amount | None, ...]:
        return user_vector(game, (None if d in unknown else amount for d, amount in enumerate(energy)))

    def reading(error: Vector) -> tuple[Amount | None, ...]:
        if not game.claim.sensor_error or game.player[state] != 1:
            return ()
        return told(
            under_cap((max(0, sum(pair)) for pair in zip_longest(energy, error, fillvalue=0)), game.claim.cap), endless
        )

    for in_cycle, segments in enumerate(_segments(game, play, fold)):
        for moves, repeat in segments:
            weights, shown = [_weights(game, move) for move in moves], 1 if fold and repeat > 2 else repeat
            rows = [row for each in weights for row in each]
            if in_cycle:
                lap = tuple(total + repeat * sum(row[d] for row in rows) for d, total in enumerate(lap))
            for move, own in list(zip(moves, weights, strict=True)) * shown:
                facts = move.edges, move.memory, move.letter, skipped, move.row, reading(move.error)
                steps.append(Step(number, state, told(energy, endless), bool(in_cycle), *facts))
                endless |= {d for d in refilled(move.edges) if game.caps[d] is None}
                energy, state = levels_after(energy, own, spills), int(game.target[move.edges[-1]])
                number, skipped = number + 1, 0
            if skipped := repeat - shown:
                number, energy = number + skipped * len(moves), levels_after(energy, rows, spills, skipped)
    memory = next((step.memory for step in steps if step.in_cycle), play.last_memory)
    read = reading(play.last_error) if play.reason == "move" else ()
    steps.append(
        Step(number, state, told(energy, endless), bool(play.walk.cycle), (), memory, None, skipped, None, read)
    )
    absolute = tuple(amount is not None for amount in credit)
    gained = told(lap, refilled(edges_of(play.walk.cycle))) if play.walk.cycle else None
    trace = Trace(plain_of(game), play, steps, absolute, gained, question_of(game))
    return trace if game.model is None else _in_the_model(trace, game.model)


def _weights(game: Game, move: _Move) -> list[list[int]]:
    """What each of the move's edges adds."""
    pairs: Iterable[Any] = zip_longest(game.weight[list(move.edges)].tolist(), move.extras, fillvalue=())
    return [list(map(add, row, extra)) if extra else row for row, extra in pairs]


def _in_the_model(trace: Trace, model: Modelled) -> Trace:
    """The trace in the model's terms: it ends where the play is lost or done, and shows no helper state."""
    steps = [replace(step, state=int(model.home[step.state])) for step in trace.steps]
    lost = next((at for at, step in enumerate(steps) if model.status[step.state] != RUNNING), None)
    if lost is None:
        return replace(trace, steps=steps)
    steps = [*steps[:lost], replace(steps[lost], edges=())]
    return replace(trace, steps=[replace(step, in_cycle=False) for step in steps], lap=None)


def _segments(game: Game, play: Play, fold: bool) -> Iterator[list[_Segment]]:
    """The segments of the prefix, and then those of the cycle."""
    parts: list[list[_Segment]]
    word = word_of(game, play.start, play.walk)
    if word is not None:
        parts = [[([_Move(r.edges, r.memory, r.letter) for r in part], 1)] for part in (word.prefix, word.cycle)]
    else:
        parts = [
            [
                ([_Move(move.edges, move.memory, None, move.row, move.extras, move.error) for move in moves], repeat)
                for moves, repeat in part
            ]
            for part in in_steps(game, play.walk)
        ]
    for part in parts:
        pieces: list[_Segment] = []
        for moves, repeat in part:
            pieces += _repeats(moves) if fold and repeat == 1 else [(moves, repeat)]
        yield pieces


def _repeats(moves: Sequence[_Move]) -> Iterator[_Segment]:
    """Splits the moves where a loop is taken four times or more in a row."""
    following: dict[int, int] = {}
    last: dict[_Move, int] = {}
    for at, move in enumerate(moves):
        following[last.get(move, -1)], last[move] = at, at
    done = at = 0
    while at < len(moves):
        period, laps = following.get(at, at + 1) - at, 1
        while period <= 1000 and moves[at + laps * period : at + (laps + 1) * period] == moves[at : at + period]:
            laps += 1
        if laps < 4:
            at += 1
            continue
        if done < at:
            yield moves[done:at], 1
        yield moves[at : at + period], laps
        done = at = at + laps * period
    if done < len(moves):
        yield moves[done:], 1
