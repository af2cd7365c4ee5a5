"""Deterministic Mealy machines: the bridge between machines on a game's edges and machines over its signals."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, TypeVar

import numpy as np

from arena import limits
from arena.errors import InputError, shown
from arena.game import Game
from arena.machine import Machine, from_graph
from arena.numbering import Numbering
from arena.signals.automata import Signals
from arena.signals.diagrams import FALSE, LEAF, TRUE, Diagrams, Unary, balanced
from arena.signals.rounds import Rounds
from arena.signals.transducers import Transducer, Transitions, Wiring

Memo = TypeVar("Memo", bound=Hashable)


@dataclass(frozen=True)
class Mealy:
    """steps[m] gives each value of the other player's signals a pair (own letter, next state). State 0 is initial."""

    player: int
    signals: Signals
    diagrams: Diagrams
    steps: Sequence[int]

    def reduced(self) -> Mealy:
        """The same machine, with states that behave alike merged."""
        block, count = [0] * len(self.steps), 0
        while True:
            renamed = self.diagrams.mapping(lambda pair, block=block: pair and (pair[0], block[pair[1]]))  # type: ignore[misc]
            numbers: dict[int, int] = {}
            block = [numbers.setdefault(renamed(step), len(numbers)) for step in self.steps]
            if len(numbers) == count:
                return replace(self, steps=list(numbers))
            count = len(numbers)


class MealyTransducer(Transducer):
    """A Mealy machine in the form that the certifier takes."""

    def __init__(self, mealy: Mealy) -> None:
        self.mealy, self.signals, self.initial = mealy, mealy.signals.names, [0]
        self.controlled = frozenset(mealy.signals.set_by(mealy.player))
        self.verdict = "UNREALIZABLE" if mealy.player == 2 else ""

    def transitions(self, diagrams: Diagrams, levels: Sequence[int], own: int) -> Transitions:
        theirs = self.mealy.diagrams
        level = {self.mealy.signals.level[name]: at for name, at in zip(self.signals, levels, strict=True)}

        @cache
        def copied(letters: int) -> int:
            old, low, high = theirs.nodes[letters]
            if old == LEAF:
                return letters
            return diagrams.branch(level[old], copied(low), copied(high))

        def at(memory: int) -> list[tuple[int, int]]:
            step, mask = self.mealy.steps[memory], self.mealy.signals.mask(self.controlled or ())
            pairs = theirs.witnesses(step)
            return [
                (copied(theirs.within(theirs.where(step, pair), theirs.cube(mask, pair[0]))), pair[1]) for pair in pairs
            ]

        return at


def _explored(
    player: int, signals: Signals, diagrams: Diagrams, initial: Memo, allowed: Callable[[Memo], int]
) -> Mealy:
    """The Mealy machine that sets its own signals to false wherever `allowed` leaves it the choice.

    `allowed(state)` is a diagram that gives each allowed letter the tuple (next state,).
    """
    own = signals.mask(signals.set_by(player))
    fallback = diagrams.overlaying(lambda first, _: first)
    raised: dict[int, Unary] = {}

    def merge(level: int, low: int, high: int) -> int:
        if level not in raised:
            raised[level] = diagrams.mapping(lambda pair: pair and (pair[0] | 1 << level, pair[1]))
        return fallback(low, raised[level](high))

    number = Numbering(initial)
    chosen = diagrams.mapping(lambda after: after and (0, *after), own, merge)
    renamed = diagrams.mapping(lambda pair: pair and (pair[0], number[pair[1]]))
    return Mealy(player, signals, diagrams, [renamed(chosen(allowed(state))) for state in number.met])


def resolved(wiring: Wiring) -> Mealy:
    """The Mealy machine that makes, in one fixed way, the choices that a transducer leaves free."""
    diagrams = wiring.diagrams
    overlay = diagrams.overlaying(lambda first, _: first)

    def allowed(memory: int) -> int:
        return balanced(overlay, (diagrams.within(diagrams.leaf((m,)), on) for on, m in wiring.transitions(memory)))

    return _explored(wiring.player, wiring.signals, diagrams, wiring.transducer.initial[0], allowed)


def exactly(wiring: Wiring) -> Mealy:
    """The transducer as a Mealy machine. Raises `InputError` if it leaves any choice free."""
    diagrams, own = wiring.diagrams, wiring.own
    reached = list(wiring.transducer.initial)
    known, free = set(reached), len(reached) > 1

    for memory in reached:  # the list grows while this loop runs
        allowed, targets = FALSE, dict[int, int]()
        for letters, then in wiring.transitions(memory):
            free |= (
                diagrams.within(letters, diagrams.within(allowed, diagrams.negation(targets.get(then, FALSE)))) != FALSE
            )
            allowed, targets[then] = (
                diagrams.either(allowed, letters),
                diagrams.either(targets.get(then, FALSE), letters),
            )
        for level in range(own.bit_length()):
            if own >> level & 1:
                ways = (diagrams.within(allowed, diagrams.cube(1 << level, bit << level)) for bit in (0, 1))
                free |= diagrams.within(*map(diagrams.exists(own), ways)) != FALSE
        reached += [then for then, letters in targets.items() if letters != FALSE and then not in known]
        known.update(reached[len(known) :])
        if free:
            fix = "use `megcert minimize GAME STRATEGY -o FILE`, which makes the choices and certifies the result"
            raise InputError("the machine leaves choices free, and the conversion would have to make them", fix)
    return resolved(wiring)


def of_machine(game: Game, rounds: Rounds, machine: Machine) -> Mealy:
    if machine.randomized:
        raise InputError("a circuit or a Mealy machine cannot toss coins", "write the strategy as .json")
    if not rounds.starts_at(game.initial):
        raise InputError("the initial state is in the middle of a round", "start at a state of the automaton")
    diagrams, signals = rounds.diagrams, rounds.signals
    moves, defaults, by_edge, by_state = (
        dict[int, int](zip(table.keys.tolist(), table.values.tolist(), strict=True))
        for table in (machine.moves, machine.defaults, machine.edge_updates, machine.state_updates)
    )
    source, target = game.source.tolist(), game.target.tolist()
    decides = ((game.player == machine.player) & (game.degree > 1)).tolist()

    def after(memory: int, edges: Any) -> Any:
        if not edges:
            return False
        path: list[int] = [*edges, *([] if rounds.starts_at(target[edges[1]]) else game.edges_from(target[edges[1]]))]
        for edge in path:
            node = source[edge] * machine.size + memory
            if decides[source[edge]] and moves.get(node, defaults.get(source[edge])) != edge:
                return False
            key = edge * machine.size + memory
            memory = by_edge[key] if key in by_edge else by_state.get(node, memory)
        return ((target[edge], memory),)

    def allowed(node: tuple[int, int]) -> int:
        (state, memory), letters = node, TRUE
        if machine.player == signals.first:  # one opening letter, whatever the reply
            move = moves.get(state * machine.size + memory, defaults.get(state)) if decides[state] else None
            openings = diagrams.witnesses(rounds.openings[state]).items()
            letter = next(x for opening, x in openings if move in (None, rounds.edge[state, opening]))
            letters = diagrams.cube(signals.mask(signals.set_by(machine.player)), letter)
        return diagrams.mapping(lambda edges: after(memory, edges))(rounds.edges(state, letters))

    return _explored(machine.player, signals, diagrams, (game.initial, 0), allowed).reduced()


def to_machine(game: Game, rounds: Rounds, mealy: Mealy) -> Machine:
    """A machine that answers each edge as the Mealy machine answers one of its letters."""
    diagrams, own = mealy.diagrams, mealy.signals.mask(mealy.signals.set_by(mealy.player))
    number, links = (
        Numbering[tuple[int, object]]((game.initial, 0), most=limits.PRODUCT_NODES),
        dict[tuple[int, int], int](),
    )
    nodes = number.met

    def link(tail: int, edge: int, memory: object) -> int:
        if (tail, edge) not in links:
            links[tail, edge] = number[int(game.target[edge]), memory]
        return links[tail, edge]

    for tail, (state, memory) in enumerate(nodes):  # `link` appends while this runs
        if not rounds.starts_at(state) or not isinstance(memory, int):
            continue
        step, answered = mealy.steps[memory], set[int]()
        answers = diagrams.witnesses(step)
        if diagrams.exists(0)(step) != TRUE or (
            mealy.player == rounds.signals.first and len({x for x, _ in answers}) > 1
        ):
            raise InputError(
                f"the controller has no legal move at {shown(game.names[state])}", "run `megcert check` on it"
            )
        for letter, then in answers:
            letters = diagrams.within(diagrams.where(step, (letter, then)), diagrams.cube(own, letter))
            for first, second in diagrams.witnesses(rounds.edges(state, letters)):
                middle = link(tail, first, (memory, first))
                if mealy.player == rounds.signals.first or middle not in answered:
                    answered.add(middle)
                    end = link(middle, second, then)
                    if not rounds.starts_at(nodes[end][0]):  # a relay state, which has one edge
                        link(end, game.edges_from(nodes[end][0])[0], nodes[end][1])
    tails, edges, heads = np.array([(*key, head) for key, head in sorted(links.items())]).T
    return from_graph(game, mealy.player, np.array([state for state, _ in nodes]), tails, edges, heads)
