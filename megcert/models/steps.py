"""A play of a model's game in steps of the model, each with the one or two edges that make it up."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from arena.game import Game
from arena.integers import Vector
from arena.machine import Memory
from arena.play import Stretch, Walk


class ModelStep(NamedTuple):
    edges: tuple[int, ...]
    memory: Memory | None = None  # before the first edge
    row: int | None = None  # the row that chose the step, in a table of rules
    extras: tuple[Vector, ...] = ()  # for each edge, as in `Stretch`
    error: Vector = ()  # the sensor's error in the reading at the first edge


Segment = tuple[list[ModelStep], int]  # moves and their repeat count


def in_steps(game: Game, walk: Walk) -> tuple[list[Segment], list[Segment]]:
    """The prefix and the cycle of the same play, where no part begins at a helper state, and repeats stay folded."""
    prefix, cycle = (
        [segment for stretch in part for segment in _aligned(game, stretch)] for part in (walk.prefix, walk.cycle)
    )
    if cycle and _is_outcome(game, cycle[0][0][0]):
        (first, *rest), _ = cycle[0]  # taken once, since it is not aligned
        prefix.append(([first], 1))
        cycle = [(rest, 1), *cycle[1:], ([first], 1)]
    return _grouped(game, prefix), _grouped(game, cycle)


def _is_outcome(game: Game, move: ModelStep) -> bool:
    return game.model is not None and bool(game.source[move.edges[0]] >= game.model.proper)


def _aligned(game: Game, stretch: Stretch) -> Iterator[Segment]:
    """The stretch as segments with a move for each edge, such that whatever is repeated begins at a proper state."""
    columns = zip_longest(stretch.edges, stretch.memory, stretch.rows, stretch.extras, stretch.errors)
    moves = [
        ModelStep((edge,), memory, row, (extra or (),), error or ()) for edge, memory, row, extra, error in columns
    ]
    if stretch.repeat == 1 or not _is_outcome(game, moves[0]):
        yield moves, stretch.repeat
    else:
        yield moves[:1], 1
        yield [*moves[1:], moves[0]], stretch.repeat - 1
        yield moves[1:], 1


def _grouped(game: Game, segments: Sequence[Segment]) -> list[Segment]:
    """Joins each outcome to the action before it."""
    grouped: list[Segment] = []
    for moves, repeat in segments:
        if moves and (repeat > 1 or not grouped or grouped[-1][1] > 1):
            grouped.append(([], repeat))
        for move in moves:
            steps = grouped[-1][0]
            if steps and _is_outcome(game, move):
                steps[-1] = steps[-1]._replace(
                    edges=steps[-1].edges + move.edges, extras=steps[-1].extras + move.extras
                )
            else:
                steps.append(move)
    return grouped
