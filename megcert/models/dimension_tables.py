"""The dimensions of a model as a user asks for them, in a problem file or in `explore`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from arena.claim import Amount, Question
from arena.errors import InputError, located, shown
from arena.integers import Array, rational, whole_if_possible
from arena.validation import check_keys, dimension_names
from megcert.models.asking import ends_of, error_of
from megcert.models.dimensions import ONE, Dimension, Factor

# From a condition as the user gives it, and its place, to the states that meet it.
Condition = Callable[[Any, str], Array]
_KEYS = ("rewards", "refill", "per", "cap", "credit", "threshold", "overflow", "sensor_error", "resolution")


@dataclass(frozen=True)
class DimensionTable:
    """What the user says of one dimension.

    It is checked before the model is explored, since exploring may take long.
    """

    name: str
    rewards: Mapping[str, Factor]
    refill: object = None  # a condition
    per: str | None = None
    overflow: bool = False
    cap: Fraction | None = None
    credit: Fraction | None = None
    credit_up_to: Fraction | None = None
    threshold: Fraction | None = None
    sensor_error: Fraction | None = None
    resolution: Fraction | None = None

    @staticmethod
    def of_reward(name: str) -> "DimensionTable":
        return DimensionTable(name, {name: ONE})

    def dimension(self, condition: Condition) -> Dimension:
        refill = None if self.refill is None else condition(self.refill, f"dimensions.{self.name}.refill")
        given = self.cap, self.credit, self.credit_up_to, self.sensor_error
        amounts = tuple(amount for amount in given if type(amount) is Fraction)
        return Dimension(self.name, self.rewards, refill, self.per, amounts, self.resolution)


def read_tables(tables: object) -> list[DimensionTable]:
    if not isinstance(tables, Mapping):
        raise InputError(f"found {shown(tables)}", "give a table for each dimension, by its name", "dimensions")
    return [_table(name, tables[name], f"dimensions.{name}") for name in dimension_names(list(tables))]


def _table(name: str, table: Any, place: str) -> DimensionTable:
    check_keys(table, place, [], _KEYS)
    per = table.get("per")
    if per is not None and not isinstance(per, str):
        raise InputError(f"found {shown(per)}", "give the name of a reward", f"{place}.per")
    if table.get("refill") is not None and (per is not None or table.get("threshold") is not None):
        raise InputError("a dimension that is refilled has no mean payoff", "use two dimensions", place)
    if (overflow := table.get("overflow", "spill")) not in ("spill", "lose"):
        raise InputError(f"found {shown(overflow)}", 'write "spill" or "lose"', f"{place}.overflow")
    numbers: dict[str, Fraction] = {}
    for key in ("cap", "credit", "threshold", "sensor_error", "resolution"):
        if (given := table.get(key)) is not None:
            with located(place=f"{place}.{key}"):
                if key == "credit":
                    numbers[key], numbers["credit_up_to"] = ends_of(given)
                else:
                    numbers[key] = error_of(given) if key == "sensor_error" else rational(given)
                if key != "threshold" and numbers[key] < 0:
                    raise InputError(f"{shown(given)} is negative", "give 0 or more")
                if key == "resolution" and numbers[key] == 0:
                    raise InputError("it is 0", "give the step of the level, such as 0.1")
    rewards = _factors(table.get("rewards", name), f"{place}.rewards")
    return DimensionTable(name, rewards, table.get("refill"), per, overflow == "lose", **numbers)


def _factors(given: object, place: str) -> dict[str, Factor]:
    if isinstance(given, str):
        return {given: ONE}
    if not isinstance(given, Mapping):
        raise InputError(f"found {shown(given)}", "give each reward's factor, as in { sun = 1, motor = -2 }", place)
    factors = {}
    for reward, factor in given.items():
        with located(place=f"{place}.{reward}"):
            factors[reward] = ends_of(factor)
    return factors


def asked_of(tables: list[DimensionTable], fair: bool) -> Question:
    """The question that the tables ask.

    Where only some dimensions have a threshold, the others have 0, which asks no more than never running out.
    """

    def amounts(given: list[Fraction | None]) -> tuple[Amount | None, ...] | None:
        if all(amount is None for amount in given):
            return None
        return tuple(None if amount is None else whole_if_possible(amount) for amount in given)

    threshold = None
    if any(table.threshold is not None for table in tables):
        threshold = tuple(table.threshold or Fraction(0) for table in tables)
    return Question(
        amounts([table.credit for table in tables]),
        amounts([table.cap for table in tables]),
        threshold,
        credit_up_to=amounts([table.credit_up_to for table in tables]),
        sensor_error=tuple(table.sensor_error or 0 for table in tables),
        overflow=tuple(table.overflow for table in tables),
        fair=fair,
    )
