"""Proves that no play runs out, overflows or lacks a move, by lemmas: linear formulas over the levels.

Unlike boxes, lemmas can relate one level to another. The levels, the amounts and the readings are Z3's variables here.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from arena.integers import Vector
from arena.prepared import Prepared
from arena.rules import AtLeast
from certify.core.places import NO_TREE, Places
from certify.core.prover import Obligation
from certify.core.splits import NO_CASE, Splits


@dataclass(frozen=True)
class Junction:
    every: bool  # whether all parts must hold, or just one
    parts: tuple[Lemma, ...]


Lemma = AtLeast | Junction


def lemmas_hold(game: Prepared, places: Places, start: Vector, lemmas: Mapping[int, Lemma]) -> Iterator[Obligation]:
    """The obligations that make the lemmas an invariant.

    The lemma of each root holds at the start. Wherever a place's lemma holds, some case fires, and its step survives
    and ends within the lemma of the next place.
    """
    count = len(game.dimensions)
    levels, amounts, readings = ([f"level{part * count + d}" for d in range(count)] for part in range(3))
    highest = [low if high is None else high for low, high in zip(start, game.claim.highest_credit(count), strict=True)]
    begins = [f"(=> {_box(start, levels, highest)} {formula(lemmas[root], levels)})" for root in places.roots.tolist()]
    yield Obligation("initial", "{}", [np.array(begins, dtype=object)], levels=count)
    near = _box(
        [f"(- {x} {e})" for x, e in zip(levels, game.errors, strict=True)],
        readings,
        [f"(+ {x} {e})" for x, e in zip(levels, game.errors, strict=True)],
    )
    given = f"{_box([0] * count, levels, game.caps)} {_box([0] * count, readings, game.caps)} {near}"
    limits = [cap if d in game.claim.overflows else None for d, cap in enumerate(game.caps)]
    after = [_capped(f"(+ {x} {w})", top) for x, w, top in zip(levels, amounts, game.spills, strict=True)]
    low, high, survives, facts = game.weight.tolist(), game.highest.tolist(), _box([0] * count, after, limits), []
    for place, tree in enumerate(places.tree.tolist()):
        moves = range(places.first_move[place], places.first_move[place + 1])
        keeps = [
            f"(=> {_box(low[edge], amounts, high[edge])} (and {survives} {formula(lemmas[head], after)}))"
            for edge, head in zip(places.edge[moves].tolist(), places.head[moves].tolist(), strict=True)
        ]
        outcome = f"(and true {' '.join(keeps)})" if tree == NO_TREE else chosen(places.trees[tree], readings, keeps)
        facts.append(f"(=> (and {given} {formula(lemmas[place], levels)}) {outcome})")
    yield Obligation("lemma", "{}", [np.array(facts, dtype=object)], levels=3 * count)


def _capped(term: str, cap: int | None) -> str:
    return term if cap is None else f"(ite (<= {term} {cap}) {term} {cap})"


def _box(low: Sequence[object], terms: Sequence[str], high: Sequence[object]) -> str:
    sides = (f"(<= {a} {x}{'' if b is None else f' {b}'})" for a, x, b in zip(low, terms, high, strict=True))
    return f"(and true true {' '.join(sides)})"


def chosen(tree: Splits, levels: Sequence[str], leaves: Sequence[str]) -> str:
    """The tree as an SMT-LIB formula, in which leaf i is leaves[i] and NO_CASE is false."""
    done: list[str] = []
    for entry in reversed(tree):
        if isinstance(entry, int):
            done.append("false" if entry == NO_CASE else leaves[entry])
        else:
            test = formula(entry, levels) if isinstance(entry, AtLeast) else f"(>= {levels[entry[0]]} {entry[1]})"
            failing, holding = done.pop(), done.pop()
            done.append(f"(ite {test} {holding} {failing})")
    return done[0]


def formula(lemma: Lemma, levels: Sequence[str]) -> str:
    if isinstance(lemma, AtLeast):
        terms = " ".join(f"(* {factor:d} {level})" for factor, level in zip(lemma.factors, levels, strict=True))
        return f"(>= (+ 0 {terms}) {lemma.bound:d})"
    parts = " ".join(formula(part, levels) for part in lemma.parts)
    return f"(and true true {parts})" if lemma.every else f"(or false false {parts})"
