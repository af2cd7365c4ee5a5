"""Our own kind of strategy: a Moore machine, which may toss coins."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

from arena.above_zero import for_memory
from arena.errors import InputError, counted, located
from arena.game import Game
from arena.machine import Machine, Memory
from arena.prepared import Prepared, plain_of
from arena.units import question_of
from arena.validation import check_keys, is_integer
from certify.core.prepare import prepare
from megcert.strategies.binding import Written, bound, spelled_out, written
from megcert.strategies.kind import Document, Kind, Row, Ruling, TabulatedKind

_MOST_WEIGHTINGS = 64


class MachineKind(TabulatedKind):
    """A machine, held as written rows or as tables over one game. The other form is made only when it is needed."""

    name = "machine"

    def __init__(self, form: Written | tuple[Game, Machine]) -> None:
        self._form = form
        if isinstance(form, Written):
            self.player, self._bound = form.player, None
        else:
            self.player, self.game, self._bound = form[1].player, plain_of(form[0]), form

    def summary(self) -> str:
        return f"of player {self.player}: {counted(len(self._written().moves), 'move')}"

    def _written(self) -> Written:
        if not isinstance(self._form, Written):
            self._form = spelled_out(*self._form)
        return self._form

    def rows(self) -> tuple[list[Row], list[Row]]:
        return self._written().moves, self._written().updates

    @property
    def initial_memory(self) -> Memory:
        return self._form.initial_memory if isinstance(self._form, Written) else self._form[1].label(0)

    def named_states(self) -> Iterable[str]:
        if not isinstance(self._form, Written):
            return self._form[0].names
        return (row["state"] for row in chain(self._form.moves, self._form.updates))

    def machine(self, game: Game) -> Machine:
        if self._bound and self._bound[0].source is game.source and self._bound[0].names is game.names:
            return self._bound[1]
        with located(self.file):
            return bound(game, self._written())

    def tosses(self, game: Game) -> bool:
        if isinstance(self._form, Written) and not any("probability" in row for part in self.rows() for row in part):
            return False
        return self.machine(game).randomized

    def judged(self, game: Prepared, plays: int) -> Ruling:
        asked, size, tosses = question_of(game), self.machine(game).size, self.player == 1 and self.tosses(game)
        question = for_memory(asked, game, size, by_chance=tosses and asked.is_about_tosses)
        if tosses:
            question = replace(question, strategies=f"randomized-{'memoryless' if size == 1 else 'finite-memory'}")
        return super().judged(game if question is asked else prepare(game, question), plays)

    def document(self) -> Document:
        rows = self._written()
        head: dict[str, Any] = {"player": rows.player, "initial_memory": rows.initial_memory}
        hints = {"weightings": rows.weightings, "ceilings": rows.ceilings}
        if any(hints.values()):
            head["hints"] = {key: hint for key, hint in hints.items() if hint}
        return Document("megcert-strategy", head, {"moves": rows.moves, "updates": rows.updates})


def machine_kind(game: Game, machine: Machine) -> MachineKind:
    return MachineKind((game, machine))


def from_document(document: dict[str, Any]) -> Kind:
    optional = ["initial_memory", "moves", "updates", "hints", "$schema"]
    check_keys(document, "", ["format", "version", "player"], optional)
    if isinstance(moves := document.get("moves", []), dict):
        raise InputError("found an object", "list the moves", "moves")
    rows = written(document["player"], moves, document.get("updates", []), document.get("initial_memory", 0))
    hints = document.get("hints")
    weightings = hints.get("weightings") if isinstance(hints, dict) else None
    if isinstance(weightings, list):  # a malformed hint is skipped, since no verdict depends on hints
        usable = [w for w in weightings[:_MOST_WEIGHTINGS] if isinstance(w, list) and all(map(is_integer, w))]
        rows = replace(rows, weightings=list(map(tuple, usable)))
    ceilings = hints.get("ceilings") if isinstance(hints, dict) else None
    if isinstance(ceilings, list):
        rows = replace(rows, ceilings=ceilings)
    return MachineKind(rows)
