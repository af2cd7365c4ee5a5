"""Named dimensions in TOML: weights a round on conditions over signals, and what is asked of each."""

from collections.abc import Mapping
from fractions import Fraction
from operator import add
from typing import Any

from arena.claim import Question
from arena.errors import InputError, located, shown
from arena.integers import Vector, rational
from arena.signals.automata import Signals
from arena.signals.diagrams import Diagrams, balanced
from arena.signals.formulas import TEMPORAL, letters_of
from arena.signals.rounds import Costs
from arena.validation import check_keys, dimension_names, is_integer
from megcert.formats.signals import ltl


def read_costs(tables: object, signals: Signals, diagrams: Diagrams) -> Costs:
    """The costs that TOML tables give. `tables` is the value of the key `dimensions`."""
    if not isinstance(tables, dict):
        raise InputError(f"found {shown(tables)}", "write a table [dimensions.NAME] for each", "dimensions")
    names = dimension_names(list(tables))
    terms = []
    for d, (name, table) in enumerate(tables.items()):
        check_keys(table, place := f"dimensions.{name}", ["weights"], ["threshold", "credit", "cap"])
        if not isinstance(table["weights"], dict):
            raise InputError(
                f"found {shown(table['weights'])}", 'write weights = { "condition" = -1 }', f"{place}.weights"
            )
        for condition, weight in table["weights"].items():
            where = f"{place}.weights.{shown(condition)}"
            if not is_integer(weight):
                raise InputError(f"{shown(weight)} is not an integer", "write a whole number", where)
            vector = tuple(weight if axis == d else 0 for axis in range(len(names)))
            terms.append((_condition(condition, where, signals, diagrams), vector))
    zeros = diagrams.leaf((0,) * len(names))
    return Costs(names, zeros, summed(diagrams, terms, len(names)), _asked(tables))


def summed(diagrams: Diagrams, terms: list[tuple[int, Vector]], count: int) -> int:
    """For each letter, the sum of the vectors whose set holds it."""
    zeros = (0,) * count
    scaled = diagrams.combining(lambda holds, vector: vector if holds else zeros)
    plus = diagrams.combining(lambda a, b: tuple(map(add, a, b)))
    return balanced(plus, (scaled(letters, diagrams.leaf(vector)) for letters, vector in terms), diagrams.leaf(zeros))


def _condition(text: str, where: str, signals: Signals, diagrams: Diagrams) -> int:
    if text in signals.level:
        return diagrams.signal(signals.level[text])
    formula = ltl.parse(text, signals.level, lambda at: f"{where}, column {at + 1}")
    for token in formula:
        if token.kind in TEMPORAL:
            cause = f"a weight's condition is about one round, but {token.kind} is temporal"
            raise InputError(cause, "use ! & | -> <-> xor", f"{where}, column {token.at + 1}")
    return letters_of(formula, diagrams, lambda name: diagrams.signal(signals.level[name]))


def _asked(tables: Mapping[str, Mapping[str, Any]]) -> Question:
    given = {key for table in tables.values() for key in table}
    thresholds = []
    for name, table in tables.items():
        with located(place=f"dimensions.{name}.threshold"):
            thresholds.append(rational(table.get("threshold", Fraction(0))))
        for key in ("credit", "cap"):
            if key in table and not (is_integer(table[key]) and table[key] >= 0):
                raise InputError(
                    f"found {shown(table[key])}", "write a whole number, 0 or more", f"dimensions.{name}.{key}"
                )
    return Question(
        tuple(table.get("credit") for table in tables.values()) if "credit" in given else None,
        tuple(table.get("cap") for table in tables.values()) if "cap" in given else None,
        tuple(thresholds) if "threshold" in given else None,
    )
