"""One question from start to end: its budget, reading its inputs, and writing its outputs without touching an input."""

import contextlib
import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from arena.errors import InputError, counted, printable, shown
from arena.game import Game, changed, noted, recast, rounds_of
from arena.origin import Origin
from arena.prepared import Prepared
from megcert.formats.code.reserved import CodeNames
from megcert.formats.detect import partition_beside, read_game, with_start_and_chance
from megcert.formats.output import check_outputs, write_whole
from megcert.formats.source import File, file_and_member
from megcert.models.asking import Given, Saved, posed
from megcert.questions.evidence import NOT_WRITTEN, write_evidence
from megcert.questions.files import READING_OPTIONS, StrategyLike, as_game, as_strategy, files_of, reading_for
from megcert.questions.formula_games import game_for_strategy
from megcert.questions.games import Game as PublicGame
from megcert.questions.options import PathLike
from megcert.questions.result import AnyResult, Result, account_of, basis_of, rebased
from megcert.questions.saving import certified_file
from megcert.strategies.kind import Listing
from megcert.strategies.strategy import Strategy, kind_of
from megcert.workers.budget import Budget
from megcert.workers.command import running_command
from megcert.workers.supervision import is_worker, supervised

_MOST_NAME = 100


class Session:
    """The files and the budget of one question.

    `options` are the shared keywords or flags. `inputs` are strategies and plays, as paths or as objects.
    """

    def __init__(
        self,
        game: Game | PathLike | None,
        options: Mapping[str, Any],
        inputs: Sequence[object] = (),
        outputs: Sequence[PathLike | None] = (),
        interruptible: bool = True,
    ) -> None:
        self._given, self._options, self._command = game, options, running_command()
        self._ignored: list[str] = []
        self._easier = ""
        self.budget = Budget.of(options.get("timeout"), options.get("memory_limit"))
        if is_worker() and not (options.get("timeout") or options.get("memory_limit")):
            self.budget = replace(self.budget, inherited=True)
        if self._command:
            self.budget = replace(self.budget, progress=self._command.progress, interruption=self._command.interruption)
        self._certificate, self._script, self._report = (
            path_of(options.get(name), name) for name in ("certificate", "smt2", "report")
        )
        self.outputs = [*(path_of(path, "output") for path in outputs), self._certificate, self._script, self._report]
        if self._certificate:
            from megcert.formats.certificates.files import check_certificate_name

            check_certificate_name(self._certificate)
        if (game is None) == (options.get("ltl") is None):
            fix = "with --ltl give no file, and put commas between signals" if game else "give its file, or --ltl"
            raise InputError("there must be one game", fix)
        self._path = os.fspath(game) if isinstance(game, str | os.PathLike) else ""
        paths = [os.fspath(each) for each in inputs if isinstance(each, str | os.PathLike)]
        self._title = printable(", ".join(filter(None, [self._path or options.get("ltl"), *paths])) or "a game")
        self.inputs: list[str] = []
        self._protect(
            game, *inputs, options.get("weights"), options.get("part"), self._path and partition_beside(self._path)
        )
        if self.inputs.count("-") > 1:
            raise InputError("standard input can be read only once", "give the others as files")
        self.reading = replace(reading_for(self._path, options), progress=self.budget.progress)
        self._protect(self.reading.model and self.reading.model.name)
        if self._command and interruptible:
            self._command.stop_on_interrupt()

    def _protect(self, *things: object) -> None:
        self.inputs += [file for thing in things for file in files_of(thing)]
        check_outputs(self.outputs, self.inputs)

    def while_reading(self) -> contextlib.AbstractContextManager[None]:
        """A context that holds reading to the limits, in a command only.

        A call from Python must return a result about a game, and until reading ends there is no game.
        """
        return self.budget.enforced() if self._command else contextlib.nullcontext()

    def afterwards(self) -> Budget:
        """The budget for writing what was found in time. It has no deadline, and Ctrl-C ends the program."""
        if self._command:
            self._command.end_on_interrupt()
        return self.budget.afterwards()

    def game(self, untranslated: bool = False) -> Game:
        """Reads the game. With `untranslated`, its formula is left for `game_for_strategy` to translate."""
        options, reading = self._options, replace(self.reading, untranslated=untranslated)
        if self._given is not None and (options.get("ins") or options.get("outs")):
            raise InputError("--ins and --outs describe a formula", "give it with --ltl")
        with self.while_reading():
            if self._given is None:
                from megcert.formats.signals.files import read_divided_formula

                self.ignore_reading("the game is a formula", heeded=("weights", "first"))
                game = read_divided_formula(options["ltl"], options.get("ins"), options.get("outs"), reading)
            elif self._path:
                game = read_game(File.at(file_and_member(self._path)[0]), reading)
            else:
                game = self._held_game()
        if options.get("part") and not (game.rounds and game.rounds.formula):
            raise InputError("only an Acacia+ specification has a partition", "leave out --part")
        if options.get("part") and self._path and game.origin.format != "acacia":
            self.ignore("--part has no effect, since the file declares its own signals")
        self._protect(game)
        return recast(game, PublicGame)

    def _held_game(self) -> Game:
        for option in READING_OPTIONS:
            if option not in ("initial", "chance") and self._options.get(option):
                raise InputError(
                    f"`{option}` says how to read a file, and the game is read already", "give it to load()"
                )
        return with_start_and_chance(as_game(self._given), self.reading)

    def game_and_strategy(self, given: StrategyLike, monitors: bool = False) -> tuple[Game, Strategy]:
        """Reads the game and the strategy. With `monitors`, the game may serve only to check this strategy."""
        game = self.game(untranslated=True)
        with self.while_reading():
            strategy = self.strategy(given)
            game = noted(game, row_title=kind_of(strategy).row_title)
            return game_for_strategy(game, kind_of(strategy), self.budget, monitors, self._keeps_evidence), strategy

    def strategy(self, given: StrategyLike) -> Strategy:
        self._protect(strategy := as_strategy(given, self._options))
        self.ignore_code_options(kind_of(strategy).code_options if isinstance(given, str | os.PathLike) else ())
        return strategy

    def ignore_code_options(self, heeded: tuple[str, ...] = ()) -> None:
        for option, language in (("function", "C or Python"), ("int_bits", "C")):
            if self._options.get(option) and option not in heeded:
                self.ignore(f"--{option.replace('_', '-')} has no effect, since no strategy is read from {language}")

    @property
    def _keeps_evidence(self) -> bool:
        return bool(self._certificate or self._script)

    def posed(self, game: Game, given: Given, *saved: Saved) -> Prepared:
        if given.cap is not None and not game.dimensions:
            self.ignore("--cap has no effect, since the game has no dimension")
        return posed(game, given, *saved, keeps_evidence=self._keeps_evidence)

    def suggest(self, ways: Sequence[str]) -> None:
        """Notes what would make the question easier. It is told during a long wait, and with a result at a limit."""
        self._easier = ", or ".join(ways)
        if self._command:
            self._command.easier = self._easier

    def ignore(self, words: str) -> None:
        """Notes an option that cannot change the answer."""
        self._ignored.append(words)

    def ignore_reading(self, since: str, heeded: tuple[str, ...] = ()) -> None:
        for option in READING_OPTIONS:
            if option not in heeded and self._options.get(option):
                self.ignore(f"--{option.replace('_', '-')} has no effect, since {since}")

    def origin_of(self, game: Game | None) -> Origin:
        """The game's origin, with the options that this session has ignored."""
        origin = game.origin if game else Origin()
        return replace(origin, ignored=(*origin.ignored, *self._ignored)) if self._ignored else origin

    def save(
        self,
        game: Prepared,
        strategy: Strategy,
        path: PathLike,
        budget: Budget | None = None,
        names: CodeNames = CodeNames(),
    ) -> None:
        write_whole(name := os.fspath(path), data := certified_file(game, strategy, name, budget or self.budget, names))
        kind_of(strategy).sources = kind_of(strategy).sources or {name: data}

    def save_each(self, folder: Path, stem: str, controllers: Sequence[tuple[str, Strategy, Prepared]]) -> list[str]:
        """Writes each controller to a file in the folder, and returns the paths.

        None is written until all are certified.

        A controller comes with the part of its file's name that follows `stem`, and with the game that it must win.
        """
        files, budget = {}, self.afterwards()
        for number, (name, strategy, game) in enumerate(controllers):
            fits = 0 < len(name) <= _MOST_NAME and "/" not in name
            suffix = ".hoa" if game.rounds and stem == "credit" else ".json"
            path = str(folder / f"{stem}-{name if fits else f'number{number}'}{suffix}")
            files[path] = certified_file(game, strategy, path, budget)
        check_outputs([*files, *self.outputs], self.inputs)
        for path, data in files.items():
            write_whole(path, data)
        return list(files)

    @property
    def wants_report(self) -> bool:
        return bool(self._report)

    def finished(
        self,
        result: AnyResult,
        notes: Mapping[str, str] | None = None,
        entries: Mapping[str, Any] | None = None,
        listings: Sequence[Listing] = (),
    ) -> AnyResult:
        """Writes the evidence and the report. `notes` join the text, `entries` the JSON, and `listings` the report."""
        notes, game, options = dict(notes or {}), basis_of(result).game, self._options
        result = rebased(result, game=changed(game, origin=self.origin_of(game)))
        if options.get("ltl") and None in (options.get("ins"), options.get("outs")):
            label, player = ("inputs", 2) if options.get("ins") is None else ("outputs", 1)
            notes[label] = ", ".join(rounds_of(game).signals.set_by(player)) or "none"
        if result.reason and self._easier:
            notes["easier with"], entries = self._easier, {**(entries or {}), "easier_with": self._easier}
        if self._keeps_evidence:
            notes |= supervised(self.afterwards(), lambda: write_evidence(result, self._certificate, self._script))
        if self._report:
            write_whole(self._report, supervised(self.afterwards(), lambda: self._page(result, listings)))
            notes["report"] = self._report
        for label, note in notes.items():
            if label in ("certificate", "smt2") and note.startswith(NOT_WRITTEN) and not self._command:
                warnings.warn(f"the {label} is {note}", stacklevel=4)
        return rebased(result, notes=notes, entries=entries or {}, verbose=bool(options.get("verbose")))

    def _page(self, result: Result, listings: Sequence[Listing]) -> str:
        from megcert.explain.report import page

        told = account_of(result)
        return page(replace(told, listings=[*told.listings, *listings]), self._title)


def path_of(given: object, what: str) -> str | None:
    if not isinstance(given, str | os.PathLike | None):
        raise InputError(f"the {what} is {shown(given)}", "give the path to write it to")
    return None if given is None else os.fspath(given)


def written_to(folder: Path, files: Sequence[str]) -> tuple[dict[str, str], dict[str, Any]]:
    """The note and the JSON entry for what `save_each` wrote."""
    return {"written": f"{counted(len(files), 'controller')}, to {folder}"}, {"files": files}
