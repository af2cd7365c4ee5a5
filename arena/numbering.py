"""Numbers things in the order in which a search first meets them."""

from collections.abc import Hashable
from typing import TypeVar

from arena import limits
from arena.errors import LimitReached

Thing = TypeVar("Thing", bound=Hashable)


class Numbering(dict[Thing, int]):
    """`numbering[thing]` gives a new thing the next number. A loop over `met` also visits those added while it runs."""

    def __init__(self, *first: Thing, most: int | None = None, whole: str = "an automaton or a machine") -> None:
        """Numbering more than `most` things raises `LimitReached`, whose message names `whole` as too large."""
        self._most, self._whole = limits.AUTOMATON_STATES if most is None else most, whole
        super().__init__((thing, number) for number, thing in enumerate(dict.fromkeys(first)))
        self.met = list(self)

    def __missing__(self, thing: Thing) -> int:
        if len(self.met) >= self._most:
            raise LimitReached(f"{self._whole} needs more than {self._most:,} states")
        self[thing] = len(self.met)
        self.met.append(thing)
        return self[thing]
