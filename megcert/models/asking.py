"""Merges what flags, keywords and files ask into one question, and applies it to the game.

For each dimension, the first of these that gives a value decides:

1. the flags or keywords;
2. the claim saved with a play that is replayed, or with a strategy that becomes code;
3. the game's own file;
4. the comments of a table of rules.

The claim saved with any other strategy is shown in the result, and never changes what `check` decides.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from arena.claim import SEMANTICS, Amount, Question
from arena.errors import InputError, counted, located, shown, suggestion
from arena.game import Game, noted
from arena.integers import integer, rational, whole_if_possible
from arena.prepared import Prepared
from arena.units import spelled_amount
from certify.core.prepare import prepare

Number = str | int | float | Fraction | Decimal
Amounts = Number | Iterable[Number | None] | Mapping[str, Number | None] | None
Thresholds = Number | Iterable[Number] | Mapping[str, Number] | None
ByDimension = dict[int, Any]  # a dimension that is left out is open, and None is "any"

KEYS = {"credit": "credit", "cap": "cap", "threshold": "mean payoff"}  # a question's fields, and what users call them


class Given(NamedTuple):
    """The flags or the keywords, as the user wrote them."""

    credit: Amounts = None
    cap: Amounts = None
    threshold: Thresholds = None
    semantics: str | None = None
    maximised: Sequence[int] = ()  # dimensions for which a list of thresholds has no entry


class Saved(NamedTuple):
    """A claim that was saved with a strategy or a play."""

    source: str  # in words, as the subject of a sentence
    amounts: Mapping[str, Any]  # by the keys of `KEYS`
    before_game: bool = False  # whether it comes before the game's own file
    tested: Collection[int] = ()  # dimensions that need a cap, and so take the saved one in place of "any"
    file: str = ""


def posed(game: Game, given: Given = Given(), *saved: Saved, keeps_evidence: bool = False) -> Prepared:
    """The game with the merged question applied. Its origin says what became of each saved claim."""
    if (semantics := given.semantics or "sure") not in SEMANTICS:
        raise InputError(f"unknown semantics {shown(semantics)}", f"choose among {', '.join(SEMANTICS)}")
    fields, notes = {}, list[str]()
    for key in KEYS:
        values = _merged(game, key, given, saved, notes)
        default = Fraction(0) if key == "threshold" else None
        fields[key] = None if values is None else tuple(values.get(d, default) for d in range(len(game.dimensions)))
    question = Question(fields["credit"], fields["cap"], fields["threshold"], semantics)
    return prepare(noted(game, assumed=notes) if notes else game, question, keeps_evidence)


def _merged(game: Game, key: str, given: Given, saved: Sequence[Saved], notes: list[str]) -> ByDimension | None:
    """None if nobody gives the key."""
    flagged = by_dimension(game, key, getattr(given, key), given.maximised)
    values = dict(flagged or {})
    of_game = {d: value for d, value in enumerate(getattr(game.asked, key) or ()) if value is not None}
    for claim in sorted(saved, key=lambda claim: not claim.before_game):
        if not claim.before_game:
            values = of_game | values
        with located(claim.file):
            stated = by_dimension(game, key, claim.amounts.get(key)) or {}
        is_open = [d for d in stated if d not in values or (key == "cap" and values[d] is None and d in claim.tested)]
        values |= {d: stated[d] for d in is_open}
        if any(stated[d] not in (None, of_game.get(d)) for d in is_open):
            notes.append(f"the {KEYS[key]} is taken from {claim.source}")
        if overruled := [game.dimensions[d] for d, value in stated.items() if value not in (None, values[d])]:
            notes.append(f"the {KEYS[key]} of {' and '.join(overruled)} is as asked, and not as in {claim.source}")
    values = of_game | values
    return values if values or flagged is not None else None


def by_dimension(game: Game, key: str, given: Any, skipped: Sequence[int] = ()) -> ByDimension | None:
    """Reads a list with a value for each dimension, or values by name. One cap alone is for every dimension."""
    if given is None:
        return None
    read: Callable[[Any], Any] = rational if key == "threshold" else lambda part: _amount(game, part)
    with located(place=f"the {KEYS.get(key, key)}"):
        if (named := _named(given)) is not None:
            return {dimension_named(game, name): read(value) for name, value in named.items()}
        values = list(map(read, components(given)))
        dimensions = [d for d in range(len(game.dimensions)) if key != "threshold" or d not in skipped]
        if key == "cap" and len(values) == 1:
            values *= len(dimensions)
        if len(values) != len(dimensions):
            raise _miscounted(game, len(values), dimensions)
        return dict(zip(dimensions, values, strict=True))


def _miscounted(game: Game, found: int, dimensions: Sequence[int]) -> InputError:
    names = [game.dimensions[d] for d in dimensions]
    if len(names) < len(game.dimensions):
        cause = f"there are {counted(found, 'threshold')} for {counted(len(names), 'other dimension')}"
        return InputError(cause, "give none for a dimension that is maximised")
    fix = (
        f"give one for each of {shown(', '.join(names))}, or name them, as in {names[0]}=1" if names else "leave it out"
    )
    return InputError(f"it has {counted(found, 'value')}, but the game has {counted(len(names), 'dimension')}", fix)


def components(given: Any) -> list[Any]:
    if isinstance(given, str):
        text = given.strip("()[] ")
        return [part.strip() for part in text.split(",")] if text else []
    return list(given) if isinstance(given, Iterable) else [given]


def _named(given: Any) -> Mapping[str, Any] | None:
    """From a mapping, or from parts such as battery=2000. None if the values have no names."""
    if isinstance(given, Mapping):
        return given
    parts = components(given) if isinstance(given, str | list | tuple) else []
    if not any(isinstance(part, str) and "=" in part for part in parts):
        return None
    named = {}
    for part in parts:
        name, _, value = map(str.strip, str(part).rpartition("="))
        if not name:
            raise InputError(f"{shown(part)} has no name, and another value has one", "name all of them, or none")
        if name in named:
            raise InputError(f"{shown(name)} is given twice", "keep one")
        named[name] = value
    return named


def _amount(game: Game, part: object) -> Amount | None:
    """A credit or a cap. Only a model has decimals."""
    if part is None or part == "any":
        return None
    amount = integer(str(part)) if game.model is None and type(part) is not int else whole_if_possible(rational(part))
    if amount < 0:
        raise InputError(f"{spelled_amount(amount)[:70]} is negative", "give 0 or more")
    return amount


def positive(what: str, given: Number) -> Fraction:
    with located(place=what):
        if (number := rational(given)) <= 0:
            raise InputError(f"{number} is not positive", "give a number above 0")
    return number


def dimension_named(game: Game, name: str) -> int:
    if name not in game.dimensions:
        choices = f"choose among {shown(', '.join(game.dimensions))}" if game.dimensions else "leave it out"
        raise InputError(f"the game has no dimension {shown(name)}", suggestion(str(name), game.dimensions, choices))
    return game.dimensions.index(name)
