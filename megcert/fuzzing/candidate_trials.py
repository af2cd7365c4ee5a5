"""Holds `tune` and `size --controller` against really running a plant's table with every value, and under every cap."""

import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import Any

from arena.units import spelled_amount
from megcert.fuzzing.findings import Disagreements
from megcert.fuzzing.listing import Running
from megcert.fuzzing.plant_texts import PythonText, table_text
from megcert.fuzzing.plants import Comparison, Plant, Row
from megcert.questions.size import size
from megcert.questions.tune import tune

_MARK = 987_000  # hole i is first written as this number plus i
_LISTED_CAPS = 24
_SECONDS_FOR_CAPS = 1  # where no cap wins, the search would go on for several seconds
_Sites = Mapping[tuple[int, int], int]  # from a row and a comparison in it to a hole


class CandidateTrial:
    """`files` gains each table that is written. `keywords` ask the plant's question."""

    def __init__(
        self, plant: Plant, draw: random.Random, folder: Path, files: dict[str, str], keywords: Mapping[str, Any]
    ) -> None:
        self._plant, self.draw, self._folder, self._files, self._keywords = plant, draw, folder, files, keywords

    def holes(self, game: Any) -> Disagreements:
        draw = self.draw
        if not (sites := self._thresholds(game) if draw.random() < 0.6 else self._some_comparisons()):
            return
        plant, is_named = self._plant, len(sites) > len(set(sites.values()))
        text = table_text(self._with(sites, [Fraction(_MARK), Fraction(_MARK + 1)]), draw)
        for hole in (0, 1):
            text = text.replace(str(_MARK + hole), f"?{'ab'[hole]}" if is_named else "?")
        self._files["holes.csv"] = text
        (self._folder / "holes.csv").write_text(text)
        result = tune(game, self._folder / "holes.csv", **self._keywords)
        grids = []
        for hole, entry in enumerate(result.to_json()["holes"].values()):
            stores = [plant.stores[plant.rows[r].comparisons[c].store] for (r, c), own in sites.items() if own == hole]
            step = Fraction(str(entry["step"]))
            if any((store.step / step).denominator > 1 for store in stores):
                yield "tune", f"hole {hole + 1} moves in steps of {step}, and so skips levels"
            grids.append(_values(step, [(store.cap or Fraction(0), store.step) for store in stores]))
        least = next((values for values in product(*grids) if _wins(self._with(sites, values))), None)
        found = result.values and tuple(result.values.values())
        if found != least or result.least != (least is not None) or not result.certified:
            yield "tune", f"{result!r}, and running the table with all values gives {least}"

    def _some_comparisons(self) -> _Sites:
        places = [(r, c) for r, row in enumerate(self._plant.rows) for c in range(len(row.comparisons))]
        chosen = sorted(self.draw.sample(places, min(len(places), self.draw.randint(1, 3))))
        return {place: self.draw.randint(0, 1) if at > 1 else at for at, place in enumerate(chosen)}

    def _thresholds(self, game: Any) -> _Sites:
        """Gives the plant a rule that saves below a threshold and spends above it, so that 0 is seldom the answer."""
        plant, draw, rows, sites = self._plant, self.draw, list[Row](), dict[tuple[int, int], int]()
        capped = [d for d, store in enumerate(plant.stores) if store.cap is not None]
        for place in (place for place in range(len(plant.actions)) if capped and place not in plant.opponent):
            d = draw.choice(capped)
            ranked = sorted((min(each.weights[d] for each in own.outcomes), own.name) for own in plant.actions[place])
            if not {name for _, name in ranked} <= set(game.actions):  # no play comes to this place
                continue
            sites[len(rows), 0] = draw.randint(0, 1) if rows else 0
            rows.append(Row(place, None, (Comparison(d, draw.choice(["<", "<="]), Fraction(0)),), ranked[-1][1], None))
            rows.append(Row(place, None, (), ranked[0][1], None))
        self._plant = replace(plant, rows=tuple(rows))
        return sites

    def _with(self, sites: _Sites, values: Sequence[Fraction]) -> Plant:
        rows = list(self._plant.rows)
        for (r, c), hole in sites.items():
            own = rows[r].comparisons
            rows[r] = rows[r]._replace(comparisons=(*own[:c], own[c]._replace(amount=values[hole]), *own[c + 1 :]))
        return replace(self._plant, rows=tuple(rows))

    def caps(self, game: Any) -> Disagreements:
        store, *others = self._plant.stores
        if store.threshold is not None:
            return
        keywords, share = dict(self._keywords), Fraction(self.draw.choice([0, 0, 15]) * store.is_stepped, 100)
        if share:
            keywords["sensor_error"] = {**keywords.get("sensor_error", {}), store.name: f"{share * 100}%"}
        result = size(game, store.name, controller=self._folder / "rules.csv", timeout=_SECONDS_FOR_CAPS, **keywords)

        def wins(cap: Fraction) -> bool:
            error = math.ceil(share * cap / store.step) * store.step if share else store.error
            fits = cap >= ((store.credit or 0) + store.credit_spread) * store.overflows
            return fits and _wins(replace(self._plant, stores=(store._replace(cap=cap, error=error), *others)))

        step = Fraction(result.game.model.resolution[0]) if result.game.model else store.step
        is_never = result.certified and result.least_cap is None
        losing = (units * max(step, store.step / 2) for units in range(_LISTED_CAPS))
        for cap in (cap for cap in losing if is_never or (result.cap_lower is not None and cap <= result.cap_lower)):
            if wins(cap):
                yield "size", f"{result!r}, and running the table under the cap {spelled_amount(cap)} wins"
        if result.cap_upper is not None and not wins(Fraction(result.cap_upper)):
            yield "size", f"{result!r}, and running the table under the cap {result.cap_upper} loses"


def _values(step: Fraction, stores: Sequence[tuple[Fraction, Fraction]]) -> list[Fraction]:
    """The multiples of the step at which a comparison can change. `stores` has the cap and the step of each level."""
    levels = {min(cap, Fraction(units, 2) * own) for cap, own in stores for units in range(int(2 * cap / own) + 2)}
    return sorted({(level // step + more) * step for level in levels for more in (0, 1)})


def _wins(plant: Plant) -> bool:
    module: dict[str, Any] = {"__name__": __name__}
    exec(PythonText(plant, random.Random(0)).text(), module)
    return Running(module, plant).lowest(module["table"], {}) is not None
