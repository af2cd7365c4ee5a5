"""Merges what flags, keywords and files ask into one question, and applies it to the game.

For each dimension, the first of these that gives a value decides:

1. the flags or keywords;
2. the claim saved with a play that is replayed, or with a strategy that becomes code;
3. the game's own file;
4. the comments of a table of rules.

The claim saved with any other strategy is shown in the result, and never changes what `check` decides.
"""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from arena.claim import SEMANTICS, Amount, Between, Question, Share
from arena.errors import InputError, counted, located, shown, suggestion
from arena.game import Game, noted
from arena.integers import integer, rational, whole_if_possible
from arena.model import DONE
from arena.prepared import Prepared
from arena.units import scale_of, spelled_amount, to_user
from certify.core.prepare import prepare

Number = str | int | float | Fraction | Decimal
Amounts = Number | Iterable[Number | None] | Mapping[str, Number | None] | None
Credits = Amounts | Between | Iterable[Number | Between | None] | Mapping[str, Number | Between | None]
Thresholds = Number | Iterable[Number] | Mapping[str, Number] | None
ByDimension = dict[int, Any]  # a dimension that is left out is open, and None is "any"

KEYS = {"credit": "credit", "cap": "cap", "threshold": "mean payoff", "sensor_error": "sensor error"}  # field -> words


class Given(NamedTuple):
    """The flags or the keywords, as the user wrote them."""

    credit: Credits = None
    cap: Amounts = None
    threshold: Thresholds = None
    semantics: str | None = None
    maximised: Sequence[int] = ()  # dimensions to which neither a list of thresholds nor one cap for all applies
    sensor_error: Amounts = None
    sized: Sequence[int] = ()  # dimensions whose cap is sought, and so may be missing


class Saved(NamedTuple):
    """A claim that was saved with a strategy or a play."""

    source: str  # in words, as the subject of a sentence
    amounts: Mapping[str, Any]  # by the keys of `KEYS`
    before_game: bool = False  # whether it comes before the game's own file
    tested: Collection[int] = ()  # dimensions that need a cap, and so take the saved one in place of "any"
    file: str = ""


def saved_amounts(claim: Mapping[str, Any]) -> dict[str, Any]:
    """The amounts for a `Saved`, from a claim as it is written in JSON."""
    amounts = {key: value for key, value in claim.items() if value != "any"}
    if amounts.get("credit") and amounts.get("credit_up_to"):
        ends = zip(amounts["credit"], amounts["credit_up_to"], strict=False)
        amounts["credit"] = [low if low == high else f"{low}..{high}" for low, high in ends]
    return amounts


def posed(game: Game, given: Given = Given(), *saved: Saved, keeps_evidence: bool = False) -> Prepared:
    """The game with the merged question applied. Its origin says what became of each saved claim."""
    if (semantics := given.semantics or "sure") not in SEMANTICS:
        raise InputError(f"unknown semantics {shown(semantics)}", f"choose among {', '.join(SEMANTICS)}")
    if game.asked.fair and given.semantics not in (None, "almost-sure"):
        raise InputError("under fair chance the goals hold almost surely", "leave out --semantics")
    fields, notes = dict[str, Any](), list[str]()
    for key in KEYS:
        values = _merged(game, key, given, saved, notes)
        default = Fraction(0) if key == "threshold" else None
        fields[key] = None if values is None else tuple(values.get(d, default) for d in range(len(game.dimensions)))
    if credit := fields["credit"]:
        fields["credit"] = tuple(each.low if isinstance(each, Between) else each for each in credit)
        fields["credit_up_to"] = tuple(each.high if isinstance(each, Between) else each for each in credit)
    if any(fields["threshold"] or ()) and game.model is not None and (game.model.status == DONE).any():
        notes.append("a play that ends has no mean payoff, so the threshold only takes its amount from each step")
    caps = fields["cap"] or (None,) * len(game.dimensions)
    if errors := fields["sensor_error"]:
        fields["sensor_error"] = tuple(
            _whole_error(game, d, error or 0, caps[d], d in given.sized, notes) for d, error in enumerate(errors)
        )
    for d in game.asked.overflows:
        if caps[d] is None and d not in given.sized:
            name = game.dimensions[d]
            raise InputError(f"{shown(name)} loses on overflow, and has no cap", f"give one, as in --cap {name}=1000")
    question = Question(**fields, semantics=semantics, overflow=game.asked.overflow, fair=game.asked.fair)
    for d in question.overflowing_at_once:
        if d not in given.sized:
            cause = f"{shown(game.dimensions[d])} starts above its cap, so it overflows at once"
            raise InputError(cause, "lower the credit")
    return prepare(noted(game, assumed=notes) if notes else game, question, keeps_evidence)


def _whole_error(game: Game, d: int, error: Amount, cap: Amount | None, is_sized: bool, notes: list[str]) -> Amount:
    """A sensor error as an amount. Where the level's step is fixed, the error is rounded up to a step, with a note."""
    name, can_refine = game.dimensions[d], game.model is not None and d not in game.model.stepped
    if isinstance(error, Share):
        if cap is None and is_sized and not game.asked.overflows:
            notes.append(f"the sensor error of {name} is left out, since a controller that reads no level does as well")
            return 0
        if cap is None:
            fix = "give it as an amount" if is_sized else "give a cap"
            raise InputError(f"the sensor error of {shown(name)} is a part of its cap, and it has none", fix)
        error, can_refine = error * cap, False
    whole = to_user(game, d, math.ceil(error * scale_of(game, d)))
    if can_refine or whole == error:
        return whole_if_possible(Fraction(error))
    notes.append(f"the sensor error of {name} is rounded up from {spelled_amount(error)} to a whole step of the level")
    return whole


def _merged(game: Game, key: str, given: Given, saved: Sequence[Saved], notes: list[str]) -> ByDimension | None:
    """The values of one key, merged in the order that the top of this file gives. None if no source gives the key."""
    flagged = by_dimension(game, key, getattr(given, key), given.maximised)
    values = dict(flagged or {})
    of_game = _asked_by_file(game, key)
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


def _asked_by_file(game: Game, key: str) -> ByDimension:
    asked = {d: value for d, value in enumerate(getattr(game.asked, key) or ()) if value is not None}
    if key == "credit" and (ends := game.asked.credit_up_to):
        return {d: low if low == ends[d] else Between(low, ends[d]) for d, low in asked.items()}
    return {d: error for d, error in asked.items() if error} if key == "sensor_error" else asked


def by_dimension(game: Game, key: str, given: Any, skipped: Sequence[int] = ()) -> ByDimension | None:
    """Reads a list with a value for each dimension, or values by name. One cap alone is for all but `skipped`."""
    if given is None:
        return None
    readers: dict[str, Callable[[Any], Any]] = {"threshold": rational, "sensor_error": error_of}
    read = readers.get(key) or partial(_credit if key == "credit" else _amount, game)
    with located(place=f"the {KEYS.get(key, key)}"):
        if (named := _named(game, given)) is not None:
            return {dimension_named(game, name): read(value) for name, value in named.items()}
        values = list(map(read, components(given)))
        dimensions = [d for d in range(len(game.dimensions)) if key != "threshold" or d not in skipped]
        if key == "cap" and len(values) == 1:
            dimensions = [d for d in dimensions if d not in skipped] or dimensions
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


def _named(game: Game, given: Any) -> Mapping[str, Any] | None:
    """The values by name, from a mapping, a named tuple, a pandas Series or parts such as battery=2000. Else None."""
    if isinstance(given, Mapping):
        return given
    if isinstance(given, set | frozenset) and len(given) > 1:
        raise InputError("a set has no order", 'give a list, or the values by name, as in {"battery": 2000}')
    fields = dict(given) if hasattr(given, "keys") else given._asdict() if hasattr(given, "_asdict") else {}
    if not fields.keys().isdisjoint(game.dimensions):
        return fields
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


def _credit(game: Game, part: object) -> Amount | Between | None:
    if not isinstance(part, Between) and not (isinstance(part, str) and ".." in part):
        return _amount(game, part)
    low, high = (_amount(game, whole_if_possible(end)) for end in ends_of(part))
    return low if low == high else Between(low, high)


def ends_of(given: object) -> tuple[Fraction, Fraction]:
    """The two ends of a `Between`, of a list of two numbers, or of a text such as 5..10. A number is both its ends."""
    if isinstance(given, str) and ".." in given:
        given = given.split("..")
    if isinstance(given, list | tuple):
        if len(given) != 2:
            raise InputError(f"a range has two ends, and this has {len(given)}", "give the low end and the high one")
        given = Between(*given)
    return (rational(given.low), rational(given.high)) if isinstance(given, Between) else (rational(given),) * 2


def error_of(given: object) -> Fraction:
    """A sensor error: an amount, or a text such as 2% for a part of the cap."""
    is_share = isinstance(given, str) and given.rstrip().endswith("%")
    error = Share(rational(str(given).rstrip()[:-1]) / 100) if is_share else rational(given)
    if error < 0:
        raise InputError(f"{shown(given)} is negative", "give 0 or more")
    return error


def refuse_overflow(game: Prepared) -> None:
    """Refuses a store that loses on overflow, for a question that rests on more energy never being worse."""
    if stores := game.claim.overflows:
        cause = f"{shown(game.dimensions[stores[0]])} loses on overflow, so more of it may be worse"
        raise InputError(cause, "for such a store, use `solve`, `check`, `tune`, `size` or `shield`")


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
