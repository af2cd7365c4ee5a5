"""A game in our own JSON."""

import json
import math
from collections.abc import Iterator
from itertools import repeat
from operator import attrgetter
from typing import Any, Literal

import msgspec
from msgspec import UNSET, Struct, UnsetType, field

from arena.errors import InputError, located, shown
from arena.game import Game, assembled, changed, listed_weights
from arena.validation import check_keys, dimension_names, game_arrays
from megcert.formats.documents import document_text, parse_json, version_checked
from megcert.formats.made_for import read_made_for
from megcert.formats.source import Reading, Source
from megcert.formats.table import DOCUMENTS, function
from megcert.strategies.kind import Kind


class _State(Struct, forbid_unknown_fields=True, gc=False):
    name: str
    player: int
    priority: int | UnsetType = UNSET
    position: tuple[float, float] | UnsetType = UNSET


class _Edge(Struct, forbid_unknown_fields=True, gc=False):
    source: str = field(name="from")
    to: str
    weight: tuple[int, ...] | None = None
    action: str | UnsetType = UNSET


class _Game(Struct, forbid_unknown_fields=True):
    format: Literal["megcert-game"]
    version: Literal[1]
    dimensions: int | list[str]
    initial: str
    states: list[_State]
    edges: list[_Edge]


def read(source: Source, reading: Reading) -> Game | Kind:
    """Reads any of our JSON files: a game, or a strategy of any kind."""
    if game := read_clean_game(source.text):
        return game
    document = parse_json(source.text)
    name = version_checked(document, DOCUMENTS)
    if name == "megcert-game":
        return read_game(document)
    claim = document.pop("claim", None)
    kind: Kind = function(DOCUMENTS[name])(document)
    if claim is not None:
        kind.made_for = read_made_for(claim)
    return kind


def read_clean_game(text: str) -> Game | None:
    """Reads a well-formed game quickly. For any other text it returns None, and `read_game` then finds what is wrong.

    msgspec keeps the last of two equal keys, so the keys read are counted against the colons in the text.
    """
    try:
        file = msgspec.json.decode(text, type=_Game)
    except (msgspec.MsgspecError, ValueError):
        return None
    states = [list(map(attrgetter(key), file.states)) for key in _State.__struct_fields__]
    edges = [list(map(attrgetter(key), file.edges)) for key in _Edge.__struct_fields__]
    (names, players, priorities, positions), (sources, targets, weights, actions) = states, edges
    omitted = priorities.count(UNSET) + positions.count(UNSET) + weights.count(None) + actions.count(UNSET)
    priorities, positions, actions = _filled(priorities, 0), _filled(positions, None), _filled(actions, None)
    surplus = text.count(":") - (6 + 4 * len(names) + 4 * len(weights) - omitted)
    if surplus:
        strings = [*names, *sources, *targets, *filter(None, actions), file.initial, str(file.dimensions)]
        if "\\u003" in text or "".join(strings).count(":") != surplus:
            return None
    states, edges = [names, players, priorities, positions], [sources, targets, weights, actions]
    return assembled(**game_arrays(states, edges, file.dimensions, file.initial))


def _filled(column: list[Any], default: object) -> list[Any]:
    omitted = column.count(UNSET)
    if omitted == len(column):
        return [default] * omitted
    return [default if value is UNSET else value for value in column] if omitted else column


def read_game(document: dict[str, Any]) -> Game:
    check_keys(
        document, "", ["format", "version", "dimensions", "initial", "states", "edges"], ["also_from", "$schema"]
    )
    for key in ("dimensions", "initial"):
        if document[key] is None:
            raise InputError("found null", "give a value", key)
    for part in ("states", "edges"):
        for position, record in enumerate(document[part] if isinstance(document[part], list) else ()):
            if not isinstance(record, dict) or None in record.values():
                raise InputError(
                    f"found {shown(json.dumps(record, default=str))}",
                    "write an object without null",
                    f"{part}[{position}]",
                )
    game = Game(document["states"], document["edges"], document["dimensions"], document["initial"])
    with located(place="also_from"):
        names = document.get("also_from", [])
        if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
            raise InputError(f"found {shown(names)}", "list the names of states")
        further = tuple(dict.fromkeys([game.initial, *map(game.state, names)]))[1:]
    return changed(game, also_from=further)


def write_game(game: Game) -> str:
    unnamed = game.dimensions == dimension_names(len(game.dimensions))
    head: dict[str, Any] = {
        "dimensions": len(game.dimensions) if unnamed else game.dimensions,
        "initial": game.names[game.initial],
    }
    if game.also_from:
        head["also_from"] = [game.names[state] for state in game.also_from]
    return document_text("megcert-game", head, states=state_records(game), edges=edge_records(game))


def state_records(game: Game) -> Iterator[dict[str, Any]]:
    positions = repeat((math.nan, math.nan)) if game.positions is None else game.positions.tolist()
    coins = game.coins.tolist() if game.asked.fair and game.coins is not None else repeat(False)
    columns = game.names, game.player.tolist(), game.priority.tolist(), positions, coins
    for name, player, priority, position, is_coin in zip(*columns, strict=False):
        record = {"name": name, "player": player, "priority": priority} | ({"chance": True} if is_coin else {})
        if not math.isnan(position[0]):
            record["position"] = [int(part) if part.is_integer() and abs(part) < 1e15 else part for part in position]
        yield record


def edge_records(game: Game) -> Iterator[dict[str, Any]]:
    names = list(game.names)
    columns = game.source.tolist(), game.target.tolist(), listed_weights(game), game.actions or repeat("")
    for source, target, weight, action in zip(*columns, strict=False):
        record = {"from": names[source], "to": names[target]}
        if action:
            record["action"] = action
        if weight:
            record["weight"] = weight
        yield record
