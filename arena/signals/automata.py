"""Deterministic parity automata over the signals of two players, and their intersection."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from arena import limits
from arena.errors import InputError, shown
from arena.numbering import Numbering
from arena.signals.diagrams import LEAF, Diagrams

_FEW_SIGNALS = 12  # up to this many opening signals go on top of every diagram, so letters group in one pass


@dataclass(frozen=True)
class Signals:
    """The environment sets the inputs and the controller the outputs, once a round each."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    level: Mapping[str, int]
    first: int = 2  # the player who opens a round

    @staticmethod
    def ordered(inputs: Sequence[str], outputs: Sequence[str], first: int = 2, mentions: Iterable[str] = ()) -> Signals:
        """Orders the signals for the diagrams, so that those which are mentioned together get nearby levels."""
        check_declared_once([*inputs, *outputs])
        opening = inputs if first == 2 else outputs
        order = list(dict.fromkeys([*mentions, *inputs, *outputs]))
        if len(opening) <= _FEW_SIGNALS:
            order.sort(key=lambda name: name not in opening)
        return Signals(tuple(inputs), tuple(outputs), {name: level for level, name in enumerate(order)}, first)

    @property
    def names(self) -> tuple[str, ...]:
        return self.inputs + self.outputs

    def set_by(self, player: int) -> tuple[str, ...]:
        return self.outputs if player == 1 else self.inputs

    def mask(self, names: Iterable[str]) -> int:
        return sum(1 << self.level[name] for name in names)

    def values(self, letter: int, names: Iterable[str] | None = None) -> dict[str, bool]:
        return {name: bool(letter >> self.level[name] & 1) for name in (self.names if names is None else names)}

    def spelled(self, letter: int, names: Iterable[str] | None = None) -> str:
        return " ".join(name if value else f"!{name}" for name, value in self.values(letter, names).items())


def check_declared_once(names: Sequence[str]) -> None:
    if len(names) > limits.SIGNALS:
        raise InputError(f"there are more than {limits.SIGNALS} signals", "use fewer")
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"the signal {shown(name)} is declared twice", "declare each signal once")


@dataclass(frozen=True)
class Automaton:
    """steps[q] gives each letter a pair (next state, priority). A run that meets an undefined step is rejected."""

    signals: Signals
    diagrams: Diagrams
    names: Sequence[str]
    steps: Sequence[int]
    initial: int = 0

    @cached_property
    def traps(self) -> frozenset[int]:
        """The states that reject everything by looping."""
        steps = (self.diagrams.nodes[step] for step in self.steps)
        return frozenset(
            q for q, (level, pair, _) in enumerate(steps) if level == LEAF and pair and pair[0] == q and pair[1] % 2
        )

    @cached_property
    def kind(self) -> str:
        """The simplest of safety, buchi and parity that describes the priorities outside the traps."""
        used = {p for step in self.steps for q, p in self.diagrams.values(step) if q not in self.traps}
        odd = [priority for priority in used if priority % 2]
        return "safety" if not odd else "buchi" if all(p % 2 or p < min(odd) for p in used) else "parity"


def counted_automaton(
    signals: Signals,
    diagrams: Diagrams,
    steps: Sequence[int],
    initial: int,
    count: Callable[[int, Any], tuple[int, int]],
) -> Automaton:
    """Builds a parity automaton from steps that give (next state, colours), by adding a counter to each state.

    `count` takes the counter and the colours, and returns the next counter and a priority.
    """
    number = Numbering((initial, 0))

    def step(pair: Any, counter: int) -> Any:
        if pair is False:
            return False
        counter, priority = count(counter, pair[1])
        return number[pair[0], counter], priority

    stepping = cache(lambda counter: diagrams.mapping(lambda pair: step(pair, counter)))
    counted = [stepping(counter)(steps[q]) for q, counter in number.met]
    return Automaton(signals, diagrams, list(map(str, range(len(counted)))), counted)


def intersection(parts: Sequence[Automaton]) -> Automaton:
    """The automaton that accepts the words which all the parts accept.

    Beside safety automata, the parts may be either Büchi automata, which a counter awaits in turn, or one parity
    automaton.
    """
    parts = sorted(parts, key=lambda part: part.kind != "safety")
    diagrams, live = parts[0].diagrams, [i for i, part in enumerate(parts) if part.kind != "safety"]
    append = diagrams.combining(lambda done, pair: (*done, pair), partial=True)
    alive = [diagrams.mapping(lambda pair, traps=part.traps: pair and pair[0] not in traps and pair) for part in parts]  # type: ignore[misc]
    number = Numbering((tuple(part.initial for part in parts), 0))

    def step(pairs: Any, awaited: int) -> Any:
        if pairs is False:
            return False
        priority = pairs[live[0]][1] if live else 0
        if len(live) > 1:
            while awaited < len(live) and pairs[live[awaited]][1] % 2 == 0:
                awaited += 1
            priority, awaited = int(awaited < len(live)), awaited % len(live)
        return number[tuple(q for q, _ in pairs), awaited], priority

    stepping = cache(lambda awaited: diagrams.mapping(lambda pairs: step(pairs, awaited)))
    steps = []
    for current, awaited in number.met:
        joint = diagrams.leaf(())
        for part, q, pruned in zip(parts, current, alive, strict=True):
            joint = append(joint, pruned(part.steps[q]))
        steps.append(stepping(awaited)(joint))
    return Automaton(parts[0].signals, diagrams, [f"q{q}" for q in range(len(steps))], steps)
