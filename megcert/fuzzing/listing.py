"""Answers about a plant from really running its Python text at every level. It uses nothing of megcert's own."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from megcert.fuzzing.plants import Plant, Store

Levels = tuple[Any, ...]  # None in a store that is not followed
LOST, DONE = "lost", "done"


class Spot(NamedTuple):
    """Where a play is: a state, the levels, the controller's memory, and the goal that is awaited."""

    state: Any
    levels: Levels
    memory: Any = None
    awaited: int = 0


class Outcome(NamedTuple):
    ends: frozenset[Spot | str]  # one for each amount that the opponent may pick
    gains: tuple[Fraction | None, ...]  # the least, beyond the threshold; None for a refill
    lowest: Levels


Toss = Sequence[Outcome]  # of one action
Choices = Mapping[Spot, Sequence[Sequence[Toss]]]  # the controller picks one list, and the opponent a toss in it
Numbers = Mapping[str, Callable[[Fraction], Any]]  # by store, the type in which a function gets its level


class Running:
    """`module` holds the names of the text. Only the stores that have a cap are followed level by level."""

    def __init__(self, module: Mapping[str, Any], plant: Plant, stores: Sequence[Store] = ()) -> None:
        self.module, self.stores, self.problem = module, stores or plant.stores, module["PROBLEM"]
        self._priority = dict(zip(module["MOVES"], plant.priorities, strict=False))
        self._is_fair, self._edges_a_step = plant.is_fair, 2 if plant.form == "json" else 1

    def starts(self, memory: Any = None) -> list[Spot | str]:
        def credits(store: Store) -> Iterable[Any]:
            if store.cap is None or store.credit is None:
                return [store.cap]
            return (min(store.cap, x) for x in _between(store.credit, store.credit + store.credit_spread, store))

        return [spot for levels in product(*map(credits, self.stores)) for spot in self.starts_with(levels, memory)]

    def starts_with(self, levels: Levels, memory: Any = None) -> list[Spot | str]:
        return [self.ended(Spot(s, levels, memory)) for s in (self.module["START"], *self.problem["also_from"])]

    def ended(self, spot: Spot) -> Spot | str:
        levels = zip(spot.levels, self.stores, strict=True)
        if self.problem["avoid"](spot.state) or any(x is not None and not 0 <= x <= s.cap for x, s in levels):
            return LOST
        return DONE if self.problem["reach"] and self.problem["reach"](spot.state) else spot

    def priority(self, spot: Spot) -> int:
        visit = self.problem["visit"]
        if self._priority or self.problem["reach"]:
            return self._priority.get(spot.state, 1)
        return 0 if not visit or (spot.awaited == len(visit) - 1 and visit[-1](spot.state)) else 1

    def tosses(self, spot: Spot) -> dict[Any, Toss]:
        """For each action, its outcomes."""
        visit = self.problem["visit"]
        spot = spot._replace(awaited=(spot.awaited + visit[spot.awaited](spot.state)) % len(visit) if visit else 0)
        moves = self.module["moves"](spot.state)
        return {action: [self._outcome(spot, shared, *each) for each in ends] for action, shared, ends in moves}

    def _outcome(self, spot: Spot, shared: Mapping[str, int], state: Any, weights: Mapping[str, Any]) -> Outcome:
        levels, gains = list[list[Any]](), list[Fraction | None]()
        for store, level in zip(self.stores, spot.levels, strict=True):
            given, refill = weights[store.name], self.problem["dimensions"][store.name].get("refill")
            low, high = (Fraction(str(getattr(given, end, given))) for end in ("low", "high"))
            amounts = _between(low, high, store)
            is_refilled = refill is not None and refill(spot.state)
            charge = (store.threshold or 0) * (shared["work"] if store.is_ratio else self._edges_a_step)
            gains.append(None if is_refilled else amounts[0] - charge)
            if level is None or store.cap is None:
                levels.append([None])
                continue
            after = [(store.cap if is_refilled else level) + amount for amount in amounts]
            levels.append(after if store.overflows else [min(each, store.cap) for each in after])
        ends = frozenset(self.ended(spot._replace(state=state, levels=each)) for each in product(*levels))
        return Outcome(ends, tuple(gains), tuple(column[0] for column in levels))

    def choices(self, starts: Iterable[Spot | str], allowed: Callable[[Spot], list[Toss]] | None = None) -> Choices:
        """Every spot that plays reach. `allowed` gives all that a controller may do, or nothing if it may be stuck."""
        found: dict[Spot, list[list[Toss]]] = {}
        pending = list(starts)
        while pending:
            if isinstance(spot := pending.pop(), Spot) and spot not in found:
                if self.problem["opponent"](spot.state):
                    found[spot] = [list(self.tosses(spot).values())]
                elif allowed is None:
                    found[spot] = [[toss] for toss in self.tosses(spot).values()]
                else:
                    found[spot] = [tosses] if (tosses := allowed(spot)) else []
                pending += [end for outcome in _outcomes(found[spot]) for end in outcome.ends]
        return found

    def winning(self, choices: Choices) -> set[Spot | str]:
        """The nested fixed point of a parity game, with a set for each priority.

        At a fair coin it is progress if every outcome stays in an even priority's set and one enters the next set.
        """
        priority = {spot: self.priority(spot) for spot in choices}

        def is_good(toss: Toss, own: set[Spot | str], outer: Sequence[set[Spot | str]]) -> bool:
            pairs = zip(outer[::2], outer[1::2], strict=False) if self._is_fair else ()
            return all(each.ends <= own for each in toss) or any(
                all(each.ends <= kept for each in toss) and any(each.ends <= nearer for each in toss)
                for kept, nearer in pairs
            )

        def fixed(sets: list[set[Spot | str]]) -> set[Spot | str]:
            if len(sets) > max(priority.values(), default=0):
                return {DONE} | {
                    spot
                    for spot, p in priority.items()
                    if any(all(is_good(toss, sets[p], sets[: p + 1]) for toss in each) for each in choices[spot])
                }
            guess: set[Spot | str] = {DONE} if len(sets) % 2 else {DONE, *choices}
            while (better := fixed([*sets, guess])) != guess:
                guess = better
            return guess

        return fixed([])

    def wins(self) -> bool:
        """For stores that all have a cap, and a controller that reads their true levels."""
        return set(self.starts()) <= self.winning(self.choices(self.starts()))

    def lowest(self, function: Callable[..., Any], numbers: Numbers) -> list[Any] | None:
        """None if the function loses. Else each store's least level, or None if it has any credit and no cap."""
        initial = function.__defaults__ or ()

        def allowed(spot: Spot) -> list[Toss]:
            memory = spot.memory[1:] if initial else ()
            try:
                answers = [function(spot.state, levels, *memory) for levels in self._readings(spot, numbers)]
            except LookupError:
                return []
            moves = {(each[0], (type(each[1]), each[1])) if initial else (each, None) for each in answers}
            return [self.tosses(spot._replace(memory=then))[action] for action, then in moves]

        starts = self.starts((type(initial[0]), initial[0]) if initial else None)
        if not set(starts) <= self.winning(choices := self.choices(starts, allowed)):
            return None
        lowest = []
        for d, store in enumerate(self.stores):
            if store.cap is not None:
                first = store.cap if store.credit is None else min(store.cap, store.credit)
                lowest.append(min([first, *(x.lowest[d] for each in choices.values() for x in _outcomes(each))]))
            elif (need := _need(choices, starts, d)) is None or (store.credit is not None and need > store.credit):
                return None
            else:
                lowest.append(None if store.credit is None else store.credit - need)
        return lowest

    def _readings(self, spot: Spot, numbers: Numbers) -> Iterator[dict[str, Any]]:
        def near(store: Store, level: Any) -> Iterable[Any]:
            if level is None or store.cap is None:
                return [None]
            readings = _between(max(Fraction(0), level - store.error), min(store.cap, level + store.error), store)
            return map(numbers.get(store.name, Fraction), readings)

        for each in product(*map(near, self.stores, spot.levels)):
            yield {store.name: level for store, level in zip(self.stores, each, strict=True)}


def _between(low: Fraction, high: Fraction, store: Store) -> list[Fraction]:
    """Ascending. An end that lies between two steps of the resolution counts as both."""
    if not store.is_stepped:
        return [low]
    return [units * store.step for units in range(math.floor(low / store.step), math.ceil(high / store.step) + 1)]


def _outcomes(options: Sequence[Sequence[Toss]]) -> Iterator[Outcome]:
    return (outcome for tosses in options for toss in tosses for outcome in toss)


def _need(choices: Choices, starts: Sequence[Spot | str], d: int) -> Fraction | None:
    """The credit with which a store without a cap lasts, if each refill gives enough. Bellman and Ford's method."""
    need: dict[Spot | str, Fraction] = dict.fromkeys([DONE, *choices], Fraction(0))
    links = {
        (spot, end, gain)
        for spot, options in choices.items()
        for outcome in _outcomes(options)
        for end in outcome.ends
        if (gain := outcome.gains[d]) is not None
    }
    for _ in range(len(need) + 1):
        before = dict(need)
        for spot, end, gain in links:
            need[spot] = max(need[spot], need[end] - gain)
        if need == before:
            return max(need[start] for start in starts)
    return None
