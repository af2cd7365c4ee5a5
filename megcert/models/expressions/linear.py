"""Reads a gate as a linear function of some inputs, the unknowns. Its factors may depend on all the other inputs."""

from collections.abc import Callable, Container, Sequence
from itertools import product
from operator import attrgetter
from typing import NamedTuple

from megcert.models.expressions.circuit import Circuit, Gate
from megcert.models.expressions.program import gates_under

MOST_PIECES = 256  # beyond this, a function of min, max and ?: counts as not linear


class Piece(NamedTuple):
    """Where the guard holds, the value is the constant plus each factor times its unknown."""

    guard: Gate
    parts: tuple[Gate, ...]  # a factor for each unknown, and then the constant; none depends on an unknown


class Linearity:
    def __init__(self, circuit: Circuit, unknowns: Sequence[Gate]) -> None:
        self._circuit, self._unknowns = circuit, unknowns
        self._reads = {gate: frozenset([at]) for at, gate in enumerate(unknowns) if not gate.constant}
        self._pieces: dict[Gate, list[Piece] | None] = {}

    def reads(self, gate: Gate) -> frozenset[int]:
        """The positions of the unknowns that the gate depends on."""
        if gate not in self._reads:
            for new in _in_order(gate, self._reads):
                self._reads[new] = frozenset().union(*(self._reads[operand] for operand in new.operands))
        return self._reads[gate]

    def difference(self, a: Gate, b: Gate) -> list[Piece] | None:
        """The pieces of a - b, of whose guards exactly one holds. None if it is not linear."""
        return _limited(self._combined(self._circuit.subtract, self._of(a), self._of(b)))

    def _of(self, gate: Gate) -> list[Piece] | None:
        if not self.reads(gate):
            return [Piece(self._circuit.true, (*(self._circuit.zero for _ in self._unknowns), gate))]
        if gate not in self._pieces:
            for new in _in_order(gate, self._pieces):
                if self._reads[new] and not new.boolean:
                    self._pieces[new] = _limited(self._found(new))
        return self._pieces[gate]

    def _found(self, gate: Gate) -> list[Piece] | None:
        circuit = self._circuit
        if gate.operation == "input":
            factors = (circuit.one if unknown is gate else circuit.zero for unknown in self._unknowns)
            return [Piece(circuit.true, (*factors, circuit.zero))]
        if gate.operation == "choose":
            return self._chosen(*gate.operands)
        if gate.operation not in ("add", "subtract", "multiply", "minimum", "maximum"):
            return None
        a, b = gate.operands
        if gate.operation in ("minimum", "maximum"):
            return self._chosen(circuit.less(a, b) if gate.operation == "minimum" else circuit.less(b, a), a, b)
        if gate.operation == "multiply":
            return self._product(self._of(a), self._of(b))
        return self._combined(circuit.add if gate.operation == "add" else circuit.subtract, self._of(a), self._of(b))

    def _combined(
        self, combine: Callable[[Gate, Gate], Gate], ones: list[Piece] | None, others: list[Piece] | None
    ) -> list[Piece] | None:
        if ones is None or others is None or len(ones) * len(others) > MOST_PIECES:
            return None
        both = self._circuit.both
        return [Piece(both(a.guard, b.guard), tuple(map(combine, a.parts, b.parts))) for a, b in product(ones, others)]

    def _product(self, ones: list[Piece] | None, others: list[Piece] | None) -> list[Piece] | None:
        """The pieces of a product.

        It is linear only if every piece of one side is a constant, as in (level > 5 ? 2 : 3).
        """
        for constants, scaled in ((ones, others), (others, ones)):
            if constants and all(part is self._circuit.zero for piece in constants for part in piece.parts[:-1]):
                spread = [Piece(guard, (parts[-1],) * len(parts)) for guard, parts in constants]
                return self._combined(self._circuit.multiply, spread, scaled)
        return None

    def _chosen(self, test: Gate, a: Gate, b: Gate) -> list[Piece] | None:
        circuit, ones, others = self._circuit, self._of(a), self._of(b)
        if ones is None or others is None:
            return None
        if len(ones) == len(others) == 1 and not self.reads(test):
            return self._combined(lambda one, other: circuit.choose(test, one, other), ones, others)
        sides = ((test, ones), (circuit.negation(test), others))
        return [Piece(circuit.both(side, guard), parts) for side, pieces in sides for guard, parts in pieces]


def _limited(pieces: list[Piece] | None) -> list[Piece] | None:
    return pieces if pieces is not None and len(pieces) <= MOST_PIECES else None


def _in_order(gate: Gate, done: Container[Gate]) -> list[Gate]:
    """The gate and those below it, apart from what is done. Operands come first, so that nothing needs recursion."""
    return sorted(gates_under([gate], done), key=attrgetter("number"))
