"""An HOA file as a game's automaton, or as a Mealy machine."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NoReturn

from arena import limits
from arena.errors import InputError, LimitReached, located, shown
from arena.signals.automata import Automaton, Signals, check_declared_once
from arena.signals.diagrams import TRUE, Diagrams, balanced
from arena.signals.transducers import Transducer, Transitions
from megcert.formats.signals.hoa_acceptance import Acceptance
from megcert.formats.signals.hoa_labels import Labels
from megcert.formats.signals.hoa_syntax import HoaFile, Span

_DEAD_END = -1
_Round = tuple[int, int, tuple[str, ...]]  # letters, target, and the colours of each of its edges


def read_game_automaton(file: HoaFile, first: int | None = None) -> Automaton:
    """The automaton of an HOA game. The environment opens each round, unless `first` or the split form disagrees."""
    if file.controllable is None:
        raise InputError("controllable-AP: is missing", "list the numbers of the controller's signals in that header")
    with located(place="AP:"):
        check_declared_once(file.signals)
    if file.players is not None:
        opener = 1 if _opening_side(file) == 1 else 2
        if first not in (None, opener):
            raise InputError("the split form says that the other player moves first", "leave out --first")
        first = opener
    outputs = [name for i, name in enumerate(file.signals) if i in file.controllable]
    inputs = [name for name in file.signals if name not in outputs]
    signals = Signals.ordered(inputs, outputs, first or 2, _mentions(file))
    return read_automaton(file, signals, Diagrams(), [signals.level[name] for name in file.signals])


def assumptions(file: HoaFile, automaton: Automaton) -> list[str]:
    """How the file was read, in words, wherever it contradicts itself or leaves something open."""
    found = []
    if Acceptance(file).contradicts_its_name():
        name = shown(" ".join(file.acceptance_name))
        found.append(f"acc-name: {name} contradicts Acceptance:, which is the one that counts")
    if file.players is not None:
        answerable = automaton.diagrams.exists(automaton.signals.mask(automaton.signals.outputs))
        if automaton.signals.first == 2 and any(answerable(step) != TRUE for step in automaton.steps):
            found.append("an input without an edge loses for the controller, though Spot's solver would rule it out")
    elif "complete" in file.properties:
        defined = automaton.diagrams.exists(0)
        if any(defined(step) != TRUE for step in automaton.steps):
            found.append("properties: says complete, but a transition is missing, and that loses for the controller")
    return found


def _opening_side(file: HoaFile) -> int | None:
    """In the split form, the side of the initial states. The sides must alternate."""
    side = dict(enumerate(file.players or ()))
    pairs = [(state, edge.target) for state, edges in file.edges.items() for edge in edges]
    openers = {side.get(start) for start in file.starts}
    if openers not in ({0}, {1}) or any({side.get(a), side.get(b)} != {0, 1} for a, b in pairs):
        raise InputError("the players of the split form do not alternate", "check spot-state-player:")
    return openers.pop()


def _mentions(file: HoaFile) -> list[str]:
    labels = [*file.aliases.values(), *(edge.label for edges in file.edges.values() for edge in edges[:50])]
    text = " ".join(label.text for label in labels[:1000] if isinstance(label, Span))
    numbers = dict.fromkeys(re.findall(r"(?<![\w@-])[0-9]{1,4}\b", text))
    return [file.signals[int(number)] for number in numbers if int(number) < len(file.signals)]


def read_automaton(file: HoaFile, signals: Signals, diagrams: Diagrams, levels: Sequence[int]) -> Automaton:
    if len(set(file.starts)) > 1:
        raise InputError("the automaton is nondeterministic: it has several initial states", "determinize it")
    acceptance, rounds = Acceptance(file), _rounds(file, Labels(file, diagrams, levels), signals)
    states = [(state, 0) for state in rounds]  # each with the acceptance's counter
    number = {state: at for at, state in enumerate(states)}

    def effect(state: int, counter: int, target: int, colours: Sequence[str]) -> int:
        priorities = []
        for each in colours:
            counter, priority = acceptance.step(counter, each, state)
            priorities.append(priority)
        if (target, counter) not in number:
            if len(states) >= limits.AUTOMATON_STATES:
                raise LimitReached(f"the acceptance condition needs more than {limits.AUTOMATON_STATES:,} states")
            number[target, counter] = len(states)
            states.append((target, counter))
        return diagrams.leaf((number[target, counter], min(priorities)))

    overlay, steps = diagrams.overlaying(nondeterministic), []
    for state, counter in states:  # `effect` appends while this runs
        parts = [diagrams.within(effect(state, counter, q, colours), on) for on, q, colours in rounds[state]]
        with located(place=f"state {state}"):
            steps.append(balanced(overlay, parts))
    name = {state: file.names.get(state) or str(state) for state in rounds}
    if max(Counter(name.values()).values()) > 1 or max(map(len, name.values())) > 40:
        name = {state: str(state) for state in rounds}
    names = [f"{name[state]}+{counter}" if counter else name[state] for state, counter in states]
    return Automaton(signals, diagrams, names, steps, number[file.starts[0], 0])


def nondeterministic(*_: object) -> NoReturn:
    raise InputError("the automaton is nondeterministic: two edges read the same letter", "determinize it")


def _rounds(file: HoaFile, labels: Labels, signals: Signals) -> dict[int, list[_Round]]:
    """The rounds from each state at which one starts. In the split form a round is two edges."""
    states = sorted({*file.starts, *file.edges, *(edge.target for edges in file.edges.values() for edge in edges)})
    edges: dict[int, list[_Round]] = {
        state: [(labels.letters(edge.label), edge.target, (edge.colours,)) for edge in file.edges.get(state, ())]
        for state in states
    }
    if file.players is None:
        return edges
    diagrams, side = labels.diagrams, _opening_side(file)
    blind = diagrams.exists(signals.mask(signals.set_by(3 - signals.first)))
    rounds = {}
    for state in states:
        if state < len(file.players) and file.players[state] == side:
            if any(blind(letters) != letters for letters, _, _ in edges[state]):
                cause = "an edge that opens a round reads the other player's signals"
                raise InputError(cause, "check controllable-AP: and spot-state-player:", f"state {state}")
            rounds[state] = [
                (diagrams.within(opening, answer), target, early + late)
                for opening, middle, early in edges[state]
                for answer, target, late in edges[middle]
            ]
    return rounds


class HoaMachine(Transducer):
    def __init__(self, file: HoaFile) -> None:
        if not Acceptance(file).trivial:
            raise InputError(
                "this automaton has an acceptance condition, so it is a game",
                "give the game first, then the controller",
            )
        check_declared_once(file.signals)
        self._hoa, self.signals, self.initial = file, file.signals, list(dict.fromkeys(file.starts))
        self.controlled = None if file.controllable is None else frozenset(file.signals[i] for i in file.controllable)
        if file.players is not None and _opening_side(file) != 0:
            raise InputError(
                "in a machine's split form, reading must come before answering", "check spot-state-player:"
            )

    def transitions(self, diagrams: Diagrams, levels: Sequence[int], own: int) -> Transitions:
        labels, answerable = Labels(self._hoa, diagrams, levels), diagrams.exists(own)
        edges = {state: [(labels.letters(e.label), e.target) for e in each] for state, each in self._hoa.edges.items()}

        def whole_rounds(state: int) -> list[tuple[int, int]]:
            found = []
            for read, middle in edges.get(state, []):
                answers = [(diagrams.within(read, answer), target) for answer, target in edges.get(middle, [])]
                answered = answerable(balanced(diagrams.either, (letters for letters, _ in answers)))
                found += [*answers, (diagrams.within(read, diagrams.negation(answered)), _DEAD_END)]
            return found

        return whole_rounds if self._hoa.players is not None else lambda state: edges.get(state, [])
