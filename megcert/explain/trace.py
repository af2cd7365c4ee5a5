"""A play step by step, with the energy at each. A step is an edge, a round of signals, or a step of a model."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from arena import limits
from arena.claim import Amount, Credit, Question, under_cap
from arena.game import Game
from arena.integers import Vector
from arena.model import Modelled
from arena.play import Play, edges_of
from arena.prepared import Prepared, plain_of
from arena.units import question_of, user_vector
from megcert.explain.words import word_of
from megcert.models.steps import in_steps

_Move = tuple[tuple[int, ...], object, int | None, int | None]  # edges, memory, letter, row
_Segment = tuple[Sequence[_Move], int]  # moves and their repeat count


@dataclass(frozen=True)
class Step:
    number: int
    state: int
    levels: tuple[Amount | None, ...]  # on arriving, in the user's units; None after a refill that no cap stops
    in_cycle: bool
    edges: tuple[int, ...] = ()  # none on the last step, which shows where the play ends or repeats
    memory: object = None
    letter: int | None = None
    skipped_laps: int = 0  # repeats of the steps before, left out just above this one
    row: int | None = None  # of a table of rules, that fires here


@dataclass(frozen=True)
class Trace:
    game: Game
    play: Play
    steps: list[Step]
    absolute: tuple[bool, ...]  # where the credit is arbitrary, energy is counted from 0 and may go below
    lap: tuple[Amount | None, ...] | None  # what the cycle gains; None in a dimension that it refills
    question: Question

    @property
    def cycle_start(self) -> int | None:
        return next((at for at, step in enumerate(self.steps) if step.in_cycle), None)

    @property
    def avoided(self) -> bool:
        """Whether it ends at a state of a model where the goals are lost for good."""
        return self.game.model is not None and bool(self.game.model.avoided[self.steps[-1].state])

    def short(self, step: Step) -> list[bool]:
        """The dimensions that have run out."""
        return [fixed and (amount or 0) < 0 for fixed, amount in zip(self.absolute, step.levels, strict=True)]


def traced(game: Prepared, play: Play, fold: bool = True) -> Trace:
    """Repeated laps are skipped if `fold`, or if the play is too long to list."""
    weight, credit, claim = game.weight, game.credit, game.claim
    credit = tuple(need if have is None else have for have, need in zip(credit, play.credit or credit, strict=True))
    fold |= play.walk.length > limits.LISTED_STEPS

    def after(energy: Vector, edges: Sequence[int], cap: Credit | None = claim.cap) -> Vector:
        for row in weight[list(edges)].tolist():
            energy = under_cap((e + w for e, w in zip(energy, row, strict=True)), cap)
        return energy

    energy, state, number, skipped = tuple(amount or 0 for amount in credit), play.start, 0, 0
    zeros = lap = (0,) * len(energy)
    steps: list[Step] = []
    refills = {d: set(edges.tolist()) for d, edges in game.refills.items()}
    endless: set[int] = set()  # the dimensions that a refill without a cap has raised so far

    def refilled(edges: Iterable[int]) -> set[int]:
        return {d for d, own in refills.items() if not own.isdisjoint(edges)}

    def told(energy: Vector, unknown: set[int]) -> tuple[Amount | None, ...]:
        return user_vector(game, (None if d in unknown else amount for d, amount in enumerate(energy)))

    for in_cycle, segments in enumerate(_segments(game, play, fold)):
        for moves, repeat in segments:
            edges = [edge for move in moves for edge in move[0]]
            gain, shown = after(zeros, edges, None), 1 if fold and repeat > 2 else repeat
            if in_cycle:
                lap = tuple(total + repeat * g for total, g in zip(lap, gain, strict=True))
            for taken, held, letter, row in [*moves] * shown:
                steps.append(
                    Step(number, state, told(energy, endless), bool(in_cycle), taken, held, letter, skipped, row)
                )
                endless |= {d for d in refilled(taken) if game.caps[d] is None}
                energy, state, number, skipped = after(energy, taken), int(game.target[taken[-1]]), number + 1, 0
            if skipped := repeat - shown:
                number += skipped * len(moves)
                energy = tuple(e + skipped * g for e, g in zip(energy, gain, strict=True))
                if claim.cap:  # a lap from a full store ends highest
                    ends = zip(after(tuple(cap or 0 for cap in claim.cap), edges), gain, claim.cap, strict=True)
                    tops = tuple(None if cap is None else end + min(0, (skipped - 1) * g) for end, g, cap in ends)
                    energy = under_cap(energy, tops)
    memory = next((step.memory for step in steps if step.in_cycle), play.last_memory)
    steps.append(Step(number, state, told(energy, endless), bool(play.walk.cycle), (), memory, None, skipped))
    absolute = tuple(amount is not None for amount in credit)
    gained = told(lap, refilled(edges_of(play.walk.cycle))) if play.walk.cycle else None
    trace = Trace(plain_of(game), play, steps, absolute, gained, question_of(game))
    return trace if game.model is None else _in_the_model(trace, game.model)


def _in_the_model(trace: Trace, model: Modelled) -> Trace:
    """The play ends where it is lost, and shows no helper state even if it stops at one."""
    steps = [replace(step, state=int(model.home[step.state])) for step in trace.steps]
    lost = next((at for at, step in enumerate(steps) if model.avoided[step.state]), None)
    if lost is None:
        return replace(trace, steps=steps)
    steps = [*steps[:lost], replace(steps[lost], edges=())]
    return replace(trace, steps=[replace(step, in_cycle=False) for step in steps], lap=None)


def _segments(game: Game, play: Play, fold: bool) -> Iterator[list[_Segment]]:
    """Those of the prefix, then those of the cycle."""
    parts: list[list[_Segment]]
    word = word_of(game, play.start, play.walk)
    if word is not None:
        parts = [[([(r.edges, r.memory, r.letter, None) for r in part], 1)] for part in (word.prefix, word.cycle)]
    else:
        parts = [
            [([(move.edges, move.memory, None, move.row) for move in moves], repeat) for moves, repeat in part]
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
