"""Holds megcert's public answers about a plant, in the files that a user would write, against really running it."""

import random
import tempfile
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import Any

from arena.errors import Fault, InputError
from arena.units import spelled_amount
from megcert.fuzzing.findings import Disagreements, Finding, Trial
from megcert.fuzzing.listing import Running, Spot
from megcert.fuzzing.plant_texts import PythonText, prism_text, problem_text, table_text
from megcert.fuzzing.plants import Store, random_plant
from megcert.questions.check import check
from megcert.questions.credits import credits
from megcert.questions.files import load
from megcert.questions.size import size
from megcert.questions.solve import solve
from megcert.questions.verify import verified

_AMPLE_UNITS = 14  # stands in for "no cap" in the listing, where it can only contradict a loss
_NUMBERS: dict[str, Any] = {
    "the nearest float": float,
    "a Fraction": Fraction,
    "a Decimal": lambda x: Decimal(x.numerator) / x.denominator,
}


def plant_trial(seed: int, number: int) -> Trial:
    with tempfile.TemporaryDirectory(prefix="megcert-fuzz-") as folder:
        trial = _PlantTrial(random.Random(f"{seed} {number}"), Path(folder))
        try:
            flaw = next(trial.flaws(), None)
        except (Fault, InputError) as error:
            flaw = "fault", f"{type(error).__name__}: {error}"
    if flaw is None:
        return Trial(trial.verdict)
    detail = f"in model {number} of seed {seed}, with {trial.keywords}: {flaw[1]}"
    return Trial(trial.verdict, Finding(flaw[0], detail, None, files=trial.files))


class _PlantTrial:
    def __init__(self, draw: random.Random, folder: Path) -> None:
        self.plant, self._draw, self._folder, self.verdict = random_plant(draw), draw, folder, "unknown"
        self.files = {"plant.py": PythonText(self.plant, draw).text()}
        if self.plant.in_prism:
            self.files["plant.prism"] = prism_text(self.plant)
            self.files["plant.toml"] = problem_text(self.plant, "plant.prism")
            self.files["rules.csv"] = table_text(self.plant, draw)
        for name, content in self.files.items():
            (folder / name).write_text(content)
        self._module: dict[str, Any] = {"__name__": __name__}
        exec(self.files["plant.py"], self._module)
        self._running = Running(self._module, stores := self.plant.stores)
        self.keywords: dict[str, Any] = {
            key: given
            for key, field in (("cap", "cap"), ("credit", "credit"), ("mean_payoff", "threshold"))
            if (given := {s.name: spelled_amount(x) for s in stores if (x := getattr(s, field)) is not None})
        }

    def flaws(self) -> Disagreements:
        game = load(self._folder / "plant.toml") if self.plant.in_prism else self._module["game"]()
        yield from self._function(game)
        yield from self._draw.choice([self._solve, self._solve, self._size, self._credits])(game)
        if self.plant.in_prism:
            yield from self._table(game)

    def _asked(self, question: Any, game: Any, *arguments: Any, **keywords: Any) -> Any:
        """The result, whose certificate must be valid for this game."""
        path = self._folder / "proof.json"
        result = question(game, *arguments, **self.keywords | keywords, certificate=path)
        if not (verification := verified(path.read_bytes(), game)):
            raise Fault(f"the certificate of {result!r} is {verification}")
        return result

    def _function(self, game: Any) -> Disagreements:
        """The function is run with levels of the type that the result names."""

        result = self._asked(check, game, self._module["controller"])
        said = " ".join(result.to_json()["assumed"])
        kinds: dict[str, Any] = dict.fromkeys(game.dimensions, _plain)
        for name, (words, number) in product(game.dimensions, _NUMBERS.items()):
            kinds[name] = number if f"level of {name} as {words}" in said else kinds[name]
        self.verdict = "win" if result.accepted else "lose"
        if result.accepted != self._running.accepts(self._module["controller"], kinds):
            yield "function", f"{result!r}, and running the function says otherwise"

    def _table(self, game: Any) -> Disagreements:
        offered = set(game.actions)
        if all(row.action in offered for row in self.plant.rows):  # an action that never exists is refused
            result = self._asked(check, game, self._folder / "rules.csv")
            if result.accepted != self._running.accepts(self._module["table"], {}):
                yield "table", f"{result!r}, and running the rows says otherwise"

    def _listed(self, **changes: Store) -> Running:
        """With a cap on every store. A threshold is not listed, since the answers that use this have none."""
        stores = (changes.get(store.name, store) for store in self.plant.stores)
        return Running(self._module, [s._replace(cap=s.step * _AMPLE_UNITS) if s.cap is None else s for s in stores])

    def _solve(self, game: Any) -> Disagreements:
        result = self._asked(solve, game)
        is_exact = all(store.cap is not None for store in self.plant.stores)
        if "mean_payoff" not in self.keywords:
            wins = self._listed().wins()
            if wins != (result.verdict == "win") and (wins or is_exact):
                yield "solve", f"{result!r}, and listing the levels says otherwise"
        if self.verdict == "win" and result.verdict != "win":
            yield "solve", f"{result!r}, although the function is accepted"

    def _size(self, game: Any) -> Disagreements:
        store, *others = self.plant.stores
        if "mean_payoff" in self.keywords or any(other.cap is None for other in others):
            return
        result = self._asked(size, game, store.name)
        caps = sorted({units * store.step / 2 for units in range(2 * _AMPLE_UNITS)})
        least = next((cap for cap in caps if self._listed(**{store.name: store._replace(cap=cap)}).wins()), None)
        if least != result.least_cap and (least is not None or result.least_cap <= caps[-1]):
            yield "size", f"{result!r}, and listing the levels gives {least}"

    def _credits(self, game: Any) -> Disagreements:
        stores = self.plant.stores
        if any(store.cap is None for store in stores):
            return
        self.keywords.pop("credit", None)
        result = self._asked(credits, game)
        grid = product(*([units * s.step for units in range(int((s.cap or 0) / s.step) + 1)] for s in stores))
        starts = [Spot(self._module["START"], levels) for levels in grid]
        won = [spot.levels for spot in self._running.winning(self._running.choices(starts)) & set(starts)]
        if sorted(_minimal(won)) != sorted(result.credits):
            yield "credits", f"{result.credits}, and listing the levels gives {sorted(_minimal(won))}"


def _plain(level: Fraction) -> int | float:
    return int(level) if level.denominator == 1 else float(level)


def _minimal(credits: list[Any]) -> Iterator[Any]:
    for credit in credits:
        if not any(other != credit and all(a <= b for a, b in zip(other, credit, strict=True)) for other in credits):
            yield credit
