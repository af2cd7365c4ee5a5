"""The plays of a machine over signals, with monitors running beside it.

A node is a case, the machine's memory, the state of each of the case's monitors, and the monitor whose accepting step
is awaited. Once all have taken one, the node has a priority of the machine's rival. So the rival wins the parity
condition on some path just if some play is accepted by all the monitors of a case.

Every path is a play, with its true weights. One more case has no monitors and never accepts: it holds every play.
"""

from functools import cache

import numpy as np

from arena import limits
from arena.errors import Fault, LimitReached
from arena.numbering import Numbering
from arena.play import Play, each_step
from arena.prepared import Prepared
from arena.signals.diagrams import FALSE
from arena.signals.lassos import holds
from arena.signals.monitors import Watch
from arena.signals.rounds import Rounds
from arena.signals.transducers import Wiring
from certify.core.product import Product, legal
from certify.core.prover import require
from certify.core.signal_product import excuse

_UNWATCHED = -1
_ACCEPTED = -1


# One way through a round: its two edges, the next memory, the monitors' next states, and a bit for each of them whose
# step is not accepting.
_Way = tuple[int, int, int, tuple[int, ...], int]


def monitored_product(game: Prepared, rounds: Rounds, wiring: Wiring, watch: Watch) -> Product:
    """The product of a machine and the monitors. `game` holds only the costs, so all its rounds start at one state."""
    require(watch.player == wiring.player and len(rounds.openings) == 1, "player")
    loop = _Loop(rounds, wiring, watch)
    starts = [(_UNWATCHED, ()), *((case, tuple(m.initial for m in each)) for case, each in enumerate(watch.cases))]
    roots = [loop.node(case, memory, states, 0) for case, states in starts for memory in wiring.transducer.initial]
    loop.explore()

    size, count = len(loop.nodes), len(loop.openings)
    opener, opening = np.array(loop.openings, dtype=np.int64).reshape(-1, 2).T
    middle, closing, end = np.array(loop.closings, dtype=np.int64).reshape(-1, 3).T
    tail, edge = np.concatenate([opener, size + middle]), np.concatenate([opening, closing])
    head = np.concatenate([size + np.arange(count), end])
    began = np.concatenate([np.arange(size), opener])  # the node at which each node's round began
    priority = np.full(size + count, 3 - wiring.player)
    priority[[at for at, (*_, awaited) in enumerate(loop.nodes) if awaited == _ACCEPTED]] -= 1
    memories = {memory: at for at, memory in enumerate(dict.fromkeys(node[1] for node in loop.nodes))}
    memory = np.array([memories[node[1]] for node in loop.nodes])[began]
    excuses = list(map(loop.excuse, memories))
    return Product(
        *(priority, np.array(roots), tail, head, game.weight[edge], wiring.player),
        state=np.concatenate([np.full(size, game.initial), game.target[opening]]),
        memory=memory,
        labels=list(map(wiring.transducer.label, memories)),
        edge=edge,
        wellformed=(legal(tail, size + count),),
        letters=[None] * count + loop.letters,
        excuses=[excuses[m] for m in memory.tolist()],
    )


def guard_monitors(rounds: Rounds, play: Play) -> None:
    """Evaluates the formula itself on a play, and raises `Fault` if the monitors have judged the play otherwise."""
    if play.reason not in ("parity", "controller-wins") or play.walk.length > 3 * limits.LISTED_STEPS:
        return
    letters = ([s.letters[i] for s, i in each_step(part)] for part in (play.walk.prefix, play.walk.cycle))
    prefix, cycle = ([letter for letter in part if letter is not None] for part in letters)
    values = (list(map(rounds.signals.values, part)) for part in (prefix, cycle))
    if holds(rounds.formula, *values) != (play.reason == "controller-wins"):
        words = ("; ".join(map(rounds.signals.spelled, part)) for part in (prefix, cycle))
        raise Fault("the monitors and the formula disagree on the word {}; cycle{{{}}}".format(*words))


class _Loop:
    """Explores the nodes at which rounds start. Each opening leads to a node in mid-round, numbered as it is."""

    def __init__(self, rounds: Rounds, wiring: Wiring, watch: Watch) -> None:
        self.wiring, self.watch, self.edges = wiring, watch, rounds.edges(0)
        self._number = Numbering[tuple[int, int, tuple[int, ...], int]](most=limits.PRODUCT_NODES, whole="the product")
        self.nodes = self._number.met
        self.openings: list[tuple[int, int]] = []  # node, game edge
        self.closings: list[tuple[int, int, int]] = []  # opening, game edge, node
        self.letters: list[int | None] = []  # one for each closing
        self.excuse = cache(lambda memory: excuse(wiring, memory))
        self._paired = wiring.diagrams.combining(_unwatched, partial=True)
        self._extended = wiring.diagrams.combining(_watched, partial=True)

    def node(self, case: int, memory: int, states: tuple[int, ...], awaited: int) -> int:
        return self._number[case, memory, states, awaited]

    def explore(self) -> None:
        for tail, (case, memory, states, awaited) in enumerate(self.nodes):  # `node` appends while this runs
            if len(self.nodes) + len(self.closings) > limits.PRODUCT_NODES:
                raise LimitReached(f"the product with the monitors has more than {limits.PRODUCT_NODES:,} parts")
            if self.excuse(memory):
                continue
            alone = watched = self._paired(self.edges, self.wiring.step(memory))
            if case != _UNWATCHED:
                for monitor, state in zip(self.watch.cases[case], states, strict=True):
                    watched = self._extended(watched, monitor.step(state))
            if watched == FALSE:  # the monitors' run has ended, and the play goes on
                case, watched = _UNWATCHED, alone
            self._link(tail, case, max(awaited, 0), watched)

    def _link(self, tail: int, case: int, awaited: int, diagram: int) -> None:
        middles: dict[int, int] = {}
        for ways, letter in self.wiring.diagrams.witnesses(diagram).items():
            for opening, closing, memory, states, missed in ways:
                if opening not in middles:
                    middles[opening] = len(self.openings)
                    self.openings.append((tail, opening))
                then = 0 if case == _UNWATCHED else _first_bit(missed >> awaited << awaited)
                self.closings.append((middles[opening], closing, self.node(case, memory, states, then)))
                self.letters.append(letter)


def _unwatched(edges: tuple[int, int], memories: frozenset[int]) -> tuple[_Way, ...]:
    return tuple((*edges, memory, (), 0) for memory in sorted(memories))


def _watched(ways: tuple[_Way, ...], choices: frozenset[tuple[int, bool]]) -> tuple[_Way, ...]:
    """Extends each way through a round by each choice of one more monitor."""
    extended = []
    for opening, closing, memory, states, missed in ways:
        for state, accepting in choices:
            bits = missed if accepting else missed | 1 << len(states)
            extended.append((opening, closing, memory, (*states, state), bits))
    return tuple(extended)


def _first_bit(bits: int) -> int:
    return (bits & -bits).bit_length() - 1 if bits else _ACCEPTED
