"""Holds `value` under caps, with and without a given controller, against listing every level of a plant's stores."""

import math
import random
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from megcert.fuzzing.findings import Disagreements, Trial
from megcert.fuzzing.listing import DONE, LOST, Running
from megcert.fuzzing.plant_trials import PlantTrial, trial_of
from megcert.fuzzing.plants import Action, Plant, Store, random_plant
from megcert.questions.value import value

_RATE = "diesel"
_MOST_UPDATES = 60_000  # of the listing's fixed point, after which it has no opinion
_NEVER = 100  # no cycle gains or loses this many steps of the rate at each step

Needs = list[float]  # the least credit at each spot, after those of `DONE` and `LOST`


def rate_trial(seed: int, number: int) -> Trial:
    return trial_of(_RateTrial, seed, number)


def with_rate(plant: Plant, draw: random.Random) -> Plant:
    """The plant with a cap on each store, without an end, and with a further dimension that pays for filling them."""
    step = Fraction(1) if plant.form == "json" else draw.choice([Fraction(1), Fraction(250), Fraction(1, 10)])
    rate = Store(_RATE, step, None, None, frozenset(), None, plant.form != "json" and draw.random() < 0.2, True)
    stores = [s._replace(cap=6 * s.step, threshold=None, is_ratio=False) if s.cap is None else s for s in plant.stores]

    def costing(action: Action) -> Action:
        filled = sum(weight / store.step for weight, store in zip(action.outcomes[0].weights, stores, strict=True))
        cost, spread = (draw.randint(-1, 1) - math.ceil(filled)) * step, draw.choice([0, 0, 1]) * step
        outcomes = (o._replace(weights=(*o.weights, cost), spreads=(*o.spreads, spread)) for o in action.outcomes)
        return action._replace(outcomes=tuple(outcomes))

    actions = tuple(tuple(map(costing, each)) for each in plant.actions)
    return replace(plant, stores=(*stores, rate), actions=actions, reach=frozenset())


class _RateTrial(PlantTrial):
    def __init__(self, draw: random.Random, folder: Path) -> None:
        super().__init__(draw, folder, with_rate(random_plant(draw), draw))
        self._step = self.plant.stores[-1].step
        self.keywords |= {"dimension": _RATE, "precision": self._step / 2}

    def flaws(self) -> Disagreements:
        game = self.game()
        for controller, function in self.controllers(game):
            yield from self._own(game, controller, function)
        if not any(store.overflows for store in self.plant.stores):
            yield from self._best(game)

    def _at(self, threshold: Fraction) -> Running:
        *stores, rate = self.plant.stores
        return Running(self.module, self.plant, [*stores, rate._replace(threshold=threshold)])

    def _own(self, game: Any, controller: Any, function: Any) -> Disagreements:
        result = self.asked(value, game, controller=controller)
        numbers = self.numbers(result, controller is function)
        self.verdict = "win" if result.accepted else "lose"
        expected = {-_NEVER * self._step: result.accepted}
        if result.accepted:
            expected |= {result.lower: True, result.upper: False}
        if result.attained:
            expected[result.value + self._step / 10**6] = False
        for threshold, wins in expected.items():
            if (self._at(threshold).lowest(function, numbers) is not None) is not wins:
                yield "rate", f"{result!r}, and running the controller at {threshold} says otherwise"

    def _best(self, game: Any) -> Disagreements:
        result = self.asked(value, game)
        self.verdict = "lose" if result.lower is None else "win"
        if not result.certified or (result.lower is not None and result.upper - result.lower > self._step / 2):
            yield "value", f"{result!r} is not within the precision"
        elif result.lower is None:
            if self._at(Fraction(0)).wins():
                yield "value", f"{result!r}, and listing the levels keeps the stores"
        else:
            for threshold, wins in ((result.lower, True), (result.upper, False)):
                if _Earning(self._at(threshold), self.plant.is_fair).wins(ample=wins) is (not wins):
                    yield "value", f"{result!r}, and listing the levels at {threshold} says otherwise"


class _TooSlow(Exception):
    """The fixed point has used up its updates."""


class _Earning:
    """The fixed point of `Running.winning`, with the least credit of the last dimension in place of each set."""

    def __init__(self, running: Running, is_fair: bool) -> None:
        choices = running.choices(running.starts())
        number = {spot: at for at, spot in enumerate([DONE, LOST, *choices])}
        outcomes = [o for options in choices.values() for each in options for toss in each for o in toss]
        unit = math.lcm(*((outcome.gains[-1] or 0).denominator for outcome in outcomes))
        plain = {o: ([number[end] for end in o.ends], int((o.gains[-1] or 0) * unit)) for o in outcomes}
        self._options = [[[[plain[o] for o in toss] for toss in each] for each in own] for own in choices.values()]
        self._priority, self._starts = list(map(running.priority, choices)), [number[s] for s in running.starts()]
        self._most = max((abs(gain) for _, gain in plain.values()), default=0)
        self._is_fair, self._updates = is_fair, 0

    def wins(self, ample: bool) -> bool | None:
        """A win is certain. A loss holds for small credits, or if `ample` for all. None if it takes too long."""
        enough = 2 * len(self._options) * (1 + max(self._priority, default=0))
        try:
            return any(
                max(map(self._fixed([], laps * self._most).__getitem__, self._starts)) < math.inf
                for laps in ((2, 8, enough) if ample else (6,))
            )
        except _TooSlow:
            return None

    def _fixed(self, outer: list[Needs], most: int) -> Needs:
        found = [0, math.inf]
        if len(outer) > max(self._priority, default=0):
            self._updates += len(self._options)
            if self._updates > _MOST_UPDATES:
                raise _TooSlow
            for options, priority in zip(self._options, self._priority, strict=True):
                need = min(max(self._need(toss, outer[: priority + 1]) for toss in each) for each in options)
                found.append(need if need <= most else math.inf)
            return found
        guess = found + [math.inf if len(outer) % 2 else 0] * len(self._options)
        while (better := self._fixed([*outer, guess], most)) != guess:
            guess = better
        return guess

    def _need(self, toss: Sequence[tuple[list[int], int]], sets: Sequence[Needs]) -> float:
        def each(needs: Needs) -> list[float]:
            return [max(gain, *map(needs.__getitem__, ends)) - gain for ends, gain in toss]

        pairs = zip(sets[::2], sets[1::2], strict=False) if self._is_fair else ()
        return min([max(each(sets[-1])), *(max(*each(kept), min(each(nearer))) for kept, nearer in pairs)])
