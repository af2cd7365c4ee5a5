"""Matches the constants of an enum with the user's names, apart from letter case and a prefix that ends in `_`."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from arena.errors import shown
from arena.game import Game
from megcert.strategies.c.datatypes import Enumeration, Integer
from megcert.strategies.c.places import refusal
from megcert.strategies.c.program import CProgram
from megcert.strategies.c.scopes import Function
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.spelling import Spellings


class Names(Spellings):
    def readings(self, constant: str) -> dict[str, list[str]]:
        """The names that a constant may mean, by the prefix that each needs."""
        cuts = [0, *(at + 1 for at, letter in enumerate(constant[:200]) if letter == "_")]
        return {constant[:cut]: found for cut in cuts if (found := self.fitting(constant[cut:]))}

    def meanings(self, enum: Enumeration) -> dict[str, list[str]]:
        """The names that each constant may mean. Of several prefixes, the one that most constants share counts.

        So in an enum of ACT_PUMP and ACT_NO_PUMP, the second means "no_pump" and not "pump". Nor does it where
        there is no "no_pump", since a longer prefix counts only if the shorter one names no other value.
        """
        readings = {constant: self.readings(constant) for constant in enum.constants}
        shared = Counter(prefix for found in readings.values() for prefix in found)
        meanings = {}
        for constant, found in readings.items():
            most = max(map(shared.__getitem__, found), default=0)
            best = [prefix for prefix in found if shared[prefix] == most and not _is_qualified(constant, prefix, enum)]
            meanings[constant] = found[""] if "" in best else [name for prefix in best for name in found[prefix]]
        return meanings

    def enumerations(self, program: CProgram) -> list[Enumeration]:
        """Those of the program in which some constant fits a name."""
        return program.enumerations_with({each for each in program.constant_names if self.readings(each)})


class Results:
    """What each value that the function returns means in the game."""

    def __init__(self, game: Game, program: CProgram, function: Function) -> None:
        if not isinstance(function.result, Integer):
            raise refusal(
                function.place, f"{function.name}() returns {function.result}", "return a constant of an enum"
            )
        self._game, self._actions = game, Actions(game)
        names, enums = Names(()), list[Enumeration]()
        for names in map(Names, vocabularies(game, self._actions)):
            own = function.result.enum
            enums = [own] if own else names.enumerations(program)
            enums = [enum for enum in enums if not function.returned_names.isdisjoint(enum.constants)] or enums
            if any(any(names.meanings(enum).values()) for enum in enums):
                break
        else:
            if len(game.choices(1)):
                fix = f"return constants of an enum that are named after {shown(', '.join(self._actions.names[:9]))}"
                raise refusal(function.place, f"nothing that {function.name}() returns is named after an action", fix)
        self._constants, self._meanings = defaultdict[int, list[str]](list), defaultdict[int, list[str | None]](list)
        self.assumed: dict[str, None] = {}
        for enum in enums:
            meant = defaultdict[int, list[str]](list)
            for constant, found in names.meanings(enum).items():
                self._constants[enum.constants[constant]].append(constant)
                meant[enum.constants[constant]] += found
            for value, found in meant.items():
                self._meanings[value] += found or [None]
        self._edges: dict[tuple[int, int], int | str] = {}

    def edge(self, state: int, value: int) -> int | str:
        """The edge, or else why there is none, as the end of a sentence about the line that returned."""
        if (state, value) not in self._edges:
            self._edges[state, value] = self._edge(state, value)
        return self._edges[state, value]

    def _edge(self, state: int, value: int) -> int | str:
        game, meanings = self._game, list(dict.fromkeys(self._meanings.get(value, ())))
        constants = " or ".join(self._constants.get(value, ()))
        name = meanings[0] if len(meanings) == 1 else None
        if name is not None and (edge := self._actions.edge(state, name)) is not None:
            self.assumed[f"{constants} is {name}"] = None
            return edge
        edges = game.edges_from(state)
        if len(edges) == 1 and (not game.actions or game.actions[edges[0]] in ("", "[]")):
            return edges[0]  # there is nothing to choose, and no action to name
        if len(meanings) > 1:
            either = " or ".join(shown(each) if each else "no action" for each in meanings)
            return f"returns {constants}, which may mean {either}; rename a constant, or return its enum and not an int"
        there = f"the actions there are {shown(', '.join(self._actions.names_at(state)))}"
        return f"returns {constants or f'{value}, which is no constant of its enum'}; {there}"


def vocabularies(game: Game, actions: Actions) -> Iterable[Sequence[str]]:
    """What a function's results may be named after: the actions, or else every name by which a table gives an edge."""
    own = (game.player[game.source] == 1).nonzero()[0].tolist()
    if game.model:
        yield list(dict.fromkeys(game.actions[edge] for edge in own))
    elif game.actions and all(game.actions[edge] for edge in own):
        yield list(dict.fromkeys([*(game.actions[edge] for edge in own), *map(actions.name, own)]))
    yield [*actions.names, *(map(actions.name, own) if game.model is None else ())]


def _is_qualified(constant: str, prefix: str, enum: Enumeration) -> bool:
    """Whether the enum has the same name after a part of this prefix, with another value: PUMP for NO_PUMP."""
    cuts = [0, *(at + 1 for at, letter in enumerate(prefix[:-1]) if letter == "_")]
    own = enum.constants[constant]
    return any(enum.constants.get(prefix[:cut] + constant[len(prefix) :], own) != own for cut in cuts)


def listed(parts: Sequence[str]) -> str:
    """For an assumption, which must stay short."""
    return ", ".join(parts if len(parts) <= 12 else [*parts[:10], f"and {len(parts) - 10:,} more"])
