"""Checks on the records in a controller's file, and the short name of a move."""

from collections.abc import Iterator, Sequence
from typing import Any

from arena.errors import InputError
from arena.game import Game
from arena.validation import check_keys, is_integer
from megcert.models.naming import EDGE_KEYS


def expect(condition: object, wanted: str, place: str) -> None:
    if not condition:
        raise InputError(f"expected {wanted}", "correct it", place)


def listed(items: Any, place: str, least: int = 0) -> Iterator[tuple[str, Any]]:
    """Checks that the value is a list, and gives each item with its place, such as zones[2]."""
    expect(isinstance(items, list) and len(items) >= least, "a list that is not empty" if least else "a list", place)
    return ((f"{place}[{at}]", item) for at, item in enumerate(items))


def is_integer_list(items: object) -> bool:
    return isinstance(items, list) and all(map(is_integer, items))


def checked_row(row: Any, place: str, required: Sequence[str], optional: Sequence[str], edge: bool = False) -> None:
    """Checks the keys, and the values of those by which `Naming` finds a state or an edge."""
    check_keys(row, place, required, [*optional, *EDGE_KEYS] if edge else optional)
    for key, value in row.items():
        if key in ("state", "after", "action", "to"):
            expect(isinstance(value, str), "a string", f"{place}.{key}")
        elif key in ("edge", "outcome"):
            expect(is_integer(value), "an integer", f"{place}.{key}")
        elif key == "weight":
            expect(is_integer_list(value), "a list of integers", f"{place}.{key}")


def move_name(game: Game, edge: int) -> str:
    """The name of a move: its action, or else where it leads, with the edge's number if others lead there too."""
    if game.actions and game.actions[edge]:
        return game.actions[edge]
    target = game.target[edge]
    alike = (game.target[game.edges_from(game.source[edge])] == target).sum()
    return f"{game.names[target]} (edge {edge})" if alike > 1 else game.names[target]
