"""The arguments with which a Python controller is called: a state, and the levels."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from enum import Enum, EnumType
from fractions import Fraction
from types import ModuleType
from typing import Any, NoReturn

from arena.claim import Amount
from arena.errors import InputError, shown, suggestion
from arena.game import Game
from megcert.models.variables import fields_of


class State(str):
    """A state's name. In a model, each variable is an item and an attribute, and has the user's own value."""

    def __new__(cls, game: Game, state: int) -> "State":
        name = super().__new__(cls, game.names[state])
        if game.model:
            vars(name).update(game.model.values(state))
        if game.model and game.model.originals:
            own, variables = own_state(game, state), [variable.name for variable in game.model.variables]
            fields = fields_of(own)
            is_whole = variables != list(fields)
            vars(name).update({variables[0]: own} if is_whole else {key: read(own) for key, read in fields.items()})
        return name

    def __getitem__(self, key: Any) -> Any:
        return vars(self)[key] if isinstance(key, str) else super().__getitem__(key)


def own_state(game: Game, state: int) -> Any:
    """The very value that a Python model gave for the state. Any other game has only the state's name."""
    originals = game.model.originals if game.model else None
    if originals is None:
        return State(game, state)
    if not originals.states:
        raise InputError("the model's own states were lost when the game was pickled", "explore it in this process")
    return originals.states[originals.index[state]]


def require_one_import(game: Game, function: object) -> list[str]:
    """Refuses a function that has its own copy of an Enum of the model, whose members would never equal the model's.

    An Enum of the same name from another module may be meant, so the result holds a remark on each.
    """
    originals = game.model.originals if game.model else None
    if originals is None or not originals.states:
        return []
    first, remarks = originals.states[0], []
    values = [first, *(read(first) for read in fields_of(first).values()), *originals.actions.values()]
    for own in {type(value) for value in values if isinstance(value, Enum)}:
        names = getattr(function, "__globals__", {})
        modules = [vars(each) for each in names.values() if isinstance(each, ModuleType)]
        for known in (each.get(own.__name__) for each in (names, *modules)):
            if isinstance(known, type) and known is not own and known.__module__ == own.__module__:
                cause = f"the function and the game have two copies of {own.__name__}, since its module ran twice"
                raise InputError(cause, "take both from one import, or give both as paths")
            if isinstance(known, EnumType) and known is not own:
                remarks.append(f"the function's {own.__name__} is not the model's, so no member is one of the model's")
    return remarks


def amount_as(number: type, scale: Amount) -> Callable[[int], Any]:
    """The conversion of a level from the game's units to what the function gets: an int, or else a `number`."""
    parts, size = scale.as_integer_ratio()
    if parts == 1:
        return int if size == 1 else lambda units: units * size
    if number is Decimal:
        return lambda units: Decimal(units * size) / parts
    return (lambda units: Fraction(units * size, parts)) if number is Fraction else (lambda units: units * size / parts)


class Levels(tuple[Any, ...]):
    """The levels in the order of the game's dimensions. They also go by name: as attributes, and as in a dictionary."""

    __by_name: dict[str, Any]
    __refuse: Callable[[InputError], NoReturn]

    def __new__(cls, names: Sequence[str], values: Sequence[Any], refuse: Callable[[InputError], NoReturn]) -> "Levels":
        levels = super().__new__(cls, values)
        levels.__by_name, levels.__refuse = dict(zip(names, values, strict=True)), refuse
        vars(levels).update(levels.__by_name)
        return levels

    def __getitem__(self, key: Any) -> Any:
        return self.__getattr__(key) if isinstance(key, str) else super().__getitem__(key)

    def __getattr__(self, name: str) -> Any:
        by_name = self.__by_name
        if name in by_name:
            return by_name[name]
        if name.startswith("__"):
            raise AttributeError(name)
        fix = suggestion(name, by_name, f"it has {shown(', '.join(by_name))}")
        return self.__refuse(InputError(f"the game has no dimension {shown(name)}", fix))

    def __contains__(self, key: object) -> bool:
        return key in self.__by_name if isinstance(key, str) else super().__contains__(key)

    def get(self, name: str, default: Any = None) -> Any:
        return self.__by_name.get(name, default)

    def keys(self) -> Any:
        return self.__by_name.keys()

    def values(self) -> Any:
        return self.__by_name.values()

    def items(self) -> Any:
        return self.__by_name.items()
