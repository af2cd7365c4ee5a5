"""The report's picture of the game: a map if it has one, and the whole graph or else one state at a time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from arena.errors import counted
from arena.game import Game
from megcert.explain.closeups import closeup
from megcert.explain.maps import Map, has_map
from megcert.explain.moves import Arrows, proper_state
from megcert.explain.pictures import game_picture
from megcert.explain.svg import svg, text
from megcert.explain.trace import Trace

_LEGIBLE_STATES, _LEGIBLE_MOVES = 14, 24  # of a graph that fits the pane
_MOST_CLOSEUPS = 3000


def _is_legible(moves: Arrows) -> bool:
    return bool(moves.shown.sum() <= _LEGIBLE_STATES and len(moves.first) <= _LEGIBLE_MOVES)


def _states(traces: Sequence[Trace]) -> list[list[int]]:
    return [[step.state for step in trace.steps] for trace in traces]


def _graph_around(game: Game, traces: Sequence[Trace], marked: set[int]) -> tuple[str, str]:
    """The graph around the plays as SVG, and its caption. The states near a play's end are kept first."""
    steps = [step for trace in traces for step in reversed(trace.steps)]
    states = [int(state) for step in steps for state in (step.state, *game.target[list(step.edges)])]
    picture = game_picture(game, marked, states)
    return svg(replace(picture, caption="")), picture.caption


def still_picture(game: Game, traces: Sequence[Trace] = (), marked: set[int] | None = None, title: str = "") -> str:
    """One SVG, for a notebook."""
    moves = Arrows.of(game)
    if has_map(game) and not _is_legible(moves):
        return Map(moves, _states(traces)).svg()
    states = [state for play in _states(traces) for state in reversed(play)]
    return svg(game_picture(game, marked or (), states), title)


def game_section(game: Game, traces: Sequence[Trace], marked: set[int]) -> Iterator[str]:
    """The report's section on the game. `marked` are the strategy's edges."""
    moves, plays = Arrows.of(game), _states(traces)
    size = counted(int(moves.shown.sum()), "state")
    yield f'<section id="game"><h2>The game <span class="note">{size}</span></h2>'
    if has_map(game):
        atlas = Map(moves, plays)
        yield f'<div id="map">{atlas.svg()}</div>'
        if atlas.drawn < atlas.places:
            yield f'<p class="note">{atlas.drawn:,} of {atlas.places:,} places, around the play</p>'
    if _is_legible(moves):
        yield f'<div class="pane">{_graph_around(game, traces, marked)[0]}</div>'
        yield _legend(game, "Circles are the controller's and squares the opponent's.", marked)
    else:
        yield from _closeups(moves, traces, plays, marked)
        yield _legend(game, "Round boxes are the controller's and square ones the opponent's.", marked)
        graph, caption = _graph_around(game, traces, marked)
        summary = text(f"The graph: {caption}" if caption else "The whole graph")
        yield f'<details><summary>{summary}</summary><div class="overview">{graph}</div></details>'
    yield "</section>"


def _closeups(moves: Arrows, traces: Sequence[Trace], plays: list[list[int]], marked: set[int]) -> Iterator[str]:
    """A close-up of each state of the plays. The pane holds the first, and the page's script swaps in the others."""
    played = {edge for trace in traces for step in trace.steps for edge in step.edges}
    arrivals = defaultdict[int, dict[int, None]](dict)
    for play in plays:
        for before, state in pairwise(play):
            arrivals[state][before] = None
    states = [state for play in plays for state in play] or [proper_state(moves.game, moves.game.initial)]
    pictures = {
        state: closeup(moves, state, list(arrivals[state]), played, marked)
        for state in list(dict.fromkeys(states))[:_MOST_CLOSEUPS]
    }
    yield f'<div class="pane closeup">{pictures[states[0]]}</div>'
    yield from (f'<template data-state="{state}">{picture}</template>' for state, picture in pictures.items())


def _legend(game: Game, shapes: str, marked: set[int]) -> str:
    sentences = [shapes]
    if marked:
        sentences.append("Blue edges are the strategy's.")
    if game.model:
        picker = "a fair coin" if game.asked.fair else "the opponent"
        sentences.append(f"Where an action has several outcomes, {picker} picks one.")
    if 1 < len(game.dimensions) <= 8:
        sentences.append(f"Weights are in the order {', '.join(game.dimensions)}.")
    return f'<p class="note">{text(" ".join(sentences))}</p>'
