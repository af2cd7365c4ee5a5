"""The two ways from a formula to a deterministic parity automaton.

The plain translation names its states q0, q1, ..., and the translation for synthesis s0, s1, ... Saved strategies use
those names, so neither translation may ever change the automaton that it gives.
"""

from collections.abc import Sequence
from dataclasses import replace

from arena.signals.automata import Automaton, Signals, intersection
from arena.signals.diagrams import FALSE, Diagrams
from arena.signals.formulas import TEMPORAL, Formula, conjoined, conjuncts, temporal_size
from megcert.formats.signals.spot import parity_automata

_TINY = 7  # temporal operators of a formula whose automaton is small either way


def is_tiny(formula: Formula) -> bool:
    return temporal_size(formula) <= _TINY


def translate(formula: Formula, signals: Signals, diagrams: Diagrams, plain: bool = False) -> Automaton:
    if plain or is_tiny(formula):
        return intersection(_parts("parity", formula, signals, diagrams))
    parts = _parts("synthesis", formula, signals, diagrams)
    safe = sorted((part for part in parts if part.kind == "safety"), key=lambda part: len(part.steps))
    while len(safe) > 1:  # reducing each pair drops impossible states before they multiply
        safe[:2] = [_reduced(intersection(safe[:2]))]
    parts = safe + [part for part in parts if part.kind != "safety"]
    whole = intersection(parts) if len(parts) > 1 else parts[0]
    return replace(whole, names=[f"s{q}" for q in range(len(whole.steps))])


def _parts(method: str, formula: Formula, signals: Signals, diagrams: Diagrams) -> Sequence[Automaton]:
    """Automata whose intersection is the formula. Conjuncts are translated apart where intersecting them is cheap."""
    formulas = conjuncts(formula)
    if method == "synthesis" and any(_unbounded_operators(each) > _TINY for each in formulas):
        formulas = [formula]  # such a conjunct is often far larger alone than beside the others
    parts = parity_automata(method, formulas, signals, diagrams)
    live = [i for i, part in enumerate(parts) if part.kind != "safety"]
    if len(live) > 1 and any(part.kind == "parity" for part in parts):
        together = parity_automata(method, [conjoined(formulas[i] for i in live)], signals, diagrams)
        return [part for part in parts if part.kind == "safety"] + together
    return parts


def _unbounded_operators(formula: Formula) -> int:
    return sum(token.kind in TEMPORAL and token.kind != "X" for token in formula)


def _reduced(safety: Automaton) -> Automaton:
    """The least safety automaton with this language. States are split until those of a block behave alike."""
    diagrams = safety.diagrams
    block: list[int | None] = [0] * len(safety.steps)  # None for a state from which every run ends

    def step(pair: tuple[int, int] | bool) -> object:
        return False if isinstance(pair, bool) or block[pair[0]] is None else (block[pair[0]], 0)

    while True:
        steps = list(map(diagrams.mapping(step), safety.steps))
        numbers = {each: at for at, each in enumerate(dict.fromkeys(each for each in steps if each != FALSE))}
        refined = [numbers.get(each) for each in steps]
        if refined == block:
            kept = list(numbers) if block[safety.initial] is not None else [FALSE]
            return replace(
                safety, names=list(map(str, range(len(kept)))), steps=kept, initial=block[safety.initial] or 0
            )
        block = refined
