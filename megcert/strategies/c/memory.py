"""The values of the static variables between calls, which are the controller's memory."""

from collections.abc import Sequence
from typing import Any

from arena import limits
from arena.errors import InputError
from megcert.strategies.c.datatypes import Floating, Integer, Type, cells_of
from megcert.strategies.c.places import refusal
from megcert.strategies.c.regions import settled
from megcert.strategies.c.scopes import Variable

_NAN = float("nan")  # one object for all, since a NaN in a tuple equals only itself


class Memories:
    """Numbers the memories as calls leave them. The initial one is 0."""

    def __init__(self, statics: Sequence[Variable]) -> None:
        self._cells = [(variable, *cell) for variable in statics for cell in cells_of(variable.type, variable.name)]
        self._values: list[tuple[Any, ...]] = []
        self._numbers: dict[tuple[Any, ...], int] = {}
        self.number(statics)

    def __len__(self) -> int:
        return len(self._values)

    def number(self, statics: Sequence[Variable]) -> int:
        """Of the memory that the variables hold now. A cell that a struct's copy has left unset is None."""
        cells = (cell if type(cell) is int else settled(cell) for each in statics for cell in each.pointer.live().cells)
        values = tuple(cell if cell == cell else _NAN for cell in cells)
        if (number := self._numbers.setdefault(values, len(self))) == len(self):
            if number >= limits.FUNCTION_MEMORIES:
                raise self._too_many()
            self._values.append(values)
        return number

    def is_initial(self, statics: Sequence[Variable]) -> bool:
        return [cell for each in statics for cell in each.pointer.live().cells] == list(self._values[0])

    def restore(self, memory: int, statics: Sequence[Variable]) -> None:
        start, values = 0, self._values[memory]
        for variable in statics:
            variable.pointer.live().cells[:] = values[start : (start := start + variable.type.cells)]

    def _counts(self) -> list[int]:
        """How many values each cell has taken."""
        return [len(set(column)) for column in zip(*self._values, strict=True)]

    def changing(self) -> list[Variable]:
        return list(
            dict.fromkeys(cell[0] for cell, count in zip(self._cells, self._counts(), strict=True) if count > 1)
        )

    def labels(self) -> list[str]:
        """Such as low=1,count=3, with only the cells that ever change."""
        shown = [(at, *self._cells[at][1:]) for at, count in enumerate(self._counts()) if count > 1]
        labels = dict[str, None]()
        for number, values in enumerate(self._values):
            label = ",".join(f"{name}={_spelled(values[at], held)}" for at, name, held in shown)
            labels[label if label not in labels else f"{label} #{number}"] = None
        return list(labels)

    def _too_many(self) -> InputError:
        counts = self._counts()
        variable, name, _ = self._cells[counts.index(max(counts))]
        cause = f"the static variables take more than {limits.FUNCTION_MEMORIES:,} values, mostly through {name}"
        return refusal(variable.place, cause, "keep a counter within bounds, and keep a level only coarsely")


def _spelled(value: Any, held: Type) -> str:
    if isinstance(held, Integer) and held.enum:
        return next((name for name, each in held.enum.constants.items() if each == value), str(value))
    return f"{value:.9g}" if held == Floating(32) and value is not None else str(value)
