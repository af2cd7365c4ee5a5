"""Our own specifications: LTL over declared signals, with costs, in one TOML file."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from arena.errors import InputError, shown
from arena.game import Game, noted
from arena.signals.automata import Signals, check_declared_once
from arena.signals.diagrams import Diagrams
from arena.signals.formulas import Formula, Token, conjoined
from arena.signals.rounds import Costs
from arena.validation import check_keys
from megcert.formats.signals.ltl import formula_at
from megcert.formats.signals.weights import read_costs
from megcert.models.rounds import untranslated_game

CostReader = Callable[[Signals, Diagrams], Costs]
_FIRST = {"controller": 1, "environment": 2}
_ENVIRONMENT_FIRST = "the environment moves first in each round; --first controller changes that"


def read_specification(document: Mapping[str, Any], costs: CostReader | None = None, first: int | None = None) -> Game:
    """The game of a specification. `first`, the player who opens each round, overrides what the file says."""
    if "guarantees" not in document and "dimensions" in document:
        fix = "in a specification, put it above the first [table]; a weights file goes with --weights"
        raise InputError('the key "guarantees" is missing', fix)
    check_keys(document, "", ["guarantees"], ["inputs", "outputs", "first", "assumptions", "dimensions", "version"])
    if document.get("version", 1) != 1:
        raise InputError(
            f"this megcert reads version 1, not {shown(document['version'])}", "upgrade megcert", "version"
        )
    if (stated := document.get("first")) not in [None, *_FIRST]:
        raise InputError(f"found {shown(stated)}", 'write "environment" or "controller"', "first")
    if costs and "dimensions" in document:
        raise InputError("the specification has its own dimensions", "leave out --weights")
    inputs, outputs = _strings(document, "inputs"), _strings(document, "outputs")
    check_declared_once(inputs + outputs)
    assumptions, guarantees = (
        [formula_at(f"{key}[{at}]", text, inputs + outputs) for at, text in enumerate(_strings(document, key))]
        for key in ("assumptions", "guarantees")
    )
    own: CostReader = lambda signals, diagrams: read_costs(document.get("dimensions", {}), signals, diagrams)  # noqa: E731
    return game_from_ltl(inputs, outputs, first or _FIRST.get(stated or ""), assumptions, guarantees, costs or own)


def game_from_ltl(
    inputs: Sequence[str],
    outputs: Sequence[str],
    first: int | None,
    assumptions: Sequence[Formula],
    guarantees: Sequence[Formula],
    costs: CostReader | None,
) -> Game:
    """The untranslated game for the formula "the assumptions imply the guarantees".

    The costs count on every play, even on one that breaks the assumptions.
    """
    formula = [*conjoined(assumptions), *conjoined(guarantees), Token("->")] if assumptions else conjoined(guarantees)
    mentions = [token.value for token in formula if isinstance(token.value, str)]
    signals, diagrams = Signals.ordered(inputs, outputs, first or 2, mentions), Diagrams()
    read = costs(signals, diagrams) if costs else None
    game = untranslated_game(formula, signals, diagrams, read)
    return game if first else noted(game, assumed=[_ENVIRONMENT_FIRST])


def _strings(document: Mapping[str, Any], key: str) -> list[str]:
    value = document.get(key, [])
    values = [value] if isinstance(value, str) and key in ("assumptions", "guarantees") else value
    if not isinstance(values, list) or not all(isinstance(item, str) for item in values):
        raise InputError(f"found {shown(value)}", "write a list of strings", key)
    return values
