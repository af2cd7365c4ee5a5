"""Draws certificates: asks the library random questions about generated games and plants, and keeps what it writes."""

import contextlib
import gc
import importlib
import random
import signal
import sys
import tempfile
import warnings
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from pathlib import Path
from typing import ClassVar

import megcert
from arena.errors import LimitReached
from arena.game import changed
from megcert.formats.certificates.files import certificate_bytes
from megcert.fuzzing.generators import GameSizes, generated
from megcert.fuzzing.mutants import mutated
from megcert.fuzzing.plant_trials import PlantTrial
from megcert.fuzzing.plants import Comparison, Row, random_plant
from megcert.fuzzing.rate_trials import with_rate
from megcert.fuzzing.shield_trials import listable
from megcert.models.asking import Given, posed
from megcert.questions.evidence import stated
from megcert.questions.solution import solution_of
from megcert.strategies.strategy import machine_strategy
from megcert.synthesis.verdicts import decide_here
from megcert.workers.budget import Budget
from megcert.workers.supervision import race
from solver.capped import DEFAULT_BUDGET

_SIZES = GameSizes(states=6, dimensions=2, weights=6)
_HOLE = 987_000  # a number that stands in a table until `?` replaces it
_CPU_SECONDS = 0.25  # for one question, which is then dropped
_BATCH = 150  # games and plants that share a worker, since starting one costs more than a question


class _TooSlow(BaseException):
    """A question has used up its time. It is no `Exception`, so that the library lets it pass."""


class _Questions:
    """Each method in `CHANCES` asks one question, and returns its certificate or else None."""

    def __init__(self, draw, folder):
        self.draw, self.folder = draw, folder

    def ask(self, question, *arguments, **keywords):
        (path := self.folder / "certificate.json").unlink(missing_ok=True)
        with contextlib.suppress(megcert.InputError):  # not every question can be asked of every game
            question(*arguments, **keywords, certificate=path)
        return path.read_bytes() if path.exists() else None


class _GameQuestions(_Questions):
    @cached_property
    def game(self):
        return generated(self.draw.getrandbits(64), 0, _SIZES)

    def amounts(self, most):
        """None, or else for each dimension a number, or now and then "any"."""
        if self.draw.random() < 0.4 or not self.game.dimensions:
            return None
        return ["any" if self.draw.random() < 0.15 else self.draw.randint(0, most) for _ in self.game.dimensions]

    def claim(self):
        if self.game.dimensions and self.draw.random() < 0.2:
            return {"mean_payoff": [Fraction(self.draw.randint(-4, 2), 2) for _ in self.game.dimensions]}
        return {"credit": self.amounts(4), "cap": self.amounts(6)}

    @cached_property
    def solved(self):
        """A claim, the game with it, and the winner's machine. `megcert.solve` would start two processes for this."""
        claim = self.claim()
        given = Given(claim.get("credit"), claim.get("cap"), claim.get("mean_payoff"))
        asked = posed(self.game, given, keeps_evidence=True)
        return claim, asked, decide_here(asked, DEFAULT_BUDGET)

    def solve_game(self):
        _, asked, found = self.solved
        return certificate_bytes(stated(solution_of(asked, found)))

    def check_right_machine(self):
        claim, _, found = self.solved
        return self.ask(megcert.check, self.game, machine_strategy(self.game, found.machine), **claim)

    def check_altered_machine(self):
        claim, _, found = self.solved
        machine = mutated(self.game, found.machine, self.draw)
        claim = claim if self.draw.random() < 0.5 else self.claim()
        return self.ask(megcert.check, self.game, machine_strategy(self.game, machine), **claim)

    def solve_all_states(self):
        return self.ask(megcert.solve, self.game, all_states=True, **self.claim())

    def solve_with_counters(self):
        return self.ask(megcert.solve, self.game, counters=True)

    def credits_of_game(self):
        return self.ask(megcert.credits, self.game, cap=self.amounts(6), all_states=self.draw.random() < 0.5)

    def size_game(self):
        return self.ask(megcert.credits, self.game, least_cap=True)

    def value_of_game(self):
        game = self.game
        if game.dimensions and self.draw.random() < 0.5:
            game = changed(game, weight=game.weight[:, :1], dimensions=game.dimensions[:1])
        return self.ask(megcert.value, game, precision=Fraction(1, 2))

    def pareto_of_game(self):
        return self.ask(megcert.pareto, self.game, capacities=self.draw.random() < 0.5, precision=4)

    CHANCES: ClassVar = {
        solve_game: 1,
        check_right_machine: 0.5,
        check_altered_machine: 1,
        solve_all_states: 0.12,
        solve_with_counters: 0.15,
        credits_of_game: 0.4,
        size_game: 0.06,
        value_of_game: 0.15,
        pareto_of_game: 0.15,
    }


class _PlantQuestions(_Questions):
    def written(self, plant):
        """The plant's game, the keywords of its question, and its controllers: a function, a table, or both."""
        trial = PlantTrial(self.draw, Path(tempfile.mkdtemp(dir=self.folder)), plant)
        game = trial.game()
        return game, trial.keywords, [controller for controller, _ in trial.controllers(game)]

    @cached_property
    def plant(self):
        return self.written(random_plant(self.draw))

    def check(self, is_table):
        game, keywords, controllers = self.plant
        for controller in controllers:
            if isinstance(controller, Path) == is_table:
                return self.ask(megcert.check, game, controller, margins=self.draw.random() < 0.5, **keywords)
        return None

    def check_function(self):
        return self.check(is_table=False)

    def check_table(self):
        return self.check(is_table=True)

    def solve_plant(self):
        game, keywords, _ = self.plant
        return self.ask(megcert.solve, game, rules=self.draw.random() < 0.3, **keywords)

    def credits_of_plant(self):
        game, keywords, _ = self.plant
        terms = {key: keywords.get(key) for key in ("cap", "mean_payoff")}
        return self.ask(megcert.credits, game, all_states=self.draw.random() < 0.3, **terms)

    def size_plant(self):
        game, keywords, _ = self.plant
        return self.ask(megcert.size, game, game.dimensions[0], **keywords)

    def size_for_controller(self):
        game, keywords, controllers = self.plant
        controller = self.draw.choice(controllers) if controllers else None
        return controller and self.ask(megcert.size, game, game.dimensions[0], controller=controller, **keywords)

    def shield(self):
        game, keywords, controllers = self.plant
        return self.ask(megcert.shield, game, controller=self.draw.choice([None, *controllers]), **keywords)

    def value_under_caps(self):
        game, keywords, controllers = self.written(plant := with_rate(random_plant(self.draw), self.draw))
        keywords |= {"dimension": plant.stores[-1].name, "precision": plant.stores[-1].step / 2}
        return self.ask(megcert.value, game, controller=self.draw.choice([None, *controllers]), **keywords)

    def tune(self):
        """The table gains a first row that compares a level with a hole."""
        while (plant := listable(random_plant(self.draw))).form == "python":
            pass  # such a plant has no table
        test = Comparison(0, self.draw.choice(["<", ">="]), Fraction(_HOLE))
        row = Row(None, None, (test,), self.draw.choice(plant.actions[0]).name, None)
        game, keywords, controllers = self.written(replace(plant, rows=(row, *plant.rows)))
        for table in controllers:
            if isinstance(table, Path):
                table.write_text(table.read_text().replace(str(_HOLE), "?"))
                return self.ask(megcert.tune, game, table, **keywords)
        return None

    CHANCES: ClassVar = {
        check_function: 0.8,
        check_table: 1,
        solve_plant: 0.3,
        credits_of_plant: 0.5,
        size_plant: 0.08,
        size_for_controller: 0.08,
        shield: 0.4,
        value_under_caps: 0.12,
        tune: 0.15,
    }


def _give_up(*_):
    raise _TooSlow


def _batch(seed, numbers):
    """Runs in a worker. Returns the named certificates, the next number to draw, and the modules that it has used.

    After a question that was stopped half way the worker ends, so that nothing of it remains.
    """
    warnings.simplefilter("ignore")  # that no certificate was written
    signal.signal(signal.SIGPROF, _give_up)
    gc.freeze()
    found = []
    with contextlib.suppress(_TooSlow, LimitReached):
        for number in numbers:
            with tempfile.TemporaryDirectory(prefix="megcert-drawn-") as folder:
                draw = random.Random(f"{seed} {number}")
                questions = (_GameQuestions if number % 3 else _PlantQuestions)(draw, Path(folder))
                for question in [each for each, chance in questions.CHANCES.items() if draw.random() < chance]:
                    signal.setitimer(
                        signal.ITIMER_PROF, _CPU_SECONDS * (1 if found else 4)
                    )  # the first pays for imports
                    found.append((f"{question.__name__}-{seed}-{number}", question(questions)))
                    signal.setitimer(signal.ITIMER_PROF, 0)
    return found, number + 1, list(sys.modules)


def drawn(seed, count):
    """Yields so many distinct certificates, each with a name that begins with the question that was asked."""
    seen, number = set(), 0
    while len(seen) < count:
        numbers = range(number, number + min(_BATCH, 1 + (count - len(seen)) // 2))
        outcome = race(Budget.of(memory="1G"), partial(_batch, seed, numbers))
        if outcome.answer is None:
            print(f"the draws in {numbers} are dropped: {outcome.reason}", file=sys.stderr, flush=True)
        found, number, modules = outcome.answer or ([], numbers.stop, [])
        for module in (each for each in modules if each.startswith("megcert.")):
            importlib.import_module(module)  # so that the next worker need not
        for name, data in found:
            if data and hash(data) not in seen and len(seen) < count:
                seen.add(hash(data))
                yield name, data
