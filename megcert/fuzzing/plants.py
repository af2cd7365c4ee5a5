"""Small random models with stores, and controllers for them, as plain data. `plant_texts` writes them as users do."""

import random
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

_STEPS = Fraction(1), Fraction(1), Fraction(250), Fraction(1, 10), Fraction(1, 4)
_RELATIONS = "<", "<", "<=", ">", ">=", ">=", "==", "!="
_MOST_UNITS = 9  # of a cap


class Store(NamedTuple):
    """Its weights are multiples of `step`. A cap or a credit may lie between two of those."""

    name: str
    step: Fraction
    cap: Fraction | None
    credit: Fraction | None
    refills: frozenset[int]  # the places at which it is refilled
    threshold: Fraction | None
    is_ratio: bool  # the threshold is for each unit of the reward "work", and not for each step
    is_stepped: bool = False  # the step is its resolution; only then has it ranges or a sensor error
    credit_spread: Fraction = Fraction(0)  # the opponent may add this much to the credit
    error: Fraction = Fraction(0)
    overflows: bool = False


class Outcome(NamedTuple):
    place: int
    weights: tuple[Fraction, ...]
    spreads: tuple[Fraction, ...]  # the opponent may add this much to each weight


class Action(NamedTuple):
    name: str
    outcomes: tuple[Outcome, ...]
    work: int


class Comparison(NamedTuple):
    store: int
    relation: str
    amount: Fraction


class Row(NamedTuple):
    """The first row applies that matches and whose action exists at the place."""

    place: int | None
    memory: int | None
    comparisons: tuple[Comparison, ...]
    action: str
    then: int | None


@dataclass(frozen=True)
class Plant:
    """Place 0 is initial."""

    stores: tuple[Store, ...]
    actions: tuple[tuple[Action, ...], ...]  # at each place
    opponent: frozenset[int]
    avoid: frozenset[int]
    visit: tuple[frozenset[int], ...]
    rows: tuple[Row, ...]
    form: str  # "python"; "prism", where an action's outcomes weigh the same; or "json", which has priorities
    reach: frozenset[int]
    also_from: frozenset[int]
    is_fair: bool
    priorities: tuple[int, ...]  # of each place, or none

    @property
    def memories(self) -> int:
        return 1 + max((each or 0 for row in self.rows for each in (row.memory, row.then)), default=0)


def random_plant(draw: random.Random) -> Plant:
    size, form = draw.randint(1, 4), draw.choice(["python", "python", "python", "prism", "prism", "json"])
    places = range(size)

    def some(chance: float) -> frozenset[int]:
        return frozenset(place for place in places if draw.random() < chance)

    reach = some(0.3) | {size - 1} if form != "json" and draw.random() < 0.2 else frozenset()
    reach -= {0} if form == "python" else set()  # or else `explore` would meet no move, and so no reward
    names = ("battery", "water")[: draw.choice([1, 1, 2])]
    stores = tuple(_store(draw, name, some(0.4), form == "json", bool(reach)) for name in names)
    actions = tuple(_actions(draw, size, stores, form) for _ in places)
    opponent = frozenset() if form == "prism" else some(0.15)
    avoid = some(0.3) - {0} if form != "json" and draw.random() < 0.2 else frozenset()
    goals = 0 if reach or form == "json" else draw.choice([0, 0, 1, 2])
    return Plant(
        stores,
        actions,
        opponent,
        avoid,
        visit=tuple(some(0.6) | {draw.choice(places)} for _ in range(goals)),
        rows=_rows(draw, stores, actions, opponent, form),
        form=form,
        reach=reach,
        also_from=some(0.5) - {0} if form != "prism" and draw.random() < 0.15 else frozenset(),
        is_fair=draw.random() < (0.8 if form == "json" else 0.35),
        priorities=tuple(draw.randint(0, 4) for _ in places) if form == "json" else (),
    )


def _store(draw: random.Random, name: str, places: frozenset[int], is_bare: bool, ends: bool) -> Store:
    """A bare game has whole weights, and neither refills nor overflow. A play that ends has no mean payoff."""
    step, is_stepped = Fraction(1) if is_bare else draw.choice(_STEPS), is_bare or draw.random() < 0.5

    def amount(least: int) -> Fraction:
        return (draw.randint(least, _MOST_UNITS) + Fraction(not is_stepped and draw.random() < 0.2, 2)) * step

    def now_and_then(chance: float) -> Fraction:
        return draw.randint(1, 2) * step * (is_stepped and draw.random() < chance)

    if draw.random() < 0.15 and not ends:
        threshold, is_ratio = draw.randint(-4, 2) * step / 2, not is_bare and draw.random() < 0.5
        return Store(name, step, None, None, frozenset(), threshold, is_ratio, is_stepped)
    cap, credit = (amount(least) if draw.random() < chance else None for least, chance in ((2, 0.85), (0, 0.4)))
    store = Store(name, step, cap, credit, frozenset(), None, False, is_stepped)
    if cap is not None and not is_bare and draw.random() < 0.2:
        store = store._replace(overflows=True, cap=cap + 2 * step, credit=min(amount(1), cap))
    elif not is_bare and draw.random() < 0.3:
        store = store._replace(refills=places)
    return store._replace(
        credit_spread=now_and_then(0.3 * (store.credit is not None)), error=now_and_then(0.4 * (cap is not None))
    )


def _actions(draw: random.Random, size: int, stores: tuple[Store, ...], form: str) -> tuple[Action, ...]:
    def outcome(place: int) -> Outcome:
        weights, spreads = [], []
        for store in stores:
            is_between = store.is_stepped and form != "json" and store.threshold is None and draw.random() < 0.05
            most = 1 if store.refills else 2 if store.overflows else 4
            weights.append((draw.randint(-3, most) + Fraction(is_between, 2)) * store.step)
            spreads.append(draw.choice([0, 0, 0, 1, 2]) * store.step * store.is_stepped)
        return Outcome(place, tuple(weights), tuple(spreads))

    actions = []
    for name in sorted(draw.sample(["go", "rest", "work"], draw.choice([1, 2, 2, 3]))):
        shared = outcome(0)
        outcomes = tuple(
            shared._replace(place=place) if form == "prism" or draw.random() < 0.6 else outcome(place)
            for place in draw.sample(range(size), min(size, draw.choice([1, 1, 2])))
        )
        actions.append(Action(name, outcomes, draw.randint(1, 3)))
    return tuple(actions)


def _rows(
    draw: random.Random,
    stores: tuple[Store, ...],
    actions: tuple[tuple[Action, ...], ...],
    opponent: frozenset[int],
    form: str,
) -> tuple[Row, ...]:
    """Some rows at random, and then for most places the action that looks best there."""
    own = [place for place in range(len(actions)) if place not in opponent]
    capped, memories = [d for d, store in enumerate(stores) if store.cap is not None], draw.choice([1, 1, 2])

    def comparison() -> Comparison:
        d = draw.choice(capped)
        amount = (draw.randint(0, _MOST_UNITS) + Fraction(form != "json" and draw.random() < 0.2, 2)) * stores[d].step
        return Comparison(d, draw.choice(_RELATIONS), amount)

    def memory() -> int | None:
        return draw.choice([None, 0, 1]) if memories > 1 else None

    def worst(action: Action) -> Fraction:
        return min(w / store.step for each in action.outcomes for w, store in zip(each.weights, stores, strict=True))

    rows = []
    for place in draw.choices(own, k=draw.randint(0, 4)) if own else ():
        tests = tuple(comparison() for _ in range(draw.randint(1, 2) if capped else 0))
        rows.append(Row(draw.choice([place, None]), memory(), tests, draw.choice(actions[place]).name, memory()))
    best = (Row(place, None, (), max(actions[place], key=worst).name, memory()) for place in own)
    return (*rows, *(row for row in best if draw.random() < 0.95))
