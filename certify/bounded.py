"""Whether a machine with so many memory states wins, as one Z3 formula.

A model is only a candidate for the certifier. `unsat` is believed, so this encoding is trusted for that:
the formula says that some machine has the levels and the parity ranks that every winning machine has.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
import z3

from arena import limits
from arena.claim import Claim
from arena.errors import LimitReached
from arena.game import Game
from arena.machine import Machine, Table
from certify.core.prover import conjunction
from certify.search.cone import satisfiable


def bounded_machine(game: Game, claim: Claim, size: int, effort: int = 0) -> Machine | None:
    """The game is already at its threshold. A positive `effort` bounds Z3's steps, the same on every run."""
    odd = sorted({priority for priority in game.priority.tolist() if priority % 2})
    if len(game.source) * size * size * (1 + len(game.dimensions) + len(odd)) > limits.ENCODING_FACTS:
        raise LimitReached(f"the formula for {size:,} memory states has more than {limits.ENCODING_FACTS:,} facts")
    nodes, steps = (
        list(product(range(game.size), range(size))),
        list(product(range(len(game.source)), range(size), range(size))),
    )
    symbols = [f"at{s}_{m} Bool" for s, m in nodes] + [f"step{e}_{m}_{n} Bool" for e, m, n in steps]
    symbols += [f"level{d}_{s}_{m} Real" for d in range(len(game.dimensions)) for s, m in nodes]
    symbols += [f"rank{p}_{s}_{m} Real" for p in odd for s, m in nodes]
    facts = [*_shape(game, claim, size), *(_step(game, odd, *step) for step in steps)]
    solver = z3.SimpleSolver()
    solver.set("rlimit", effort)
    solver.from_string("".join(f"(declare-const {symbol})" for symbol in symbols) + f"(assert {conjunction(facts)})")
    if not satisfiable(solver):
        return None
    model = solver.model()
    true = {symbol.name() for symbol in model.decls() if z3.is_true(model[symbol])}
    taken = {e * size + m: n for e, m, n in steps if f"step{e}_{m}_{n}" in true}
    moves = {int(game.source[key // size]) * size + key % size: key // size for key in taken}
    moves = {
        node: moves[node]
        for node in np.intersect1d(list(moves), game.choices(1)[:, None] * size + np.arange(size)).astype(int).tolist()
    }
    return Machine(
        1, size, Table.of(list(moves), list(moves.values())), edge_updates=Table.of(list(taken), list(taken.values()))
    )


def _shape(game: Game, claim: Claim, size: int) -> Iterator[str]:
    """Memory values are interchangeable at each state, so the ones in use may come first."""
    yield f"at{game.initial}_0"
    for d, credit in enumerate(claim.starting_credit(len(game.dimensions))):
        yield "true" if credit is None else f"(<= level{d}_{game.initial}_0 {credit})"
    for s, m in product(range(game.size), range(size)):
        followed = [f"(or {' '.join(f'step{e}_{m}_{n}' for n in range(size))} false)" for e in game.edges_from(s)]
        yield f"(=> at{s}_{m} ({'or false' if game.player[s] == 1 else 'and true'} {' '.join(followed)}))"
        yield f"(=> at{s}_{m} at{s}_{max(m - 1, 0)})"
        for d in range(len(game.dimensions)):
            yield f"(<= 0 level{d}_{s}_{m} {claim.cap[d] if claim.cap else ''})"


def _step(game: Game, odd: list[int], edge: int, now: int, then: int) -> str:
    s, t = game.source[edge], game.target[edge]
    u, v = f"{s}_{now}", f"{t}_{then}"
    facts = [f"(>= (+ level{d}_{u} {w}) level{d}_{v})" for d, w in enumerate(game.weight[edge].tolist())]
    least = min(game.priority[s], game.priority[t])
    facts += [f"(>= rank{p}_{u} (+ rank{p}_{v} {int(game.priority[s] == p)}))" for p in odd if p <= least]
    return f"(=> step{edge}_{now}_{then} (and at{u} at{v} {' '.join(facts)}))"
