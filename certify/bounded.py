"""Decides whether some machine with a given number of memory states wins, by one Z3 formula.

A model of the formula is only a candidate, which the certifier then judges. An `unsat` is believed, so this encoding is
trusted: the formula says that some machine has the levels and the parity ranks that every winning machine has.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
import z3

from arena import limits
from arena.errors import LimitReached
from arena.machine import Lookup, Machine
from arena.prepared import Prepared
from certify.core.prover import conjunction, context
from certify.search.cone import satisfiable


def bounded_machine(game: Prepared, size: int, effort: int = 0) -> Machine | None:
    """A candidate machine with `size` memory states, or None if no such machine wins.

    A positive `effort` bounds Z3's steps, so the search stops at the same point on every run.
    """
    encoding = _Encoding(game, size)
    solver = z3.SimpleSolver(ctx=context())
    solver.set("rlimit", effort)
    solver.from_string(encoding.script())
    if not satisfiable(solver):
        return None
    model = solver.model()
    steps = {f"step{e}_{m}_{n}": (e * size + m, n) for e, m, n in encoding.steps}
    true = {symbol.name() for symbol in model.decls() if symbol.name() in steps and z3.is_true(model[symbol])}
    updates = dict(update for name, update in steps.items() if name in true)
    choosing = set(game.choices(1).tolist())
    moves = {game.source[key // size] * size + key % size: key // size for key in updates}
    moves = {node: edge for node, edge in moves.items() if node // size in choosing}
    tables = [Lookup.of(list(table), list(table.values())) for table in (moves, updates)]
    return Machine(1, size, tables[0], edge_updates=tables[1])


class _Encoding:
    """at{s}_{m} says that state s is met with memory m, and step{e}_{m}_{n} that edge e takes memory m to n."""

    def __init__(self, game: Prepared, size: int) -> None:
        self.game, self.claim, self.size, self.dimensions = game, game.claim, size, range(len(game.dimensions))
        self.endless = game.endless()
        self.odd = sorted({priority for priority in game.priority.tolist() if priority % 2})
        if len(game.source) * size * size * (1 + len(self.dimensions) + len(self.odd)) > limits.ENCODING_FACTS:
            raise LimitReached(f"the formula for {size:,} memory states has more than {limits.ENCODING_FACTS:,} facts")
        # Where only one edge enters a state, nothing is gained by changing the memory on it.
        self.joins = np.bincount(np.append(game.target, game.initial), minlength=game.size) > 1
        self.nodes = list(product(range(game.size), range(size)))
        self.steps = [(e, m, n) for e, m in product(range(len(game.source)), range(size)) for n in self.after(e, m)]

    def after(self, edge: int, memory: int) -> range:
        return range(self.size) if self.joins[self.game.target[edge]] else range(memory, memory + 1)

    def script(self) -> str:
        symbols = [f"at{s}_{m} Bool" for s, m in self.nodes] + [f"step{e}_{m}_{n} Bool" for e, m, n in self.steps]
        symbols += [f"level{d}_{s}_{m} Real" for d in self.dimensions for s, m in self.nodes]
        symbols += [f"rank{p}_{s}_{m} Real" for p in self.odd for s, m in self.nodes]
        facts = [*self.start(), *self.each_node(), *(self.step(*step) for step in self.steps), *self.order()]
        return "".join(f"(declare-const {symbol})" for symbol in symbols) + f"(assert {conjunction(facts)})"

    def start(self) -> Iterator[str]:
        yield f"at{self.game.initial}_0"
        for d, credit in enumerate(self.claim.starting_credit(len(self.dimensions))):
            yield "true" if credit is None else f"(<= level{d}_{self.game.initial}_0 {credit})"

    def each_node(self) -> Iterator[str]:
        game, cap = self.game, self.claim.cap
        for s, m in self.nodes:
            taken = (f"(or false {' '.join(f'step{e}_{m}_{n}' for n in self.after(e, m))})" for e in game.edges_from(s))
            yield f"(=> at{s}_{m} ({'or false' if game.player[s] == 1 else 'and true'} {' '.join(taken)}))"
            for d in self.dimensions:
                yield f"(<= 0 level{d}_{s}_{m})"
                if cap and cap[d] is not None:
                    yield f"(<= level{d}_{s}_{m} {cap[d]})"

    def step(self, edge: int, now: int, then: int) -> str:
        s, t, priority = self.game.source[edge], self.game.target[edge], self.game.priority
        u, v = f"{s}_{now}", f"{t}_{then}"
        facts = [
            f"(>= (+ level{d}_{u} {weight}) level{d}_{v})"
            for d, weight in enumerate(self.game.weight[edge].tolist())
            if self.endless is None or not self.endless[edge, d]  # an endless refill gives whatever is needed
        ]
        least = min(priority[s], priority[t])
        facts += [f"(>= rank{p}_{u} (+ rank{p}_{v} {int(priority[s] == p)}))" for p in self.odd if p <= least]
        return f"(=> step{edge}_{now}_{then} (and at{u} at{v} {' '.join(facts)}))"

    def order(self) -> Iterator[str]:
        """Facts that break symmetry.

        Where edges join, memory values are interchangeable, so those in use may come first, sorted by their levels.
        """
        for s, m in self.nodes:
            if m and self.joins[s]:
                ascending = "true"
                for d in reversed(self.dimensions[:4] if m > 1 or s != self.game.initial else ()):
                    pair = f"level{d}_{s}_{m - 1} level{d}_{s}_{m}"
                    ascending = f"(and (<= {pair}) (or (< {pair}) {ascending}))"
                yield f"(=> at{s}_{m} (and at{s}_{m - 1} {ascending}))"
