"""Controllers over signals as other tools write them, and how their signals meet a game's."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cache

from arena import limits
from arena.errors import InputError, located, shown, suggestion
from arena.game import Game
from arena.machine import Memory
from arena.signals.automata import Signals
from arena.signals.diagrams import Diagrams, Unary, balanced

Transitions = Callable[[int], list[tuple[int, int]]]  # memory -> each set of letters with its next memory


class Transducer(ABC):
    """A machine that may leave outputs free, and may have several transitions for one input."""

    signals: Sequence[str]
    controlled: frozenset[str] | None  # None if the file does not say
    initial: Sequence[int]
    verdict = ""  # the line that a tool printed before the machine, such as REALIZABLE
    file = ""

    @abstractmethod
    def transitions(self, diagrams: Diagrams, levels: Sequence[int], own: int) -> Transitions:
        """The machine's transitions as diagrams. Signal i is at levels[i], and `own` masks those that it sets."""

    def steps(self, diagrams: Diagrams, levels: Sequence[int], own: int) -> Unary:
        """The transitions as one diagram for each memory, which maps a letter to the frozenset of next memories."""
        transitions, union = self.transitions(diagrams, levels, own), diagrams.overlaying(frozenset.union)

        def at(memory: int) -> int:
            return balanced(
                union, (diagrams.within(diagrams.leaf(frozenset([m])), on) for on, m in transitions(memory))
            )

        return at

    def label(self, memory: int) -> Memory:
        return memory


@dataclass(frozen=True)
class Wiring:
    """A transducer connected by name. `signals` are the game's, and any more that only the machine has."""

    player: int
    signals: Signals
    diagrams: Diagrams
    transducer: Transducer
    transitions: Transitions
    step: Unary
    assumed: tuple[str, ...] = ()

    @property
    def own(self) -> int:
        return self.signals.mask(self.signals.set_by(self.player))

    @property
    def others(self) -> int:
        return self.signals.mask(self.signals.set_by(3 - self.player))


def wired(game: Game, transducer: Transducer) -> Wiring:
    with located(transducer.file):
        if game.rounds is None:
            raise InputError(
                "this controller reads signals, but the game has none", "give its HOA game or specification"
            )
        if not game.rounds.starts_at(game.initial):
            raise InputError("the initial state is in the middle of a round", "start at a state of the automaton")
        signals = game.rounds.signals
        names = _matched(transducer.signals, signals.names)
        renamed = dict(zip(transducer.signals, names, strict=True))
        controlled = None if transducer.controlled is None else {renamed[name] for name in transducer.controlled}
        player = _player(signals, names, controlled, transducer.verdict)
        extra = [name for name in names if name not in signals.level]
        unmentioned = [name for name in signals.names if name not in names]
        if extra and unmentioned:
            fix = suggestion(extra[0], unmentioned, "is this controller for another game?")
            raise InputError(f"the game has no signal {shown(extra[0])}", fix)
        if len(signals.level) + len(extra) > limits.SIGNALS:
            raise InputError(f"there are more than {limits.SIGNALS} signals", "use fewer")
        own = tuple(name for name in extra if name in (controlled or ()))
        read = tuple(name for name in extra if name not in own)
        level = {**signals.level, **{name: len(signals.level) + i for i, name in enumerate(extra)}}
        inputs, outputs = (read, own) if player == 1 else (own, read)
        signals = Signals(signals.inputs + inputs, signals.outputs + outputs, level, signals.first)
        wiring = _connected(player, signals, game.rounds.diagrams, transducer, names)
    pairs = [f"{shown(theirs)} is {shown(ours)}" for theirs, ours in renamed.items() if theirs != ours]
    listed = ", ".join(pairs[:3]) + (", ..." if len(pairs) > 3 else "")
    return replace(wiring, assumed=(f"names match but for letter case: {listed}",)) if pairs else wiring


def _matched(theirs: Sequence[str], ours: Sequence[str]) -> list[str]:
    """The game's name for each of the machine's signals.

    Letter case is ignored only where that pairs two leftover names in exactly one way.
    """
    unknown = Counter(name.lower() for name in theirs if name not in ours)
    leftover = [name for name in ours if name not in theirs]
    alike = Counter(name.lower() for name in leftover)
    partner = {name.lower(): name for name in leftover if alike[name.lower()] == unknown[name.lower()] == 1}
    return [name if name in ours else partner.get(name.lower(), name) for name in theirs]


def unconnected(transducer: Transducer) -> Wiring:
    """The wiring of a transducer without a game, over its own signals."""
    if transducer.controlled is None:
        raise InputError("the machine does not say which signals it sets", "add controllable-AP:", file=transducer.file)
    read = [name for name in transducer.signals if name not in transducer.controlled]
    own = [name for name in transducer.signals if name in transducer.controlled]
    player = 2 if transducer.verdict == "UNREALIZABLE" else 1
    signals = (
        Signals.ordered(read, own, 2, transducer.signals)
        if player == 1
        else Signals.ordered(own, read, 1, transducer.signals)
    )
    return _connected(player, signals, Diagrams(), transducer, transducer.signals)


def _connected(
    player: int, signals: Signals, diagrams: Diagrams, transducer: Transducer, names: Sequence[str]
) -> Wiring:
    levels = [signals.level[name] for name in names]
    own = signals.mask(signals.set_by(player))
    with located(transducer.file):
        transitions, steps = transducer.transitions(diagrams, levels, own), transducer.steps(diagrams, levels, own)
    return Wiring(player, signals, diagrams, transducer, cache(transitions), cache(steps))


def _player(signals: Signals, names: Sequence[str], controlled: Collection[str] | None, verdict: str) -> int:
    """The player whose machine it is.

    It is the environment's if its file says so, or if it sets all the inputs that it has and nothing else.
    """
    announced = 2 if verdict == "UNREALIZABLE" else 1
    if controlled is None:
        return announced
    shared = [name for name in names if name in signals.level]
    misfits = {p: [n for n in shared if (n in controlled) != (n in signals.set_by(p))] for p in (1, 2)}
    if not misfits[announced]:
        return announced
    if not verdict and not misfits[2] and controlled:
        return 2
    name = misfits[announced][0]
    role = "sets" if name in controlled else "reads"
    kind = "input" if name in signals.inputs else "output"
    who = "controller" if announced == 1 else "environment's machine"
    raise InputError(f"the {who} {role} {shown(name)}, which is an {kind} of the game", "is it for another game?")
