"""Holds a plant's shield, and its repaired controllers, against listing every level."""

import random
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import Any

from arena.errors import InputError
from arena.game import proper_count
from arena.units import to_game
from megcert.fuzzing.findings import Disagreements, Trial
from megcert.fuzzing.listing import Spot
from megcert.fuzzing.plant_trials import PlantTrial, trial_of
from megcert.fuzzing.plants import Plant, random_plant
from megcert.models.observing import is_at
from megcert.questions.result import basis_of
from megcert.questions.shield import shield
from megcert.questions.shield_result import Shield
from megcert.strategies.strategy import kind_of
from megcert.strategies.unrolling import Position


def shield_trial(seed: int, number: int) -> Trial:
    return trial_of(_ShieldTrial, seed, number)


def listable(plant: Plant) -> Plant:
    """The plant with a cap on each store, and without a sensor error where overflow loses."""
    is_blind = any(store.overflows for store in plant.stores)
    stores = (s._replace(cap=6 * s.step, threshold=None, is_ratio=False) if s.cap is None else s for s in plant.stores)
    return replace(plant, stores=tuple(s._replace(error=Fraction(0)) if is_blind else s for s in stores))


class _ShieldTrial(PlantTrial):
    def __init__(self, draw: random.Random, folder: Path) -> None:
        super().__init__(draw, folder, plant := listable(random_plant(draw)))
        self._game, running = self.game(), self.running
        self._states = {own: found for own in self.module["MOVES"] if (found := self._numbers(own))}
        grid = product(*([n * s.step for n in range(int((s.cap or 0) / s.step) + 1)] for s in plant.stores))
        self._spots = [Spot(state, levels) for levels in grid for state in self._states]
        self._won = running.winning(running.choices(map(running.ended, self._spots)))

    def _numbers(self, own: Any) -> list[int]:
        """The game's states for one of the plant's, which differ in the goal's memory."""
        game = self._game
        if game.model is None:
            return [game.state(f"v={own.v}")]
        if game.model.originals:
            values = game.model.originals
            return [state for state, at in enumerate(values.index.tolist()) if values.states[at] == own]
        return [state for state in range(proper_count(game)) if is_at(game, game.model, state, own)]

    def _allowed(self, spot: Spot) -> list[Any]:
        running = self.running
        if running.ended(spot) != spot or running.problem["opponent"](spot.state):
            return []
        tosses = running.tosses(spot).items()
        return [action for action, toss in tosses if all(outcome.ends <= self._won for outcome in toss)]

    def flaws(self) -> Disagreements:
        draw = self.draw
        has_error, names = any(store.error for store in self.plant.stores), [s.name for s in self.plant.stores]
        actions = [move[0] for state in self._states for move in self.module["moves"](state)]
        wishes: dict[str, Any] = draw.choice(
            [{}] * (not has_error)
            + [{"prefer": [draw.choice(actions)]}]
            + [{"controller": self.module["table"]}] * (self.plant.form != "json")
        )
        try:
            result = self.asked(shield, self._game, **wishes)
        except InputError as error:
            if error.place == "the preference":  # only the opponent has that action, or no play reaches it
                return
            raise
        if result.verdict == "unknown" and (has_error or "no one credit" in result.reason):
            return
        self.verdict = result.verdict
        if result.verdict != ("win" if self.running.wins() else "lose") and not self._picks_credit:
            yield "shield", f"{result!r}, and listing the levels says otherwise"
        for spot in self._spots:
            state = spot.state if self._game.model else f"v={spot.state.v}"
            found, wanted = result.allowed(state, dict(zip(names, spot.levels, strict=True))), self._allowed(spot)
            if len(found) != len(wanted) or set(found) != set(wanted):
                yield "shield", f"at {spot} it allows {found}, and listing the levels gives {wanted}"
        if wishes and result.verdict == "win":
            yield from self._repair(result, wishes)

    @property
    def _picks_credit(self) -> bool:
        return any(store.overflows and store.credit is None for store in self.plant.stores)

    def _repair(self, result: Shield, wishes: Mapping[str, Any]) -> Disagreements:
        """The table must win when it is run, and without goals it must do as asked wherever that is allowed."""
        assert result.strategy
        game, plant = basis_of(result).game, self.plant
        unrolling, own = kind_of(result.strategy).unrolling(game), game.model and game.model.originals

        def moves(state: Any, levels: Mapping[str, Fraction], memory: int) -> Iterator[tuple[Any, Any]]:
            read = tuple(to_game(game, d, levels[game.dimensions[d]]) for d in unrolling.reads)
            for number in self._states[state]:
                for move in unrolling.moves(Position(number, memory, read)):
                    yield own.actions[game.actions[move.edge]] if own else game.actions[move.edge], move.memory

        def table(state: Any, levels: Mapping[str, Fraction], memory: int = 0) -> tuple[Any, Any]:
            return [*moves(state, levels, memory)][0]  # noqa: RUF015  (a LookupError says that there is no move)

        if len(plant.visit) < 2 and not self._picks_credit and self.running.lowest(table, {}) is None:
            yield "repair", f"{result!r}, and running the table says otherwise"
        has_goals = plant.visit or plant.reach or plant.priorities
        is_kept = "controller" in wishes and not result.added_rules
        for spot in () if has_goals or result.claim.sensor_error or is_kept else self._spots:
            levels = dict(zip(game.dimensions, spot.levels, strict=True))
            if allowed := self._allowed(spot):
                made, wish = table(spot.state, levels)[0], self._wish(wishes, spot.state, levels)
                if made not in allowed or (wish in allowed and made != wish):
                    yield "repair", f"at {spot} the table takes {made}; {wish} is asked, and {allowed} are allowed"

    def _wish(self, wishes: Mapping[str, Any], state: Any, levels: Mapping[str, Fraction]) -> Any:
        """None if nothing is asked there, or if that depends on the controller's memory."""
        if "prefer" in wishes:
            return wishes["prefer"][0]
        try:
            return None if self.plant.memories > 1 else wishes["controller"](state, levels)
        except LookupError:
            return None
