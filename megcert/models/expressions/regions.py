"""Finds exactly the values of some unknowns at which a condition holds, at many points at once.

The unknowns are any integer inputs of the circuit, such as a table's levels. A point gives every other input a value.
A comparison that is linear in one unknown bounds a box, and one that is linear in several stays beside the box.
Any other comparison of one unknown is computed at each of that unknown's values.
"""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from arena import limits
from arena.errors import InputError, shown
from arena.integers import Array, exact
from arena.rules import AtLeast
from megcert.models.expressions.boxes import Boxes, Inequalities, require_few, united
from megcert.models.expressions.circuit import Gate
from megcert.models.expressions.faults import NONE
from megcert.models.expressions.linear import Linearity, Piece
from megcert.models.expressions.program import Evaluator, gates_under
from megcert.models.expressions.scope import Scope

_DEEPEST = 100  # alternations of & and |, or conditionals within conditionals
_VISITS_A_GATE = 1000  # on average; each <=> between unknowns doubles the visits to its operands
_Signed = tuple[Gate, bool]  # a Boolean gate, and the value that it is to have


class Unknown(NamedTuple):
    name: str  # for messages
    gate: Gate  # an input, whose bounds are the range of the unknown


class Regions:
    """Finds where conditions hold among the values of the unknowns, at each of some points.

    `columns` has each input's value at each point, in the order of the scope's inputs. An unknown's column is not read.
    """

    def __init__(self, scope: Scope, unknowns: Sequence[Unknown], columns: Sequence[Array], points: int) -> None:
        self._inputs, self._circuit = scope.inputs, scope.algebra.circuit
        self._unknowns, self._columns = unknowns, columns
        self._linearity = Linearity(self._circuit, [unknown.gate for unknown in unknowns])
        self._inequalities, self._visits = Inequalities(), 0
        self._whole = Boxes.whole(points, [each.gate.low for each in unknowns], [each.gate.high for each in unknowns])

    def holding(self, condition: Gate) -> Boxes:
        return self._where(condition, True, self._whole, 0)

    @property
    def inequalities(self) -> Sequence[Sequence[AtLeast]]:
        """What must hold beside a box's bounds, by its number in `Boxes.linear`. There is a factor for each unknown."""
        return self._inequalities.kept

    def mistake(self, fault: Gate) -> tuple[int, Boxes] | None:
        """The number of a mistake that is made somewhere, and where it is made. See `faults.py`."""
        waiting = [(fault, self._whole)]
        while waiting:
            fault, boxes = waiting.pop()
            if not boxes.size or fault.low == NONE:
                continue
            self._count_visit()
            if fault.constant:
                return fault.low, boxes
            if fault.operation == "minimum":
                waiting += [(operand, boxes) for operand in reversed(fault.operands)]
                continue
            test, *sides = fault.operands
            for side, holds in zip(sides, (True, False), strict=True):
                if side.low != NONE:
                    waiting.append((side, self._where(test, holds, boxes, 0)))
        return None

    def _count_visit(self) -> None:
        self._visits += 1
        if self._visits > _VISITS_A_GATE * self._circuit.size:
            raise _too_nested()

    def _values(self, gates: Sequence[Gate], points: Array) -> list[Array]:
        """The values at these points of gates that depend on no unknown."""
        values = Evaluator(self._inputs, gates).on_columns(self._columns, points)
        return [each if isinstance(each, np.ndarray) else exact([each]).repeat(len(points)) for each in values]

    def _where(self, gate: Gate, holds: bool, boxes: Boxes, depth: int) -> Boxes:
        """The part of the boxes in which the gate has this value."""
        if not boxes.size or (gate.constant and gate.low == holds):
            return boxes
        self._count_visit()
        if depth > _DEEPEST:
            raise _too_nested()
        if not self._linearity.reads(gate):
            return boxes.at(np.flatnonzero(self._values([gate], boxes.point)[0] == holds))
        if gate.operation in ("both", "either", "differ"):
            return self._junction(gate, holds, boxes, depth + 1)
        if gate.operation == "choose":
            test, a, b = gate.operands
            sides = ([(test, True), (a, holds)], [(test, False), (b, holds)])
        elif gate.operands[0].boolean:
            (a, b), agree = gate.operands, holds == (gate.operation == "equal")
            sides = ([(a, True), (b, agree)], [(a, False), (b, not agree)])
        else:
            return self._compared(gate, holds, boxes, depth + 1)
        return _union(self._all(side, boxes, depth + 1) for side in sides)

    def _all(self, parts: Iterable[_Signed], boxes: Boxes, depth: int) -> Boxes:
        for gate, holds in parts:
            boxes = self._where(gate, holds, boxes, depth)
        return boxes

    def _junction(self, gate: Gate, holds: bool, boxes: Boxes, depth: int) -> Boxes:
        """`_where` for &, | and !. Parts that depend on no unknown are decided first, which leaves fewer points."""
        while gate.operation == "differ":
            gate, holds = gate.operands[0], not holds
        needs_all = (gate.operation == "both") == holds
        known, others, waiting, seen = list[_Signed](), list[_Signed](), [(gate, holds)], set[_Signed]()
        while waiting:
            if (part := waiting.pop()) in seen:
                continue
            seen.add(part)
            gate, holds = part
            if not self._linearity.reads(gate):
                known.append(part)
            elif gate.operation == "differ":
                waiting.append((gate.operands[0], not holds))
            elif gate.operation == ("both" if needs_all == holds else "either"):
                waiting += [(operand, holds) for operand in reversed(gate.operands)]
            else:
                others.append(part)
        if needs_all:
            return self._all([*known, *others], boxes, depth)
        settled = []
        for gate, holds in known:
            settled.append(self._where(gate, holds, boxes, depth))
            boxes = self._where(gate, not holds, boxes, depth)
        return _union(chain(settled, (self._where(gate, holds, boxes, depth) for gate, holds in others)))

    def _compared(self, gate: Gate, holds: bool, boxes: Boxes, depth: int) -> Boxes:
        pieces = self._linearity.difference(*gate.operands)
        if pieces is None:
            return self._tabulated(gate, holds, boxes)
        relation = str(gate.operation) if holds else _OPPOSITES[str(gate.operation)]
        guarded = ((piece, self._where(piece.guard, True, boxes, depth)) for piece in pieces)
        return _union(self._cut(piece, part, sides) for piece, part in guarded for sides in _SIDES[relation])

    def _cut(self, difference: Piece, boxes: Boxes, sides: Sequence[tuple[int, int]]) -> Boxes:
        for sign, least in sides:
            *factors, constant = self._values(difference.parts, boxes.point)
            boxes = self._inequalities.cut(boxes, [sign * factor for factor in factors], least - sign * constant)
        return boxes

    def _tabulated(self, gate: Gate, holds: bool, boxes: Boxes) -> Boxes:
        """Computes a comparison at every value of its unknown, once for all the points that it cannot tell apart."""
        reads = self._linearity.reads
        if len(reads(gate)) > 1:
            names = " and ".join(shown(self._unknowns[at].name) for at in sorted(reads(gate)))
            fix = "where several levels meet, add them or multiply them by numbers; or compare each on its own"
            raise InputError(f"a comparison of {names} is not linear in them", fix)
        (at,) = reads(gate)
        name, unknown = self._unknowns[at]
        known = {part for each in gates_under([gate]) if reads(each) for part in each.operands if not reads(part)}
        kind = np.zeros(boxes.size, dtype=np.int64)
        for column in self._values(list(known), boxes.point):
            kind = np.unique(kind * boxes.size + np.unique(column, return_inverse=True)[1], return_inverse=True)[1]
        points, width = boxes.point[np.unique(kind, return_index=True)[1]], unknown.high - unknown.low + 1
        if len(points) * width > limits.RULE_LEVELS:
            cause = f"a comparison that is not linear in {shown(name)} would be computed {len(points) * width:,} times"
            raise InputError(cause, f"the limit is {limits.RULE_LEVELS:,}; compare the level itself with a threshold")
        truth = self._truth(gate, unknown, points) == holds
        first, last = truth.copy(), truth.copy()
        first[:, 1:] &= ~truth[:, :-1]
        last[:, :-1] &= ~truth[:, 1:]
        require_few(int(first.sum()))
        return boxes.within(at, np.flatnonzero(first), np.flatnonzero(last), kind * width - unknown.low)

    def _truth(self, gate: Gate, unknown: Gate, points: Array) -> Array:
        """The gate's value, with a row for each point and a column for each value of the unknown."""
        program, width = Evaluator(self._inputs, [gate]), unknown.high - unknown.low + 1
        needed, truth = gates_under([gate]), np.empty(len(points) * width, dtype=bool)
        others = {each for each in self._inputs if each in needed and each is not unknown and not each.constant}
        for start in range(0, len(truth), program.batch):
            row, step = np.divmod(np.arange(start, min(start + program.batch, len(truth))), width)
            pairs = zip(self._inputs, self._columns, strict=True)
            columns = [column[points[row]] if each in others else step + unknown.low for each, column in pairs]
            truth[start : start + program.batch] = program.on_columns(columns)[0]
        return truth.reshape(len(points), width)


_OPPOSITES = {"less": "at_least", "at_most": "greater", "equal": "unequal", "unequal": "equal"}
# The alternatives of a relation between a and b. In each, sign * (a - b) ≥ least for every pair (sign, least).
_SIDES = {"less": [[(-1, 1)]], "at_most": [[(-1, 0)]], "greater": [[(1, 1)]], "at_least": [[(1, 0)]]}
_SIDES |= {"equal": [[(1, 0), (-1, 0)]], "unequal": [[(-1, 1)], [(1, 1)]]}


def _union(parts: Iterable[Boxes]) -> Boxes:
    found, size = [], 0
    for part in parts:
        require_few(size := size + part.size)
        found.append(part)
    return united(found)


def _too_nested() -> InputError:
    return InputError("the condition is nested too deeply", "use several rows")
