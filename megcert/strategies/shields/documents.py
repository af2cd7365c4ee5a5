"""A shield in our JSON. Levels are in the user's units."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from arena.claim import Amount, json_amount
from arena.errors import InputError, located, shown
from arena.integers import rational, whole_if_possible
from arena.pieces import Pieces, box_set, union_of
from arena.validation import check_keys, is_integer
from megcert.strategies.kind import Document, Row
from megcert.strategies.shields.permissions import Permissions, Permitted, open_boxes


def document_of(shield: Permissions) -> Document:
    head: dict[str, Any] = {
        "dimensions": list(shield.dimensions),
        "resolution": [None if scale is None else json_amount(1 / Fraction(scale)) for scale in shield.scale],
        "variables": list(shield.variables),
    }
    return Document("megcert-shield", head | ({"goal": shield.goal} if shield.goal else {}), {"states": _rows(shield)})


def _rows(shield: Permissions) -> Iterator[Row]:
    def boxes(levels: Pieces) -> Iterator[list[Any]]:
        for ends in open_boxes(levels, len(shield.dimensions)):
            sides = zip(*map(shield.in_user_units, ends), strict=True)
            yield [json_amount(low or 0) if high is None else [*map(json_amount, (low, high))] for low, high in sides]

    for name, by_goal in shield.states.items():
        for goal, (actions, next_goal, is_opponents) in by_goal.items():
            memory = {"goal": goal, "next_goal": next_goal} if shield.goal else {}
            allowed = {action: [*boxes(held)] for action, held in actions.items()}
            yield {"state": name, **memory, **({"opponent": True} if is_opponents else {}), "allowed": allowed}


def permissions_in(document: dict[str, Any]) -> Permissions:
    check_keys(document, "", ["format", "version", "dimensions", "resolution", "variables", "states"], ["goal"])
    dimensions, variables = (_names(document, key) for key in ("dimensions", "variables"))
    with located(place="resolution"):
        scale = tuple(map(_scale, _list(document["resolution"], len(dimensions))))
    with located(place="goal"):
        goal = _of_type(document.get("goal", ""), str, "a text")
    with located(place="states"):
        if not _list(document["states"]):
            raise InputError("there is no state", "have `megcert shield` write the file")
    states: dict[str, dict[int, Permitted]] = {}
    for at, row in enumerate(document["states"]):
        check_keys(
            row, place := f"states[{at}]", ["state", "allowed", *["goal", "next_goal"] * bool(goal)], ["opponent"]
        )
        with located(place=place):
            by_goal = states.setdefault(_of_type(row["state"], str, "the name of a state"), {})
            memory, following = (row.get(key, 0) for key in ("goal", "next_goal"))
            if not (is_integer(memory) and is_integer(following)) or memory in by_goal:
                raise InputError("the state is listed twice, or its goal is no whole number", "mend that")
            listed = _of_type(row["allowed"], dict, "the levels by the name of each action")
            actions = {name: _levels(boxes, scale) for name, boxes in listed.items()}
            actions = {name: held for name, held in actions.items() if held is not False}
            by_goal[memory] = Permitted(actions, following, _of_type(row.get("opponent", False), bool, "true or false"))
    return Permissions(dimensions, scale, variables, goal, states)


def _levels(boxes: Any, scale: tuple[Amount | None, ...]) -> Pieces:
    """Each box has an entry for each dimension: a least level, or a list of the least and the greatest."""
    read = [list(map(_side, _list(box, len(scale)), scale)) for box in _list(boxes)]
    top = 2 + max((end or 0 for box in read for side in box for end in side), default=0)
    ends = (([low for low, _ in box], [top if high is None else high for _, high in box]) for box in read)
    return union_of([box_set(low, high, [top] * len(scale)) for low, high in ends])


def _side(entry: Any, scale: Amount | None) -> tuple[int, int | None]:
    units = [rational(end) * (scale or 1) for end in (_list(entry, 2) if isinstance(entry, list) else [entry])]
    if any(end < 0 or end.denominator > 1 for end in units) or (scale is None and units != [0]):
        raise InputError(
            f"found the level {shown(entry)}", "write multiples of the resolution from 0 up; for a rate, 0"
        )
    return int(units[0]), int(units[1]) if units[1:] else None


def _scale(resolution: Any) -> Amount | None:
    if resolution is not None and rational(resolution) <= 0:
        raise InputError(f"{shown(resolution)} is not positive", "give the step of the level, or null for a rate")
    return None if resolution is None else whole_if_possible(1 / rational(resolution))


def _names(document: Mapping[str, Any], key: str) -> tuple[str, ...]:
    with located(place=key):
        names = tuple(_of_type(name, str, "a text") for name in _list(document[key]))
        if len(set(names)) < len(names):
            raise InputError("a name is repeated", "keep one")
    return names


def _list(value: Any, length: int | None = None) -> list[Any]:
    if not isinstance(value, list) or length not in (None, len(value)):
        raise InputError(f"found {shown(value)}", "write a list" + ("" if length is None else f" of {length}"))
    return value


def _of_type(value: Any, kind: type, words: str) -> Any:
    if not isinstance(value, kind):
        raise InputError(f"found {shown(value)}", f"write {words}")
    return value
