"""The kind of controller that steers by its debts."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from operator import add
from typing import Any

import numpy as np

from arena import limits
from arena.claim import Threshold, under_cap
from arena.errors import InputError, LimitReached, counted, located
from arena.game import Game, changed
from arena.machine import Machine, memoryless
from arena.play import Play, Walk
from arena.prepared import Prepared, plain_of
from arena.steering import Counters, Steering
from arena.units import question_of
from certify.core.prepare import prepare, under
from certify.core.prover import Refused
from certify.core.replay import confirm
from certify.core.walks import graph_of
from certify.judge import Judgement, judge
from certify.steering import Shortfall, prove_steering
from megcert.strategies.kind import Document, Kind, Listing, Ruling, require_one_start_and_spill
from megcert.strategies.records import move_name
from megcert.strategies.steering_file import checked, controller_of, document_of, threshold_of
from megcert.strategies.unrolling import Move, Position, Taken, Unrolling, stretch_of

_LISTED_STRATEGIES = 8
_LISTED_STATES = 2_000


class SteeringKind(Kind):
    """A steering controller, held as a document or as bound to one game.

    It steers for the threshold it was made for.
    """

    name = "steering"
    credit_is_a_bound = True

    def __init__(self, form: Document | tuple[Game, Steering], threshold: Threshold | None) -> None:
        self._form, self.threshold = form, threshold
        self._bound = None if isinstance(form, Document) else form
        self.game = self._bound[0] if self._bound else None

    def summary(self) -> str:
        if self._bound:
            return f"of player 1 that {description(self._bound[1])}"
        return "of player 1 that steers by its debts"

    def document(self) -> Document:
        if not isinstance(self._form, Document):
            self._form = document_of(*self._form, self.threshold)
        return self._form

    def bound(self, game: Game) -> Steering:
        if self._bound and self._bound[0].weight is plain_of(game).weight and self._bound[0].source is game.source:
            return self._bound[1]
        with located(self.file):
            return controller_of(game, self.document())

    def machine(self, game: Game) -> Machine:
        if machine := _as_machine(prepare(game), self.bound(game)):
            return machine
        raise InputError("this controller has counters, whose values are too many for a machine", "keep it as .json")

    def judged(self, game: Prepared, plays: int) -> Ruling:
        """Proves the controller by the theorem of `certify/core/steering.py`.

        Where that proof fails, a controller with few values of its counters is judged as a machine. Otherwise a play
        that it loses is looked for, and without one the answer is unknown.
        """
        require_one_start_and_spill(game)
        controller, game = self.bound(game), under(game, semantics="sure")
        if isinstance(proved := self._by_theorem(game, controller), Ruling):
            return proved
        if machine := _as_machine(game, controller):
            return Ruling.of(game, 1, judge(game, machine, plays=plays))
        if play := _failing_play(game, controller):
            return Ruling.of(game, 1, Judgement(False, counterexamples=(play,)))
        raise LimitReached(f"{proved}, and no play was found that it loses")

    def _by_theorem(self, game: Prepared, controller: Steering) -> Ruling | str:
        zeros = (Fraction(0),) * len(game.dimensions)
        own, asked = (tuple(part or 0 for part in each or zeros) for each in (self.threshold, game.claim.threshold))
        facts = _facts(controller)
        if own != asked:
            made_for = f"the controller steers for mean payoff {','.join(map(str, own))}"
            if not game.claim.free_credit or any(wanted > given for wanted, given in zip(asked, own, strict=True)):
                return f"{made_for}, which is all that its proof covers"
            game = prepare(game, replace(question_of(game), threshold=self.threshold))
            facts.append(("stronger", f"{made_for}, and that implies what was asked"))
        try:
            # The earnings count a refill as it weighs without a cap. Under a cap, that too fills the store.
            outcome = prove_steering(changed(game, weight=under(game, cap=None).weight), controller)
        except Refused as refused:
            if str(refused).startswith(("initial", "capacity")):
                return "the controller's proof needs a far larger credit and cap"
            return f'the controller\'s proof fails at the obligation "{refused}"'
        if isinstance(outcome, Shortfall):
            where = f"strategy {outcome.strategy} of zone {outcome.zone}"
            return f"{where} gains less than the margin on a cycle, when the debts are as {outcome.corner}"
        entries = {"controller": self.name, "credit_least": False}
        return Ruling.of(game, 1, Judgement(True, *outcome), facts=tuple(facts), entries=entries)

    def unrolling(self, game: Prepared) -> Unrolling:
        return _unrolling(game, self.bound(game))

    def own_edges(self, game: Prepared) -> set[int]:
        controller = self.bound(game)
        return set(controller.detour.tolist()).union(*(np.unique(z.strategies).tolist() for z in controller.zones)) - {
            -1
        }

    def facts(self, game: Game) -> list[tuple[str, str]]:
        return _facts(self.bound(game))

    def listing(self, game: Game) -> Listing:
        controller, rows = self.bound(game), list[list[str]]()
        most = max(len(zone.strategies) for zone in controller.zones)
        width = min(most, _LISTED_STRATEGIES)
        for number, zone in enumerate(controller.zones):
            for state, edges in zip(controller.states_of(zone).tolist(), zone.strategies[:width].T, strict=True):
                if game.player[state] == 1 and game.degree[state] > 1 and len(rows) < _LISTED_STATES:
                    moves = [move_name(game, edge) if edge >= 0 else "" for edge in (controller.detour[state], *edges)]
                    rows.append([str(number), game.names[state], *moves, *[""] * (width - len(edges))])
        note = (
            "A debt is how far a dimension is below its highest level so far. By its debts the controller picks a "
            "strategy, and keeps to it for longer the more it owes. Between two, detours lead it to an even priority."
        )
        if most > width:
            note += f" The first {width} of {most:,} strategies are shown."
        header = ["zone", "state", "detour", *(f"strategy {number}" for number in range(width))]
        return Listing("The controller's strategies", header, rows, note)


def description(controller: Steering) -> str:
    count = sum(len(zone.strategies) for zone in controller.zones)
    among = "1 memoryless strategy" if count == 1 else f"{count:,} memoryless strategies"
    return f"steers by {counted(controller.earnings.shape[1], 'debt')} with {among}"


def _label(controller: Steering, counters: Counters) -> str:
    if not counters.left:
        return "detour"
    return f"strategy {counters.strategy}" + (f" of zone {counters.zone}" if len(controller.zones) > 1 else "")


def _facts(controller: Steering) -> list[tuple[str, str]]:
    return [("controller", description(controller)), ("credit", "a proved bound, far above the least that it needs")]


def _unrolling(game: Prepared, controller: Steering) -> Unrolling:
    def moves(position: Position) -> list[Move]:
        state, counters, _ = position
        has_choice = game.player[state] == 1 and game.degree[state] > 1
        edges = [controller.move(counters, state)] if has_choice else game.edges_from(state)
        return [Move(edge, controller.after(counters, edge, int(game.target[edge]))) for edge in edges if edge >= 0]

    return Unrolling(game, 1, controller.start(game.initial), moves, partial(_label, controller))


def least_paying(controller: Steering, position: Position, moves: Sequence[Move]) -> Move:
    """The move that pays off least, weighted by the debts. It is what a greedy opponent takes."""

    def paid(move: Move) -> int:
        earned = controller.earnings[move.edge].tolist()
        return sum((1 + debt) * amount for debt, amount in zip(position.memory.debts, earned, strict=True))

    return min(moves, key=paid)


def _failing_play(game: Prepared, controller: Steering) -> Play | None:
    """A play on which the controller runs out or has no move, against a greedy opponent."""
    unrolling = _unrolling(game, controller)
    position, levels, taken = unrolling.root(), tuple(amount or 0 for amount in game.credit), list[Taken]()

    while len(taken) < limits.STEERING_NODES:
        if not (moves := unrolling.allowed(position)):
            return Play("move", game.initial, Walk(stretch_of(taken)), last_memory="detour")
        move = least_paying(controller, position, moves)
        taken.append(Taken(move.edge, unrolling.shown_memory(position), None, None))
        position = unrolling.after(position, move)
        levels = under_cap(map(add, levels, game.weight[move.edge].tolist()), game.claim.cap)
        for d, amount in enumerate(game.credit):
            if amount is not None and levels[d] < 0:
                confirm(graph_of(game), game.initial, walk := Walk(stretch_of(taken)), game.claim, "energy")
                return Play("energy", game.initial, walk, d)
    return None


def _as_machine(game: Prepared, controller: Steering) -> Machine | None:
    """The same controller with a memory state for each value of its counters, unless those are too many."""
    zone, *others = controller.zones
    if not others and len(zone.strategies) == 1 and (controller.rank[controller.rank >= 0] == zone.first).all():
        choice = np.full(game.size, -1)
        choice[controller.states_of(zone)] = zone.strategies[0]
        return memoryless(game, 1, choice)
    return _unrolling(game, controller).machine(limits.STEERING_NODES)


def steering_kind(game: Game, controller: Steering, threshold: Threshold | None) -> SteeringKind:
    return SteeringKind((plain_of(game), controller), threshold)


def from_document(document: dict[str, Any]) -> Kind:
    form = checked(document)
    return SteeringKind(form, threshold_of(form))
