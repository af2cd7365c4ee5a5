"""Named obligations, and the one place where they are decided: arithmetic by Z3, bookkeeping by Python."""

import math
import os
import re
import threading
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import z3

from arena.errors import Fault, LimitReached
from arena.integers import WORD, Array

BATCH = 5_000  # facts in one query; Z3 slows down on much longer ones
PREAMBLE = "(set-logic QF_LRA)\n(declare-const spare Real)\n(assert (>= spare 0))\n"

_CONTEXT: list[z3.Context] = []
_IDLE: list[z3.Solver] = []  # solvers that hold the preamble alone; making one costs as much as ten small proofs


def _new_solver() -> z3.Solver:
    solver = z3.SimpleSolver(ctx=_CONTEXT[0])
    solver.from_string(PREAMBLE)
    solver.check()  # the first check sets the solver up
    return solver


def _start_z3() -> None:
    _CONTEXT.append(z3.Context())
    _IDLE.append(_new_solver())


# Forked workers inherit the context and the solver. Making them takes a while, so a thread does that meanwhile.
_MAKER = threading.Thread(target=_start_z3)
_MAKER.start()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_MAKER.join)


class Refused(Fault):
    """The evidence does not prove the claim. The argument names the obligation that fails."""


@dataclass(frozen=True)
class Obligation:
    """The SMT-LIB template holds for every row of the columns, and for every value of `spare` from 0 up."""

    name: str
    template: str
    columns: Sequence[Array]
    holds: bool | None = None  # the result of a comparison that Python has made; Z3 never sees such an obligation
    levels: int = 0  # the template also holds for all values of this many integers: level0, level1 and so on

    def facts(self) -> list[str]:
        if self.holds is not None:
            return []
        return [self.template.format(*row) for row in _distinct(self.columns)]


def ours(name: str, holds: object) -> Obligation:
    """An obligation that Python has decided by comparing indices or counts.

    Z3 could only repeat it, so is not asked.
    """
    return Obligation(name, "", (), bool(holds))


@dataclass(frozen=True)
class Proof:
    """Obligations that hold, each with the number of distinct facts that Z3 proved, and the evidence behind them."""

    parts: tuple[tuple[Obligation, int], ...] = ()
    evidence: tuple[object, ...] = ()  # plain data, from which a certificate can be written

    def __add__(self, other: "Proof") -> "Proof":
        return Proof(self.parts + other.parts, self.evidence + other.evidence)


def context() -> z3.Context:
    """The Z3 context of megcert. The global one belongs to the calling program, whose definitions would leak in."""
    _MAKER.join()
    return _CONTEXT[0]


def require(condition: object, name: str) -> None:
    """Raises `Refused` with the obligation's name unless the condition holds."""
    if not condition:
        raise Refused(name)


def prove(obligations: Iterable[Obligation], evidence: object = None) -> Proof:
    """Decides the obligations, and raises `Refused` with the name of any that fails.

    No obligation at all fails too.
    """
    parts, names, facts, on_levels = [], [], [], []
    for obligation in obligations:
        require(obligation.holds is not False, obligation.name)
        instances = obligation.facts()
        parts.append((obligation, len(instances)))
        if obligation.levels:
            on_levels.append((obligation, instances))
        else:
            names += [obligation.name] * len(instances)
            facts += instances
    require(any(count or obligation.holds for obligation, count in parts), "vacuous")
    for start in range(0, len(facts), BATCH):
        if not _hold(facts[start : start + BATCH]):
            batch = list(zip(names[start : start + BATCH], facts[start : start + BATCH], strict=True))
            failing = [name for name in dict(batch) if not _hold([fact for n, fact in batch if n == name])]
            raise Refused(", ".join(failing))
    if on_levels:
        _prove_on_levels(on_levels)
    return Proof(tuple(parts), () if evidence is None else (evidence,))


def conjunction(facts: Sequence[str]) -> str:
    text = re.sub(r"-([0-9/]+)", r"(- \1)", "\n".join(facts))
    return "(and true true\n" + (re.sub(r"([0-9]+)/([0-9]+)", r"(/ \1 \2)", text) if "/" in text else text) + ")"


def _hold(facts: Sequence[str]) -> bool:
    """Whether Z3 proves all the facts. Only an explicit `unsat` of their negation counts as a proof.

    The solver becomes idle again only once the negation is taken back, so no failure leaves it for a later query.
    """
    _MAKER.join()
    solver = _IDLE.pop() if _IDLE else _new_solver()
    require(solver.num_scopes() == 0 and len(solver.assertions()) == 1, "vacuous")
    solver.push()
    solver.from_string(f"(assert (not {conjunction(facts)}))")
    answer = solver.check()
    if answer == z3.unknown:
        raise LimitReached(f"Z3 gave up: {solver.reason_unknown()}")
    solver.pop()
    _IDLE.append(solver)
    return bool(answer == z3.unsat)


def _prove_on_levels(parts: Sequence[tuple[Obligation, Sequence[str]]]) -> None:
    """Proves the obligations that hold for all levels.

    Each fact gets its own query, since Z3 is much slower on facts that share variables.
    """
    commands = z3.Context()  # it keeps the declarations from one text to the next
    count = max(obligation.levels for obligation, _ in parts)
    declarations = "".join(f"(declare-const level{d} Int)" for d in range(count))
    z3.Z3_eval_smtlib2_string(commands.ref(), f"(set-logic QF_LIA){declarations}")
    for obligation, facts in parts:
        queries = "".join(f"(push 1)(assert (not {conjunction([fact])}))(check-sat)(pop 1)" for fact in facts)
        answers = z3.Z3_eval_smtlib2_string(commands.ref(), queries).split() if facts else []
        if "unknown" in answers:
            raise LimitReached("Z3 gave up")
        require(answers == ["unsat"] * len(facts), obligation.name)


def _distinct(columns: Sequence[Array]) -> Iterator[tuple[Any, ...]]:
    require(len({column.shape for column in columns}) == 1, "shape")
    if len(columns[0]) > 200 and all(column.dtype == np.int64 for column in columns):
        lows = [int(column.min()) for column in columns]
        sizes = [int(column.max()) - low + 1 for column, low in zip(columns, lows, strict=True)]
        if math.prod(sizes) < WORD:  # then a row packs into one word, and sorting finds the repeats
            packed = np.sort(np.ravel_multi_index([c - low for c, low in zip(columns, lows, strict=True)], sizes))
            parts = np.unravel_index(packed[np.append(True, packed[1:] != packed[:-1])], sizes)
            columns = [part + low for part, low in zip(parts, lows, strict=True)]
    return iter(dict.fromkeys(zip(*(column.tolist() for column in columns), strict=True)))
