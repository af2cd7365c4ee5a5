"""How a game was read."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from arena.claim import Question
from arena.errors import counted, printable
from arena.game import Game
from arena.units import spelled_amount, to_user
from certify.core.prepare import prepare
from megcert.explain.account import Fact
from megcert.explain.claims import goal, labelled, never_drains, question, reading_facts
from megcert.explain.table import PLAYERS
from megcert.explain.text import fact_lines

_MOST_DIMENSIONS = 20


def overview_json(game: Game) -> dict[str, Any]:
    entries: dict[str, Any] = {
        "format": game.origin.format,
        "states": game.size,
        "edges": len(game.source),
        "dimensions": list(game.dimensions),
        "initial": game.names[game.initial],
        "priorities": _priorities(game),
        "claim": game.asked.to_json(),
        "assumed": list(game.origin.assumed),
    }
    if game.model:
        entries["model_states"] = game.model.model_states
        entries["variables"] = [variable.name for variable in game.model.variables]
    if game.origin.ignored:
        entries["ignored"] = list(game.origin.ignored)
    if game.rounds:
        signals = game.rounds.signals
        first = "controller" if signals.first == 1 else "environment"
        entries |= {"inputs": list(signals.inputs), "outputs": list(signals.outputs), "first": first}
    return entries


def overview_text(game: Game) -> str:
    sizes = (game.size, "state"), (len(game.source), "edge"), (len(game.dimensions), "dimension")
    headline = f"{game.origin.format}: {', '.join(counted(*size) for size in sizes)}"
    return "\n".join([headline, *fact_lines([*_facts(game), *reading_facts(game)])])


def _priorities(game: Game) -> list[int]:
    return sorted(map(game.origin.written_priority, np.unique(game.priority).tolist()))


def _facts(game: Game) -> Iterator[Fact]:
    if game.model:
        if warning := never_drains(prepare(game, replace(game.asked, sensor_error=None))):
            yield "warning", warning
        variables = printable(", ".join(variable.name for variable in game.model.variables))
        yield "model", f"{counted(game.model.model_states, 'state')} over {variables}"
    yield (
        "initial",
        printable(game.names[game.initial]) + (f", and {len(game.also_from):,} more" if game.also_from else ""),
    )
    for player, who in PLAYERS.items():
        owned = int((game.player == player).sum())
        yield who, f"{counted(owned, 'state')}, with a choice at {len(game.choices(player)):,}"
    yield from labelled("weights", [_span(game, d) for d in range(len(game.dimensions))[:_MOST_DIMENSIONS]])
    if len(priorities := _priorities(game)) > 1:
        yield "priorities", f"{len(priorities):,}, from {priorities[0]} to {priorities[-1]}"
    if game.rounds:
        signals = game.rounds.signals
        yield "inputs", printable(", ".join(signals.inputs)) or "none"
        yield "outputs", printable(", ".join(signals.outputs)) or "none"
        yield "first", "the controller" if signals.first == 1 else "the environment"
    yield "goal", goal(game, game.asked)
    if game.asked != Question():
        yield "asks", question(game, game.asked)


def _span(game: Game, d: int) -> str:
    weights, more = np.column_stack([game.weight[:, d], game.highest[:, d]]), ""
    if d in game.refills:
        weights, more = np.delete(weights, game.refills[d], axis=0), ", and refills"
    if game.model and d in game.model.ratios:
        more = f", per {game.model.ratios[d]}"
    if game.spread is not None and game.spread[:, d].any():
        more += ", with ranges"
    low, high = (spelled_amount(to_user(game, d, int(end))) for end in (weights.min(), weights.max()))
    return f"{game.dimensions[d]} from {low} to {high}{more}"
