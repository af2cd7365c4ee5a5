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
from megcert.fuzzing import tampering
from megcert.fuzzing.candidate_trials import CandidateTrial
from megcert.fuzzing.findings import Disagreements, Finding, Trial
from megcert.fuzzing.listing import Running
from megcert.fuzzing.plant_texts import PythonText, game_text, prism_text, problem_text, table_text
from megcert.fuzzing.plants import Plant, Store, random_plant
from megcert.questions.check import check
from megcert.questions.credits import credits
from megcert.questions.files import load
from megcert.questions.size import size
from megcert.questions.solve import solve
from megcert.questions.verify import verified
from megcert.strategies.strategy import kind_of

_AMPLE_UNITS = 14  # stands in for "no cap" in the listing, where it can only contradict a loss
_SYNTHESIZED = 0.35  # the share of plants that are also solved or sized, which costs far more than a check
_TUNED = 0.5  # the share of tables that are also tuned, or have a store sized for them
_NUMBERS: dict[str, Any] = {
    "the nearest float": float,
    "a Fraction": Fraction,
    "a Decimal": lambda x: Decimal(x.numerator) / x.denominator,
}


def plant_trial(seed: int, number: int) -> Trial:
    return trial_of(PlantTrial, seed, number)


def trial_of(kind: "type[PlantTrial]", seed: int, number: int) -> Trial:
    with tempfile.TemporaryDirectory(prefix="megcert-fuzz-") as folder:
        trial = kind(random.Random(f"{seed} {number}"), Path(folder))
        try:
            flaw = next(trial.flaws(), None)
        except (Fault, InputError) as error:
            flaw = "fault", f"{type(error).__name__}: {error}"
    if flaw is None:
        return Trial(trial.verdict)
    detail = f"in model {number} of seed {seed}, with {trial.keywords}: {flaw[1]}"
    return Trial(trial.verdict, Finding(flaw[0], detail, None, files=trial.files))


class PlantTrial:
    def __init__(self, draw: random.Random, folder: Path, plant: Plant | None = None) -> None:
        self.plant, self.draw, self._folder, self.verdict = plant or random_plant(draw), draw, folder, "unknown"
        plant, self.files = self.plant, {"plant.py": PythonText(self.plant, draw).text()}
        if plant.form == "prism":
            self.files |= {"plant.prism": prism_text(plant), "plant.toml": problem_text(plant, "plant.prism")}
        if plant.form == "json":
            self.files["plant.json"] = game_text(plant)
        if plant.form != "python":
            self.files["rules.csv"] = table_text(plant, draw)
        for name, content in self.files.items():
            (folder / name).write_text(content)
        self.module: dict[str, Any] = {"__name__": __name__}
        exec(self.files["plant.py"], self.module)
        self.running, self.keywords = Running(self.module, plant), _keywords(plant)

    def game(self) -> Any:
        form = self.plant.form
        file = self._folder / ("plant.toml" if form == "prism" else "plant.json")
        return self.module["game"]() if form == "python" else load(file)

    def controllers(self, game: Any) -> Iterator[tuple[Any, Any]]:
        """Each controller as megcert gets it, with the function that really runs it."""
        form = self.plant.form
        if form != "json":
            yield self.module["controller"], self.module["controller"]
        if form != "python" and {row.action for row in self.plant.rows} <= set(game.actions):  # others are refused
            yield self._folder / "rules.csv", self.module["table"]

    def flaws(self) -> Disagreements:
        game = self.game()
        for controller, function in self.controllers(game):
            yield from self._compared(game, controller, function)
        if self.draw.random() < _SYNTHESIZED:
            yield from self.draw.choice([self._solve, self._solve, self._size, self._credits])(game)
        has_table = any(isinstance(controller, Path) for controller, _ in self.controllers(game))
        if has_table and self.draw.random() < _TUNED:
            trial = CandidateTrial(self.plant, self.draw, self._folder, self.files, self.keywords)
            yield from self.draw.choice([trial.holes, trial.holes, trial.caps])(game)

    def asked(self, question: Any, game: Any, *arguments: Any, **keywords: Any) -> Any:
        """The result. Its certificate must be valid for this game and strategy, and no false alteration of it."""
        path = self._folder / "proof.json"
        path.unlink(missing_ok=True)
        result = question(game, *arguments, **self.keywords | keywords, certificate=path)
        if not path.exists():
            return result
        data, strategy = path.read_bytes(), kind_of(result.strategy) if hasattr(result, "accepted") else None
        if not (verification := verified(data, game, strategy)):
            raise Fault(f"the certificate of {result!r} is {verification}")
        for _, flaw in tampering.flaws(data, random.Random(data)):
            raise Fault(flaw)
        return result

    @staticmethod
    def numbers(result: Any, is_function: bool) -> dict[str, Any]:
        """A function is run with levels of the type that the result names."""
        said = " ".join(result.to_json()["assumed"])
        kinds: dict[str, Any] = dict.fromkeys(result.game.dimensions, _plain) if is_function else {}
        for name, (words, number) in product(kinds, _NUMBERS.items()):
            kinds[name] = number if f"level of {name} as {words}" in said else kinds[name]
        return kinds

    def _compared(self, game: Any, controller: Any, function: Any) -> Disagreements:
        stores, what = self.plant.stores, "function" if controller is function else "table"
        has_margins = not any(store.refills and store.cap is None for store in stores) and self.draw.random() < 0.5
        result = self.asked(check, game, controller, margins=has_margins)
        kinds = self.numbers(result, controller is function)
        self.verdict, lowest = "win" if result.accepted else "lose", self.running.lowest(function, kinds)
        if result.accepted is not (lowest is not None):
            yield what, f"{result!r}, and running the {what} says otherwise"
        elif has_margins and result.accepted and result.lowest != lowest:
            yield "margins", f"the lowest levels are {result.lowest}, and running the {what} gives {lowest}"

    def _listed(self, **changes: Store) -> Running:
        """With a cap on every store. A threshold is not listed, since the answers that use this have none."""
        stores = (changes.get(store.name, store) for store in self.plant.stores)
        capped = [s._replace(cap=s.step * _AMPLE_UNITS) if s.cap is None else s for s in stores]
        return Running(self.module, self.plant, capped)

    @property
    def _is_blind(self) -> bool:
        """Whether a controller needs levels that it cannot read. Then a win of the listing may be out of its reach."""
        return any(s.overflows for s in self.plant.stores) and any(s.error for s in self.plant.stores)

    def _solve(self, game: Any) -> Disagreements:
        result = self.asked(solve, game, rules=self.draw.random() < 0.3)
        is_exact = all(store.cap is not None for store in self.plant.stores)
        if result.verdict == "unknown" and self._is_blind:
            return
        if "mean_payoff" not in self.keywords:
            wins = self._listed().wins()
            if result.verdict == "unknown" or (wins != (result.verdict == "win") and (wins or is_exact)):
                yield "solve", f"{result!r}, and listing the levels says otherwise"
        if self.verdict == "win" and result.verdict != "win":
            yield "solve", f"{result!r}, although the controller is accepted"

    def _size(self, game: Any) -> Disagreements:
        store, *others = self.plant.stores
        if "mean_payoff" in self.keywords or any(other.cap is None for other in others) or self._is_blind:
            return
        result = self.asked(size, game, store.name)
        step = store.step / (1 if store.is_stepped else 2)

        def wins(cap: Fraction) -> bool:
            holds_credit = cap >= ((store.credit or 0) + store.credit_spread) * store.overflows
            return holds_credit and self._listed(**{store.name: store._replace(cap=cap)}).wins()

        least = None if result.least_cap is None else Fraction(result.least_cap)
        if not result.certified or wins(_AMPLE_UNITS * store.step if least is None else least - step):
            yield "size", f"{result!r}, and listing the levels finds a smaller cap"
        elif least is not None and not wins(least):
            yield "size", f"{result!r}, and listing the levels says that this cap loses"

    def _credits(self, game: Any) -> Disagreements:
        stores, running = self.plant.stores, self.running
        if any(store.cap is None or store.overflows for store in stores):
            return
        self.keywords = {"cap": self.keywords["cap"]}
        result = self.asked(credits, game)
        grid = list(product(*([units * s.step for units in range(int((s.cap or 0) / s.step) + 1)] for s in stores)))
        winning = running.winning(running.choices(spot for levels in grid for spot in running.starts_with(levels)))
        won = [levels for levels in grid if winning.issuperset(running.starts_with(levels))]
        if sorted(_minimal(won)) != sorted(result.credits):
            yield "credits", f"{result.credits}, and listing the levels gives {sorted(_minimal(won))}"


def _keywords(plant: Plant) -> dict[str, Any]:
    def credit(store: Store) -> str:
        low = store.credit or Fraction(0)
        return "..".join(map(spelled_amount, dict.fromkeys([low, low + store.credit_spread])))

    keywords = {
        key: {s.name: spelled_amount(x) for s in plant.stores if (x := getattr(s, field)) is not None}
        for key, field in (("cap", "cap"), ("mean_payoff", "threshold"))
    }
    keywords["credit"] = {s.name: credit(s) for s in plant.stores if s.credit is not None}
    keywords["sensor_error"] = {s.name: spelled_amount(s.error) for s in plant.stores if s.error}
    return {key: given for key, given in keywords.items() if given}


def _plain(level: Fraction) -> int | float:
    return int(level) if level.denominator == 1 else float(level)


def _minimal(credits: list[Any]) -> Iterator[Any]:
    for credit in credits:
        if not any(other != credit and all(a <= b for a, b in zip(other, credit, strict=True)) for other in credits):
            yield credit
