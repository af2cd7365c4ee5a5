"""Converts between a machine's rows, which name states, and its tables over a game's indices."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from arena.errors import InputError, shown
from arena.game import Game
from arena.integers import Array, Vector, exact, rational
from arena.machine import ANY, Lookup, Machine, Memory
from arena.validation import check_keys, is_integer
from megcert.models.naming import EDGE_KEYS, SINGLING_KEYS, Naming
from megcert.strategies.kind import Row

_TYPES: dict[str, tuple[type, ...]] = {
    "state": (str,),
    "to": (str,),
    "after": (str,),
    "action": (str,),
    "weight": (list,),
    "outcome": (int,),
    "edge": (int,),
    "memory": (int, str),
    "next": (int, str),
}
_TYPE_NAMES = {int: "an integer", str: "a string", list: "a list"}
_CERTAIN = Fraction(1)


@dataclass(frozen=True)
class Written:
    """A machine as its author wrote it."""

    player: int
    moves: list[Row]
    updates: list[Row]
    initial_memory: Memory = 0
    weightings: Sequence[Vector] = ()
    ceilings: Sequence[Any] = ()  # hints, unchecked: rows with a state, a memory value and a ceiling


def written(
    player: int, moves: Iterable[Row] | Mapping[str, str], updates: Iterable[Row], initial_memory: Memory
) -> Written:
    """A machine from its rows, with every check that needs no game."""
    if not is_integer(player) or player not in (1, 2):
        raise InputError(f"there is no player {shown(player)}", "write 1 or 2", "player")
    if type(initial_memory) not in (int, str):
        raise InputError(f"found {shown(initial_memory)}", "write an integer or a string", "initial_memory")
    if isinstance(moves, Mapping):
        moves = [{"state": state, "to": to} for state, to in moves.items()]
    return Written(
        int(player),
        _checked("moves", moves, {"state"}, {"memory", "after", *EDGE_KEYS, "probability"}),
        _checked("updates", updates, {"memory", "state", "next"}, {"after", *EDGE_KEYS, "probability"}),
        initial_memory,
    )


def bound(game: Game, rows: Written) -> Machine:
    return _Binding(game, rows).machine()


def _checked(part: str, rows: Iterable[Row], required: set[str], optional: set[str]) -> list[Row]:
    if isinstance(rows, str | Mapping) or not isinstance(rows, Iterable):
        raise InputError(f"expected a list, found {shown(rows)}", f"list the {part}", part)
    rows, known = list(rows), required | optional
    for position, row in enumerate(rows):
        if type(row) is not dict or not required <= row.keys() <= known:
            check_keys(row, f"{part}[{position}]", sorted(required), sorted(optional))
        for key, value in row.items():
            if key in _TYPES and type(value) not in _TYPES[key]:
                kinds = " or ".join(_TYPE_NAMES[kind] for kind in _TYPES[key])
                raise InputError(f"found {shown(value)}", f"write {kinds}", f"{part}[{position}].{key}")
    return rows


class _Rows:
    """The rows of one table as they are collected, with the checks on rows that share a key."""

    def __init__(self, part: str) -> None:
        self.part = part
        self.rows: dict[int, dict[int, Fraction]] = {}
        self.random: dict[int, int] = {}  # key -> position of its first row with a probability

    def add(self, key: int, value: int, row: Row, position: int) -> None:
        outcomes = self.rows.setdefault(key, {})
        chance = _CERTAIN
        if "probability" in row:
            chance = rational(row["probability"])
            self.random.setdefault(key, position)
            if chance <= 0:
                raise InputError(f"the probability {chance} is not positive", "leave the row out")
        if value in outcomes or (outcomes and key not in self.random):
            cause = f"an earlier row already covers this case at {shown(row['state'])}"
            raise InputError(cause, "remove one, or give different outcomes a probability each")
        outcomes[value] = chance

    def table(self) -> Lookup:
        for key, position in self.random.items():
            if (total := sum(self.rows[key].values())) != 1:
                cause = f"the probabilities of this case sum to {total}"
                raise InputError(cause, 'make them sum to 1, as fractions such as "1/3"', f"{self.part}[{position}]")
        keys = [key for key, outcomes in self.rows.items() for _ in outcomes]
        chances = [p for outcomes in self.rows.values() for p in outcomes.values()] if self.random else []
        return Lookup.of(keys, [value for outcomes in self.rows.values() for value in outcomes], chances)


class _Binding:
    """Resolves a strategy's names against a game."""

    def __init__(self, game: Game, strategy: Written) -> None:
        self.game, self.strategy = game, strategy
        mentioned = [
            row[key] for row in (*strategy.moves, *strategy.updates) for key in ("memory", "next") if key in row
        ]
        self.labels = list(dict.fromkeys([strategy.initial_memory, *mentioned]))
        self.memory = {label: number for number, label in enumerate(self.labels)}
        self.naming = Naming(game)

    def machine(self) -> Machine:
        moves, defaults, by_edge, by_target, by_state = (_Rows(part) for part in ["moves"] * 2 + ["updates"] * 3)
        size, part, position = len(self.labels), "moves", 0
        try:
            for position, row in enumerate(self.strategy.moves):
                state, edge = self._move(row)
                if "memory" in row:
                    moves.add(state * size + self.memory[row["memory"]], edge, row, position)
                else:
                    defaults.add(state, edge, row, position)
            part = "updates"
            for position, row in enumerate(self.strategy.updates):
                state, now, then = self.naming.state(row), self.memory[row["memory"]], self.memory[row["next"]]
                if not row.keys().isdisjoint(EDGE_KEYS):
                    rows = by_target if row.keys().isdisjoint(SINGLING_KEYS) else by_edge
                    for edge in self.naming.edges(row):
                        rows.add(edge * size + now, then, row, position)
                else:
                    by_state.add(state * size + now, then, row, position)
        except InputError as error:
            raise InputError(error.cause, error.fix, f"{part}[{position}]") from None
        if by_edge.rows:
            by_target.table()  # called for its check of the probabilities, even of rows that are overridden
        by_target.rows |= by_edge.rows
        by_target.random |= by_edge.random
        tables = moves.table(), defaults.table(), by_target.table(), by_state.table()
        return Machine(self.strategy.player, size, *tables, self.labels, self.strategy.weightings, self._ceilings())

    def _ceilings(self) -> Array | None:
        """The ceilings among the machine's hints. A malformed hint is skipped, since no verdict depends on hints."""
        count, rows = len(self.game.dimensions), []
        for hint in self.strategy.ceilings:
            if not _is_ceiling(hint, count) or hint["memory"] not in self.memory:
                continue
            with suppress(InputError):
                ceiling = [ANY if amount == "any" else amount for amount in hint["ceiling"]]
                rows.append([self.naming.state(hint), self.memory[hint["memory"]], *ceiling])
        return exact(rows) if rows else None

    def _move(self, row: Row) -> tuple[int, int]:
        state = self.naming.state(row)
        if self.game.player[state] != self.strategy.player:
            cause = f"state {shown(row['state'])} does not belong to player {self.strategy.player}"
            raise InputError(cause, "is this strategy for another game, or for the other player?")
        if row.keys().isdisjoint(EDGE_KEYS):
            raise InputError(f'the key "{"action" if self.game.actions else "to"}" is missing', "add it")
        return state, self.naming.one_edge(row)


def _is_ceiling(hint: Any, dimensions: int) -> bool:
    if type(hint) is not dict or type(hint.get("ceiling")) is not list or len(hint["ceiling"]) != dimensions:
        return False
    named = type(hint.get("state")) is str and type(hint.get("after", "")) is str
    amounts = all(amount == "any" or (type(amount) is int and amount >= 0) for amount in hint["ceiling"])
    return named and amounts and type(hint.get("memory")) in (int, str)


def spelled_out(game: Game, machine: Machine) -> Written:
    naming = Naming(game)
    along = cache(naming.edge_row)

    def rows(table: Lookup, size: int) -> Iterable[tuple[int, dict[str, Any], int, dict[str, str]]]:
        for row, (key, value) in enumerate(zip(table.keys.tolist(), table.values.tolist(), strict=True)):
            odds = {} if table.chance is None or table.chance[row] == 1 else {"probability": str(table.chance[row])}
            yield key // size, {"memory": machine.label(key % size)}, value, odds

    size, label = machine.size, machine.label
    moves: list[Row] = [along(edge) | odds for _, _, edge, odds in rows(machine.defaults, 1)]
    moves += [now | along(edge) | odds for _, now, edge, odds in rows(machine.moves, size)]
    updates: list[Row] = [
        now | naming.state_row(state) | {"next": label(then)} | odds
        for state, now, then, odds in rows(machine.state_updates, size)
    ]
    updates += [
        now | along(e) | {"next": label(then)} | odds for e, now, then, odds in rows(machine.edge_updates, size)
    ]
    ceilings = [
        naming.state_row(state) | {"memory": label(memory), "ceiling": ["any" if x == ANY else x for x in ceiling]}
        for state, memory, *ceiling in ([] if machine.ceilings is None else machine.ceilings.tolist())
    ]
    return Written(machine.player, moves, updates, label(0), machine.weightings, ceilings)
