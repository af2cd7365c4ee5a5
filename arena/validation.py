"""Checks the states and edges that a user gives, and turns them into arrays."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import chain, repeat
from numbers import Real
from operator import is_not
from typing import Any

import numpy as np

from arena import limits
from arena.claim import Between, Question
from arena.errors import InputError, counted, shown, suggestion
from arena.integers import Array, exact
from arena.origin import Origin

Columns = Sequence[list[Any]]


def check_keys(record: object, place: str, required: Collection[str], optional: Collection[str] = ()) -> None:
    known = [*required, *optional]
    if not isinstance(record, Mapping):
        raise InputError(f"expected an object, found {shown(record)}", f"its keys are {', '.join(known)}", place)
    for key in record:
        if key not in known:
            fix = suggestion(key, known, f"the keys are {', '.join(known)}")
            raise InputError(f"unknown key {shown(key)}", fix, place)
    for key in required:
        if key not in record:
            raise InputError(f'the key "{key}" is missing', "add it", place)


def record_columns(part: str, records: Iterable[Any], defaults: dict[str, Any]) -> Columns:
    """Turns records, which are tuples or dictionaries, into one list for each key.

    A default of `...` means required.
    """
    if isinstance(records, str | Mapping) or not isinstance(records, Iterable):
        raise InputError(f"expected a list, found {shown(records)}", f"list the {part}", part)
    required = [key for key, default in defaults.items() if default is ...]
    optional = [key for key in defaults if key not in required]
    rows = []
    for position, record in enumerate(records):
        if isinstance(record, tuple | list) and len(record) <= len(defaults):
            record = dict(zip(defaults, record, strict=False))
        check_keys(record, f"{part}[{position}]", required, optional)
        rows.append(defaults | dict(record))
    return [[row[key] for row in rows] for key in defaults]


def is_integer(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def game_arrays(states: Columns, edges: Columns, dimensions: object, initial: object) -> dict[str, Any]:
    """The fields of a `Game`. A fourth column has the states' positions or the edges' actions, None where absent.

    A fifth column of the states says which of them are coins.
    """
    (names, players, priorities), (sources, targets, weights) = states[:3], edges[:3]
    index = _index(names)
    player, priority = _integers(players, "states[{}].player"), _integers(priorities, "states[{}].priority")
    if (s := _first((player != 1) & (player != 2))) is not None:
        fix = "write 1 for the controller or 2 for the opponent"
        raise InputError(f"there is no player {shown(player[s])}", fix, f"states[{s}].player")
    if (s := _first(priority < 0)) is not None:
        raise InputError(f"the priority {shown(priority[s])} is negative", "use 0 or more", f"states[{s}].priority")
    source, target = _states(index, sources, "edges[{}].from"), _states(index, targets, "edges[{}].to")
    if (s := _first(np.bincount(source, minlength=len(names)) == 0)) is not None:
        raise InputError(f"state {shown(names[s])} has no successor", "add an edge, or a self-loop", f"states[{s}]")
    if dimensions is None:
        first = next((weight for weight in weights if weight is not None), ())
        dimensions = len(first) if isinstance(first, Collection) else 1
        weights = [[weight] if is_integer(weight) or isinstance(weight, Between) else weight for weight in weights]
    labels = dimension_names(dimensions)
    return {
        "names": names,
        "index": index,
        "player": player,
        "priority": priority,
        "source": source,
        "target": target,
        **_weights(weights, len(labels)),
        **(_coins(states[4], player) if len(states) > 4 else {}),
        "dimensions": labels,
        "positions": _positions(states[3]) if len(states) > 3 else None,
        "actions": _actions(edges[3]) if len(edges) > 3 else (),
        "initial": 0 if initial is None else int(_states(index, [initial], "initial")[0]),
    }


def dimension_names(dimensions: Any) -> tuple[str, ...]:
    """Dimensions given as a count are called e1, e2 and so on."""
    named = isinstance(dimensions, list | tuple) and all(isinstance(name, str) for name in dimensions)
    if not named and not (is_integer(dimensions) and dimensions >= 0):
        raise InputError(f"found {shown(dimensions)}", "give a count or a list of names", "dimensions")
    if (len(dimensions) if named else dimensions) > limits.DIMENSIONS:
        raise InputError(f"there are more than {limits.DIMENSIONS} dimensions", "use fewer", "dimensions")
    if named and len(set(dimensions)) < len(dimensions):
        raise InputError("a name is repeated", "give each dimension its own", "dimensions")
    return tuple(dimensions) if named else tuple(f"e{d + 1}" for d in range(dimensions))


def _first(wrong: Array) -> int | None:
    return int(wrong.argmax()) if wrong.any() else None


def _actions(actions: list[Any]) -> Sequence[str]:
    if not set(map(type, actions)) <= {str, type(None)}:
        for at, action in enumerate(actions):
            if action is not None and not isinstance(action, str):
                raise InputError(f"{shown(action)} is not a string", "put it in quotes", f"edges[{at}].action")
    return [action or "" for action in actions] if any(actions) else ()


def position_of(given: object) -> tuple[float, float]:
    if isinstance(given, list | tuple | np.ndarray) and len(given) == 2:
        x, y = given
        if _is_coordinate(x) and _is_coordinate(y):
            return float(x), float(y)
    raise InputError(f"found {shown(given)}", "give two finite numbers, [x, y]")


def _is_coordinate(value: Any) -> bool:
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        return False
    try:
        return math.isfinite(value)
    except (OverflowError, ValueError):
        return False


def _positions(positions: list[Any]) -> Array | None:
    if not any(map(is_not, positions, repeat(None))):
        return None
    rows = []
    try:
        for position in positions:
            rows.append((math.nan, math.nan) if position is None else position_of(position))
    except InputError as error:
        raise InputError(error.cause, error.fix, f"states[{len(rows)}].position") from None
    return np.array(rows)


def _index(names: list[Any]) -> dict[str, int]:
    if not names:
        raise InputError("the game has no state", "add one", "states")
    if set(map(type, names)) != {str}:
        for s, name in enumerate(names):
            if not isinstance(name, str):
                raise InputError(f"{shown(name)} is not a string", "put it in quotes", f"states[{s}].name")
    index = dict(zip(names, range(len(names)), strict=True))
    if len(index) < len(names):
        repeated = next(name for s, name in enumerate(names) if index[name] != s)
        raise InputError(f"state {shown(repeated)} is repeated", "rename one", f"states[{index[repeated]}].name")
    return index


def _states(index: dict[str, int], names: list[Any], place: str) -> Array:
    try:
        return np.fromiter(map(index.__getitem__, names), np.int64, len(names))
    except (KeyError, TypeError):
        at, name = next((i, n) for i, n in enumerate(names) if not isinstance(n, str) or n not in index)
        fix = suggestion(name, index, "declare it among the states")
        raise InputError(f"unknown state {shown(name)}", fix, place.format(at)) from None


def _integers(values: list[Any], place: str, per_record: int = 1) -> Array:
    if not set(map(type, values)) <= {int}:
        for at, value in enumerate(values):
            if not is_integer(value):
                cause = f"{shown(value)} is not an integer"
                raise InputError(cause, "write a whole number", place.format(at // per_record))
        values = list(map(int, values))
    return exact(values)


def _coins(marks: list[Any], player: Array) -> dict[str, Any]:
    """The fields of a `Game` for states that are marked as chance. Such a mark also asks for fair chance."""
    if not set(map(type, marks)) <= {bool, np.bool_}:
        at = next(s for s, mark in enumerate(marks) if not isinstance(mark, bool | np.bool_))
        raise InputError(f"found {shown(marks[at])}", "write true or false", f"states[{at}].chance")
    coins = np.array(marks, dtype=bool)
    if (s := _first(coins & (player == 1))) is not None:
        raise InputError("a coin cannot be the controller's", "give the state to player 2", f"states[{s}].chance")
    return {"coins": coins, "origin": Origin(asked=Question(fair=True))} if coins.any() else {}


def _weights(weights: list[Any], count: int) -> dict[str, Array]:
    """The fields `weight` and `spread` of a `Game`. A range is given as a `Between`, or as a list of its two ends."""
    if len(weights) * count > limits.WEIGHTS:
        raise InputError(f"edges times dimensions exceeds {limits.WEIGHTS:,}", "use a smaller game", "edges")
    zeros = (0,) * count
    rows = [zeros if weight is None else weight for weight in weights]
    if not set(map(type, rows)) <= {list, tuple} or set(map(len, rows)) != {count}:
        for at, row in enumerate(rows):
            if not isinstance(row, list | tuple | np.ndarray) or len(row) != count:
                found = shown(list(row) if isinstance(row, tuple) else row)
                cause = f"the weight is {found}, but the game has {counted(count, 'dimension')}"
                raise InputError(cause, f"give a list of {counted(count, 'integer')}", f"edges[{at}].weight")
    values = list(chain.from_iterable(rows))
    if set(map(type, values)).isdisjoint((Between, list, tuple)):
        return {"weight": _integers(values, "edges[{}].weight", count).reshape(len(rows), count)}
    ends = _integers([end for value in values for end in _ends(value)], "edges[{}].weight", 2 * count)
    low, high = ends.reshape(len(rows), count, 2).transpose(2, 0, 1)
    if (entry := _first((low > high).ravel())) is not None:
        raise InputError("a range ends below its beginning", "write [low, high]", f"edges[{entry // count}].weight")
    return {"weight": exact(low.copy())} | ({"spread": exact(high - low)} if (low < high).any() else {})


def _ends(weight: Any) -> Sequence[Any]:
    if isinstance(weight, Between):
        return weight.low, weight.high
    return weight if isinstance(weight, list | tuple) and len(weight) == 2 else (weight, weight)
