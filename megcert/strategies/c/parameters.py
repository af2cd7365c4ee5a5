"""Binds the parameters of the controller to the model's variables and to the levels."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from arena.errors import InputError, printable, shown, suggestion
from arena.integers import Array, Vector, exact, rational
from arena.model import Variable as Column
from arena.prepared import Prepared
from arena.units import scale_of, spelled_amount
from megcert.strategies.c.arithmetic import nearest, nearest_multiples
from megcert.strategies.c.datatypes import Arithmetic, Floating, Integer
from megcert.strategies.c.exact import mapped
from megcert.strategies.c.names import Names, listed
from megcert.strategies.c.places import refusal
from megcert.strategies.c.program import CProgram
from megcert.strategies.c.regions import VARIABLES, Region, Value, varying
from megcert.strategies.c.scopes import Function, Variable
from megcert.strategies.rules.cases import needs_cap
from megcert.strategies.rules.following import asked_states
from megcert.strategies.rules.spelling import sources_named, sources_of


class Parameters:
    """States at which the function gets the same values share a combination, and so share their calls."""

    def __init__(self, game: Prepared, program: CProgram, function: Function) -> None:
        self._game, self._program, self._function = game, program, function
        self.assumed: list[str] = []
        self._levels: dict[Variable, int] = {}  # the dimension of each that is a level and is read
        self._states = np.flatnonzero(asked_states(game))
        columns = {}
        for parameter in function.parameters:
            if not isinstance(parameter.type, Arithmetic):
                fix = "write a wrapper that takes each variable and level as a number"
                raise refusal(parameter.place, f"the parameter {parameter.name} is {parameter.type}", fix)
            source = self._source(parameter)
            if parameter.is_used and isinstance(source, int):
                self._bind_level(parameter, parameter.type, source)
            elif parameter.is_used and isinstance(source, Column) and len(self._states):
                columns[parameter] = self._column(parameter, parameter.type, source)
        keys = [np.unique(column, return_inverse=True)[1] for column in columns.values()]
        table = np.stack([np.zeros_like(self._states), *keys], axis=1)
        _, first, inverse = np.unique(table, axis=0, return_index=True, return_inverse=True)
        self.combination = dict(zip(self._states.tolist(), inverse.ravel().tolist(), strict=True))
        self._columns = {parameter: column[first] for parameter, column in columns.items()}
        read = self._levels.values()
        axes = (range((cap or 0) + 1 if d in read else 1) for d, cap in enumerate(game.caps))
        self.everything = Region((*axes, range(len(first))))

    def values(self, region: Region) -> Iterator[Value]:
        """The arguments. One that the function never reads is 0."""
        for parameter in self._function.parameters:
            if parameter in self._columns:
                yield varying(VARIABLES, self._columns[parameter][region.points(VARIABLES)])
            elif parameter not in self._levels:
                yield 0.0 if isinstance(parameter.type, Floating) else 0
            elif isinstance(parameter.type, Floating):
                yield mapped(partial(self._given_as, parameter), region.level(self._levels[parameter]))
            else:
                yield region.level(self._levels[parameter])

    def at_points(self, combinations: Sequence[int], levels: Sequence[Vector]) -> list[Array]:
        """For each parameter, its argument in each of many single calls."""
        found = {parameter: column[list(combinations)] for parameter, column in self._columns.items()}
        found |= {each: self._given_as(each, exact([point[d] for point in levels])) for each, d in self._levels.items()}
        return [found.get(each, np.zeros(len(levels), dtype=np.int64)) for each in self._function.parameters]

    def _given_as(self, parameter: Variable, levels: Array) -> Array:
        if not isinstance(parameter.type, Floating):
            return levels
        unit = 1 / Fraction(scale_of(self._game, self._levels[parameter]))
        return nearest_multiples(levels, unit, parameter.type.bits)

    def _source(self, parameter: Variable) -> int | Column:
        """A dimension or a variable."""
        if len(found := sources_named(self._game, parameter.name)) == 1:
            return found[0][1]
        if found:
            raise refusal(parameter.place, f"{parameter.name} fits several variables or dimensions", "rename one")
        names = [name for name, _ in sources_of(self._game)]
        cause = f"the parameter {shown(parameter.name)} is no variable or dimension of the game"
        fix = f"write a wrapper whose parameters are among {shown(', '.join(names))}"
        raise refusal(parameter.place, cause, suggestion(parameter.name, names, fix))

    def _bind_level(self, parameter: Variable, held: Arithmetic, d: int) -> None:
        game, name = self._game, printable(self._game.dimensions[d])
        if (cap := game.caps[d]) is None:
            raise needs_cap(game, d)
        self._levels[parameter] = d
        if isinstance(held, Floating):
            self._require_room(parameter, held, nearest(cap / Fraction(scale_of(game, d)), held.bits))
            self.assumed.append(f"the function gets the level of {name} as the nearest {held}")
            return
        step = game.model.resolution[d] if game.model else 1
        if step * scale_of(game, d) != 1:
            cause = f"{parameter.name} counts steps of {spelled_amount(step)}, and the question has amounts between two"
            raise refusal(parameter.place, cause, "give whole steps, or set the dimension's resolution")
        self._require_room(parameter, held, cap)
        said = f"the function gets the level of {name} in steps of {spelled_amount(step)}"
        if step != 1:  # a threshold in the code is then not in the model's units, which is easy to miss
            said += f", so its 100 means {spelled_amount(100 * step)}; `resolution` sets another step"
        self.assumed.append(said)

    def _require_room(self, parameter: Variable, held: Arithmetic, value: Any) -> None:
        if not (np.isfinite(value) if isinstance(held, Floating) else held.least <= value <= held.most):
            cause = f"the parameter {parameter.name} is {held}, which cannot hold {shown(value)}"
            raise refusal(parameter.place, cause, "give it a wider type")
        if isinstance(held, Integer) and held.enum:
            self._program.terms.as_enum(value, held, held, parameter.place)

    def _column(self, parameter: Variable, held: Arithmetic, column: Column) -> Array:
        """The argument at each state at which the function is called."""
        model = self._game.model
        if model and column is model.goal:
            self.assumed.append(f"the function gets the goal's memory as {parameter.name}, which its caller must keep")
        distinct, inverse = np.unique(column.column[self._states], return_inverse=True)
        if column.texts:
            numbers = self._coded(parameter, held, column, [column.texts[code] for code in distinct.tolist()])
        else:
            numbers = [int(each) for each in distinct.tolist()]
        if isinstance(held, Integer):
            for end in (min(numbers), max(numbers)):
                self._require_room(parameter, held, end)
            return exact(numbers)[inverse]
        reals = np.array([nearest(Fraction(number), held.bits) for number in numbers])
        self._require_room(parameter, held, np.abs(reals).max())
        if reals.tolist() != numbers:
            self.assumed.append(f"the function gets {parameter.name} as the nearest {held}")
        return reals[inverse]

    def _coded(self, parameter: Variable, held: Arithmetic, column: Column, texts: list[str]) -> list[Any]:
        """A float gets the decimals that the texts spell. An integer gets the constants that are named after them."""
        if isinstance(held, Floating):
            with suppress(InputError):
                return list(map(rational, texts))
            raise refusal(parameter.place, f"the values of {parameter.name} are not all numbers", "make it an enum")
        names, constants = Names(column.texts), {text: dict[str, int]() for text in texts}
        for enum in [held.enum] if held.enum else names.enumerations(self._program):
            for constant, meant in names.meanings(enum).items():
                if len(meant) == 1 and meant[0] in constants:
                    constants[meant[0]][constant] = enum.constants[constant]
        for text, found in constants.items():
            if len(set(found.values())) != 1:
                cause = (
                    f"{parameter.name} can be {shown(text)}, and {' and '.join(found) or 'no constant'} stands for that"
                )
                raise refusal(parameter.place, cause, "give it the type of an enum with one constant for each value")
        pairs = [f"{next(iter(found))} for {text}" for text, found in constants.items()]
        self.assumed.append(printable(f"{parameter.name} is {listed(pairs)}"))
        return [next(iter(found.values())) for found in constants.values()]
