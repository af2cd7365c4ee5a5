"""PRISM models as games: bare, or through a problem, which is a TOML file that asks a question about one."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from arena.errors import InputError, located, shown, suggestion
from arena.game import Game, changed, noted
from arena.integers import Array
from arena.validation import check_keys
from megcert.formats.documents import parse_toml
from megcert.formats.guarantees import monitor_of
from megcert.formats.source import File, Reading, Source, decode
from megcert.models.dimension_tables import DimensionTable, asked_of, read_tables
from megcert.models.goals import goal_words, is_fair, require_one_ending
from megcert.models.prism.reader import PrismModel, read_prism
from megcert.models.product import Problem, game_of

_OPTIONAL = (
    "constants",
    "controller",
    "avoid",
    "visit",
    "reach",
    "guarantees",
    "chance",
    "also_from",
    "dimensions",
    "version",
)


def read_model(source: Source, reading: Reading) -> Game:
    question = _ProblemFile({}, reading)
    return _game(_explored(source.text, {}, reading), question, reading.costs)


def read_problem(source: Source, reading: Reading) -> Game:
    document = parse_toml(source.text)
    check_keys(document, "", ["model"], _OPTIONAL)
    if document.get("version", 1) != 1:
        raise InputError(f"this megcert reads version 1, not {shown(document['version'])}", "upgrade it", "version")
    constants = document.get("constants", {})
    if not isinstance(constants, dict):
        raise InputError(f"found {shown(constants)}", "write constants = { N = 10 }", "constants")
    question, file = _ProblemFile(document, reading), reading.model or model_file(source.name, document["model"])
    with located(file.name):
        prism = _explored(decode(file.data).text, constants, reading)
    return noted(_game(prism, question, reading.costs), files=(os.path.realpath(file.name),))


def _explored(text: str, constants: Mapping[str, object], reading: Reading) -> PrismModel:
    def progress(explored: int, found: int) -> None:
        if reading.progress:
            reading.progress(f"explored {explored:,} of {found:,} states found")

    return read_prism(text, {**constants, **(reading.const or {})}, progress)


def model_file(problem: str, named: object) -> File:
    if not isinstance(named, str) or not named or "\0" in named:
        raise InputError(f"found {shown(named)}", 'give a file\'s name, as in model = "rover.prism"', "model")
    path = os.path.join(os.path.dirname(problem), named)
    if not os.path.isfile(path):
        raise InputError(f"there is no file {shown(path)}", "give its path from the problem's folder", "model")
    return File(path, File.at(os.path.abspath(path)).data)


class _ProblemFile:
    """What a problem asks. Its form is checked before the model is explored, which may take long."""

    def __init__(self, document: Mapping[str, Any], reading: Reading) -> None:
        """Conditions given by flags, such as --avoid, are added to those of the file."""
        self.bare, self.guarantees = not document, _strings(document, "guarantees")
        self.avoid, self.visit, self.reach, self.also_from = (
            [*_strings(document, key), *getattr(reading, key)] for key in ("avoid", "visit", "reach", "also_from")
        )
        require_one_ending(self.reach, self.visit)
        self.fair = is_fair(document.get("chance"))
        self.controller = _strings(document, "controller") if "controller" in document else None
        self.tables = read_tables(document["dimensions"]) if "dimensions" in document else None
        for table in self.tables or ():
            if not isinstance(table.refill, str | None):
                place = f"dimensions.{table.name}.refill"
                raise InputError(f"found {shown(table.refill)}", "write a condition, as in '\"dock\"'", place)


def _strings(document: Mapping[str, Any], key: str) -> list[str]:
    value = document.get(key, [])
    values = [value] if isinstance(value, str) else value
    if not isinstance(values, list) or not all(isinstance(item, str) for item in values):
        raise InputError(f"found {shown(value)}", "write a list of strings", key)
    return values


def _game(prism: PrismModel, question: _ProblemFile, costs: bool) -> Game:
    model, tables, assumed = prism.model, question.tables, []
    if tables is None:
        tables = [DimensionTable.of_reward(name) for name in model.rewards]
        if tables and not question.bare:
            assumed.append("each reward structure is a dimension; [dimensions.NAME] tables choose others")
    if costs:
        tables = [
            replace(table, rewards={name: (-high, -low) for name, (low, high) in table.rewards.items()})
            for table in tables
        ]
        assumed.append("every reward counts as a cost, as --costs asks")
    if question.controller is None and len(model.players) > 1:
        assumed.append(f"the controller is the first player, {model.players[0]}; a problem's `controller` names others")

    def condition(text: str, place: str) -> Array:
        try:
            return prism.condition(text)
        except InputError as error:
            missing = error.cause.lower() if error.cause.startswith("there is no") else ""
            if level := next((table.name for table in tables if shown(table.name.lower()) in missing), None):
                what = "a refill" if place.endswith(".refill") else "a goal"
                cause = f"{what} cannot test the level of {shown(level)}, only the model's variables"
                fix = "to keep a reserve, lower the cap and the credit by that much, or else make the level a variable"
                error = InputError(cause, fix, error.place)
            where = ", ".join(filter(None, [f"{place} {shown(text)}", error.place.removeprefix("line 1, ")]))
            raise InputError(error.cause, error.fix, where) from None

    def any_of(key: str) -> Array:
        holds = np.zeros(model.size, dtype=bool)
        for at, text in enumerate(getattr(question, key)):
            holds |= condition(text, f"{key}[{at}]")
        return holds

    also_from = np.flatnonzero(any_of("also_from")).tolist()
    if question.also_from and not also_from:
        raise InputError("no reachable state meets the condition", "check the condition", "also_from")
    if also_from:
        model = replace(model, assumed=tuple(words for words in model.assumed if words != prism.assumed_start))
    visit = [condition(text, f"visit[{at}]") for at, text in enumerate(question.visit)]
    problem = Problem(
        replace(model, declared=replace(model.declared, reach=question.reach)),
        [table.dimension(condition) for table in tables],
        monitor_of(question.guarantees, model.labels, model.labels.__getitem__, visit, model.size),
        any_of("avoid"),
        _controller(question.controller, model.players),
        goals=goal_words(question.avoid, question.visit, question.guarantees, question.reach),
        reach=any_of("reach") if question.reach else None,
        also_from=also_from,
    )
    game = game_of(problem)
    game = noted(game, assumed=assumed, asked=asked_of(tables, question.fair), assumed_start=prism.assumed_start)
    return changed(game, origin=game.origin.with_chance(True)) if question.fair else game


def _controller(names: Sequence[str] | None, players: Sequence[str]) -> list[int]:
    if names is None:
        return [0]
    if not players:
        raise InputError(
            "an mdp has no players, and all its choices are the controller's", "leave it out", "controller"
        )
    for name in names:
        if name not in players:
            fix = suggestion(name, players, f"its players are {shown(', '.join(players))}")
            raise InputError(f"the model has no player {shown(name)}", fix, "controller")
    return [players.index(name) for name in names]
