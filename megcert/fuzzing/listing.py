"""Answers about a plant from really running its Python text at every level. It uses nothing of megcert's own."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from megcert.fuzzing.plants import Store

Levels = tuple[Fraction | None, ...]  # None in a store that is not followed
LOST = "lost"


class Spot(NamedTuple):
    """Where a play is: a state, the levels, the controller's memory, and the goal that is awaited."""

    state: Any
    levels: Levels
    memory: Any = None
    awaited: int = 0


class Step(NamedTuple):
    action: Any
    after: Spot | str
    gains: tuple[Fraction | None, ...]  # beyond the threshold; None for a refill


Choices = Mapping[Spot, Sequence[Sequence[Step]]]  # the controller picks one list, and the opponent a step in it


class Running:
    """`module` holds the names of the text. Only the stores that have a cap are followed level by level."""

    def __init__(self, module: Mapping[str, Any], stores: Sequence[Store]) -> None:
        self.module, self.stores, self.problem = module, stores, module["PROBLEM"]

    def start(self, memory: Any = None) -> Spot:
        levels = (s.cap if s.cap is None or s.credit is None else min(s.cap, s.credit) for s in self.stores)
        return Spot(self.module["START"], tuple(levels), memory)

    def is_goal(self, spot: Spot) -> bool:
        visit = self.problem["visit"]
        return not visit or (spot.awaited == len(visit) - 1 and visit[-1](spot.state))

    def steps(self, spot: Spot) -> list[list[Step]]:
        """For each action, its outcomes."""
        visit = self.problem["visit"]
        awaited = (spot.awaited + visit[spot.awaited](spot.state)) % len(visit) if visit else 0
        found = []
        for action, shared, outcomes in self.module["moves"](spot.state):
            found.append([self._step(spot._replace(awaited=awaited), action, shared, *each) for each in outcomes])
        return found

    def _step(self, spot: Spot, action: Any, shared: Mapping[str, int], state: Any, weights: Mapping[str, Any]) -> Step:
        levels, gains = list[Fraction | None](), list[Fraction | None]()
        for store, level in zip(self.stores, spot.levels, strict=True):
            weight, refill = Fraction(str(weights[store.name])), self.problem["dimensions"][store.name].get("refill")
            is_refilled = refill is not None and refill(spot.state)
            charge = (store.threshold or 0) * (shared["work"] if store.is_ratio else 1)
            gains.append(None if is_refilled else weight - charge)
            if level is not None and store.cap is not None:
                level = min((store.cap if is_refilled else level) + weight, store.cap)
            levels.append(level)
        is_lost = any(level is not None and level < 0 for level in levels) or self.problem["avoid"](state)
        return Step(action, LOST if is_lost else spot._replace(state=state, levels=tuple(levels)), tuple(gains))

    def choices(self, starts: Iterable[Spot], allowed: Callable[[Spot], list[list[Step]]] | None = None) -> Choices:
        """Every spot that plays reach. `allowed` gives the controller's options, which are by default all actions."""
        found: dict[Spot, list[list[Step]]] = {}
        pending = list(starts)
        while pending:
            if (spot := pending.pop()) not in found:
                if self.problem["opponent"](spot.state):
                    found[spot] = [[step for steps in self.steps(spot) for step in steps]]
                else:
                    found[spot] = (allowed or self.steps)(spot)
                pending += [step.after for steps in found[spot] for step in steps if isinstance(step.after, Spot)]
        return found

    def winning(self, choices: Choices) -> set[Spot]:
        """The spots from which the controller meets the goals again and again, and never loses."""
        hope = set(choices)
        while True:
            won: set[Spot | str] = set()
            while fresh := {
                spot
                for spot in hope - won
                if any(all(s.after in (hope if self.is_goal(spot) else won) for s in steps) for steps in choices[spot])
            }:
                won |= fresh
            if won == hope:
                return hope
            hope &= won

    def wins(self) -> bool:
        """For stores that all have a cap."""
        return self.start() in self.winning(self.choices([self.start()]))

    def accepts(self, function: Callable[..., Any], numbers: Mapping[str, Callable[[Fraction], Any]]) -> bool:
        """Whether the function wins when it is called with levels of these types, or else with fractions."""
        initial = function.__defaults__ or ()

        def allowed(spot: Spot) -> list[list[Step]]:
            levels = {
                s.name: None if x is None else numbers.get(s.name, Fraction)(x)
                for s, x in zip(self.stores, spot.levels, strict=True)
            }
            try:
                answer = function(spot.state, levels, *(spot.memory[1:] if isinstance(spot.memory, tuple) else ()))
            except LookupError:
                return []
            action, memory = (answer[0], (type(answer[1]), answer[1])) if initial else (answer, None)
            return [steps for steps in self.steps(spot._replace(memory=memory)) if steps[0].action == action]

        start = self.start((type(initial[0]), initial[0]) if initial else None)
        choices = self.choices([start], allowed)
        uncapped = [d for d, store in enumerate(self.stores) if store.cap is None]
        return start in self.winning(choices) and all(self._lasts(choices, start, d) for d in uncapped)

    def _lasts(self, choices: Choices, start: Spot, d: int) -> bool:
        """Whether a store without a cap never runs out, if each refill gives enough. Bellman and Ford's method."""
        need: dict[Spot | str, Fraction] = dict.fromkeys(choices, Fraction(0))
        links = [
            (spot, s.after, gain) for spot in choices for s in choices[spot][0] if (gain := s.gains[d]) is not None
        ]
        for _ in range(len(need) + 1):
            before = dict(need)
            for spot, after, gain in links:
                need[spot] = max(need[spot], need[after] - gain)
            if need == before:
                return (credit := self.stores[d].credit) is None or credit >= need[start]
        return False
