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


class Outcome(NamedTuple):
    place: int
    weights: tuple[Fraction, ...]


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
    in_prism: bool  # then all outcomes of an action weigh the same, and the opponent has no place of its own

    @property
    def memories(self) -> int:
        return 1 + max((each or 0 for row in self.rows for each in (row.memory, row.then)), default=0)


def random_plant(draw: random.Random) -> Plant:
    size, in_prism = draw.randint(1, 4), draw.random() < 0.35
    places = range(size)

    def some(chance: float) -> frozenset[int]:
        return frozenset(place for place in places if draw.random() < chance)

    stores = tuple(_store(draw, name, some(0.4)) for name in ("battery", "water")[: draw.choice([1, 1, 2])])
    actions = tuple(_actions(draw, size, stores, in_prism) for _ in places)
    opponent = frozenset() if in_prism else some(0.15)
    avoid = some(0.3) - {0} if draw.random() < 0.2 else frozenset()
    visit = tuple(some(0.6) | {draw.choice(places)} for _ in range(draw.choice([0, 0, 1, 2])))
    return Plant(stores, actions, opponent, avoid, visit, _rows(draw, stores, actions, opponent), in_prism)


def _store(draw: random.Random, name: str, places: frozenset[int]) -> Store:
    step = draw.choice(_STEPS)

    def amount(least: int) -> Fraction:
        return (draw.randint(least, _MOST_UNITS) + Fraction(draw.random() < 0.2, 2)) * step

    if draw.random() < 0.15:
        return Store(name, step, None, None, frozenset(), draw.randint(-4, 2) * step / 2, draw.random() < 0.5)
    cap, credit = (amount(least) if draw.random() < chance else None for least, chance in ((2, 0.85), (0, 0.4)))
    return Store(name, step, cap, credit, places if draw.random() < 0.3 else frozenset(), None, False)


def _actions(draw: random.Random, size: int, stores: tuple[Store, ...], in_prism: bool) -> tuple[Action, ...]:
    def weights() -> tuple[Fraction, ...]:
        return tuple(draw.randint(-3, 1 if store.refills else 4) * store.step for store in stores)

    actions = []
    for name in sorted(draw.sample(["go", "rest", "work"], draw.choice([1, 2, 2, 3]))):
        shared = weights()
        targets = draw.sample(range(size), min(size, draw.choice([1, 1, 2])))
        outcomes = tuple(Outcome(place, shared if in_prism or draw.random() < 0.6 else weights()) for place in targets)
        actions.append(Action(name, outcomes, draw.randint(1, 3)))
    return tuple(actions)


def _rows(
    draw: random.Random, stores: tuple[Store, ...], actions: tuple[tuple[Action, ...], ...], opponent: frozenset[int]
) -> tuple[Row, ...]:
    """Some rows at random, and then for most places the action that looks best there."""
    own = [place for place in range(len(actions)) if place not in opponent]
    capped, memories = [d for d, store in enumerate(stores) if store.cap is not None], draw.choice([1, 1, 2])

    def comparison() -> Comparison:
        d = draw.choice(capped)
        amount = (draw.randint(0, _MOST_UNITS) + Fraction(draw.random() < 0.2, 2)) * stores[d].step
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
