"""Fits a written table to a game: names become indices, and conditions become boxes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from arena import limits
from arena.claim import Credit
from arena.errors import InputError, located, shown
from arena.game import Game
from arena.integers import Array, Vector, spans
from arena.rules import AtLeast, Rules
from arena.units import scale_of
from megcert.models.expressions.boxes import Boxes
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.cases import CaseArrays, needs_cap, rules_of, too_many_cases, whole_boxes
from megcert.strategies.rules.columns import with_columns
from megcert.strategies.rules.evaluation import Evaluation, Mistaken, Range, StateColumns
from megcert.strategies.rules.shapes import Shape, shapes
from megcert.strategies.rules.table import Table
from megcert.strategies.rules.targets import ANY, Targets
from megcert.strategies.rules.vocabulary import LETTER_CASE, Meaning, Vocabulary

# 1.180, which is how much of Europe writes 1180.
_THOUSANDS = re.compile(r"(?<![\w.])[1-9][0-9]{0,2}\.[0-9]{3}(?![\w.])")


class _Batch(NamedTuple):
    """Some cases of one shape, with an entry for each."""

    rows: Array  # indices into the table
    moves: Array  # as in `CaseArrays`
    levels: Sequence[int]  # the dimension, or the axis of a hole, of each unknown of the boxes
    boxes: Boxes
    inequalities: Sequence[Sequence[AtLeast]]  # by the numbers in `boxes.linear`


class Binding:
    """A table fitted to one game.

    `assumed` collects the conventions that this needed, and `notes` has the titles of the columns that are ignored.
    """

    def __init__(self, game: Game, table: Table, actions: Actions | None = None) -> None:
        self.game, self._actions, self._vocabulary = game, actions or Actions(game), Vocabulary(game)
        self.table, self.notes = with_columns(game, table)
        self._columns, self._memories = StateColumns(self._vocabulary), self.table.memories
        self.assumed = self._vocabulary.assumed

    @cached_property
    def _shapes(self) -> list[Shape]:
        return list(shapes(self.table.rules, self._vocabulary))

    def tested(self) -> set[int]:
        """The dimensions that the conditions mention."""
        return {d for shape in self._shapes for d in self._levels(shape)}

    def rules(self, caps: Credit, holes: Mapping[str, Range] | None = None) -> Rules:
        """With `holes`, which has the range of each by its name, the holes are further axes after the dimensions."""
        if holes is None:
            self._refuse_holes()
        targets, batches, size = Targets(self.table, self._actions), list[_Batch](), 0
        for shape in self._shapes:
            for batch in self._batches(shape, targets, caps, holes or {}, limits.RULE_CASES - size):
                batches.append(batch)
                size += len(batch.rows)
        if targets.ignored_case:
            self.assumed[LETTER_CASE] = None
        if doubtful := min((found for shape in self._shapes for found in self._grouped(shape)), default=None):
            self.assumed[f"{doubtful[1]} in the table is a decimal, and not {doubtful[1].replace('.', '')}"] = None
        if len(self._memories) > 1 and self.table.initial_memory is None:
            first = self._memories[0]
            self.assumed[f'the memory starts as {shown(first)}; a line "# initial memory: NAME" chooses another'] = None
        tested = tuple(sorted({d for batch in batches for d in batch.levels}))
        tops = (*caps, *(each.high for each in (holes or {}).values()))
        return rules_of(self.game, tops, tested, _in_order(batches, tops, tested), self._memories)

    def _levels(self, shape: Shape) -> list[int]:
        return [self._vocabulary.levels[name] for name in shape.condition.named("level")]

    def _place(self, row: int) -> str:
        return f"row {self.table.rules[row].number}"

    def _refuse_holes(self) -> None:
        if rows := [shape.rows[0] for shape in self._shapes if shape.condition.named("hole")]:
            fix = "write a number in its place, or let `megcert tune` find one"
            raise InputError("the condition has a hole, ?", fix, self._place(min(rows)))

    def _grouped(self, shape: Shape) -> Iterator[tuple[int, str]]:
        """The rows with a number such as 1.180, unless they test only levels that really have three decimals."""
        levels = self._levels(shape)
        if len(levels) < len(shape.condition.names) or any(scale_of(self.game, d) % 1000 for d in levels):
            whens = ((row, self.table.rules[row].when) for row in shape.rows)
            yield from ((row, found[0]) for row, when in whens if "." in when and (found := _THOUSANDS.search(when)))

    def _batches(
        self, shape: Shape, targets: Targets, caps: Credit, holes: Mapping[str, Range], room: int
    ) -> Iterator[_Batch]:
        """The cases of the rows of one shape, in batches. `room` is how many more cases the limit allows."""
        levels, own, size = self._levels(shape), np.array(shape.rows), max(1, len(self._memories))
        with located(place=self._place(own[0])):
            unknowns = {Meaning("level", self.game.dimensions[d]): self._range(d, caps) for d in levels}
            for name in shape.condition.named("hole"):
                unknowns[Meaning("hole", name)] = holes[name]
                levels.append(len(caps) + list(holes).index(name))
            evaluation = Evaluation(shape, self._columns, unknowns)
        if evaluation.rounds:
            self.assumed["an irrational power or logarithm in the table's conditions is rounded to a double"] = None
        for positions, states in targets.points(own):
            try:
                with located(place=self._place(own[positions[0]])):
                    boxes, inequalities = evaluation.boxes(positions, states)
            except Mistaken as found:
                raise self._mistake(found, own[positions[found.point]], int(states[found.point])) from None
            rows, states = own[positions[boxes.point]], states[boxes.point]
            edges, memory = targets.edges(rows, states), targets.memory[rows]
            count = np.where(edges == ANY, 0, np.where(memory == ANY, size, 1))
            if (room := room - int(count.sum())) < 0:
                with located(place=self._place(rows[-1])):
                    raise too_many_cases()
            box, memory = spans(np.maximum(memory, 0), count)
            if len(rows := rows[box]):
                then = np.where(targets.then[rows] == ANY, memory, targets.then[rows])
                moves = np.column_stack([states[box] * size + memory, edges[box], then, targets.number[rows]])
                yield _Batch(rows, moves, levels, boxes.at(box), inequalities)

    def _range(self, d: int, caps: Credit) -> Range:
        if (cap := caps[d]) is None:
            raise needs_cap(self.game, d)
        return Range(0, cap, scale_of(self.game, d))

    def _mistake(self, found: Mistaken, row: int, state: int) -> InputError:
        error, levels = found.error, f" with {', '.join(found.values)}" if found.values else ""
        place = self._place(row) + (f", through {error.place} of the model" if error.place else "")
        return InputError(f"{error.cause}, in the state {self.game.names[state]}{levels}", error.fix, place)


def _in_order(batches: Sequence[_Batch], caps: Credit, tested: Vector) -> CaseArrays:
    """The cases in the order of their rows."""
    order = np.argsort(np.concatenate([np.zeros(0, dtype=np.int64), *(batch.rows for batch in batches)]), kind="stable")
    places, start = np.argsort(order), 0
    moves, ends = np.empty((len(order), 4), dtype=np.int64), whole_boxes(caps, tested, len(order))
    linear: dict[int, Sequence[AtLeast]] = {}
    for rows, own_moves, levels, boxes, inequalities in batches:
        own, start = places[start : start + len(rows)], start + len(rows)
        moves[own] = own_moves
        for unknown, d in enumerate(levels):
            ends[own, tested.index(d)] = np.column_stack([boxes.low[:, unknown], boxes.high[:, unknown]])
        related = np.flatnonzero(boxes.linear)
        for place, number in zip(own[related].tolist(), boxes.linear[related].tolist(), strict=True):
            linear[place] = tuple(_widened(each, levels, len(caps)) for each in inequalities[number])
    return CaseArrays(moves, ends, linear)


def _widened(inequality: AtLeast, levels: Sequence[int], dimensions: int) -> AtLeast:
    """The inequality with a factor for every dimension, in place of one for each of `levels`."""
    factors = [0] * dimensions
    for d, factor in zip(levels, inequality.factors, strict=True):
        factors[d] = factor
    return AtLeast(tuple(factors), inequality.bound)
