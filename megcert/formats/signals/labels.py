"""LTL over the named labels of a model, as a deterministic parity automaton."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from arena.signals.automata import Automaton, Signals
from arena.signals.diagrams import Diagrams
from arena.signals.formulas import conjoined
from megcert.formats.signals.ltl import formula_at
from megcert.formats.signals.translation import translate


@dataclass(frozen=True)
class LabelAutomaton:
    """A run is accepted if the least priority that it meets again and again is even."""

    automaton: Automaton

    @property
    def labels(self) -> tuple[str, ...]:
        """The labels that the formulas mention."""
        return self.automaton.signals.names

    @property
    def initial(self) -> int:
        return self.automaton.initial

    @property
    def size(self) -> int:
        return len(self.automaton.steps)

    def step(self, state: int, holding: Iterable[str]) -> tuple[int, int] | None:
        """The next state and the step's priority, when just these labels hold. None if the formulas now fail."""
        signals = self.automaton.signals
        letter = signals.mask({name for name in holding if name in signals.level})
        pair: tuple[int, int] = self.automaton.diagrams.value(self.automaton.steps[state], letter)
        return pair if pair and pair[0] not in self.automaton.traps else None


def label_automaton(texts: Sequence[str], labels: Sequence[str], place: str = "guarantees") -> LabelAutomaton:
    """The automaton for the conjunction of these formulas."""
    formula = conjoined(formula_at(f"{place}[{at}]", text, labels) for at, text in enumerate(texts))
    mentions = list(dict.fromkeys(token.value for token in formula if isinstance(token.value, str)))
    return LabelAutomaton(translate(formula, Signals.ordered(mentions, []), Diagrams()))
