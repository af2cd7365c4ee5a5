"""`explore`: the game of a model that is a Python function."""

from __future__ import annotations

import contextlib
import sys
import time
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from arena import limits
from arena.errors import InputError, located, shown, suggestion
from arena.game import noted, recast
from arena.integers import Array
from arena.validation import dimension_names, is_integer, position_of
from megcert.formats.guarantees import monitor_of
from megcert.models.dimension_tables import DimensionTable, asked_of, read_tables
from megcert.models.expansion import Moves
from megcert.models.exploration import Exploration, applied, labelled
from megcert.models.goals import goal_words, is_fair, require_one_ending
from megcert.models.model import Model
from megcert.models.product import Problem, game_of
from megcert.models.variables import source_files
from megcert.questions.games import Game

Test = Callable[[Any], object]
_QUIET_SECONDS = 1.0


def explore(
    start: Hashable,
    moves: Moves,
    *,
    avoid: Test | Iterable[Test] = (),
    visit: Test | Iterable[Test] = (),
    reach: Test | Iterable[Test] = (),
    guarantees: str | Iterable[str] = (),
    chance: str = "opponent",
    also_from: Iterable[Hashable] = (),
    labels: Mapping[str, Test] | None = None,
    opponent: Test | None = None,
    dimensions: Sequence[str] | Mapping[str, Mapping[str, Any]] | None = None,
    position: Callable[[Any], tuple[float, float]] | None = None,
    limit: int = limits.MODEL_STATES,
    progress: bool | None = None,
) -> Game:
    """The game of every state that `moves` reaches from `start`.

    Parameters:
        start: the initial state, which may be any hashable value
        moves: a function of a state that yields `(action, weights, outcome)`. The weights are a dictionary by
            dimension. The outcome is the next state, or a list of them from which the opponent picks. In that list,
            `(state, weights)` adds weights of its own. A weight may be a range, `Between(low, high)`.
            A dictionary from outcomes to probabilities lets a controller prefer likely progress under fair chance.
        avoid: one or more conditions, each a function of a state. No play may reach a state that meets one.
        visit: conditions that every play must meet again and again
        reach: conditions of which every play must come to meet one. Its levels are tested there, and it ends.
        chance: who picks among an action's outcomes: the "opponent", or a "fair" coin
        also_from: further initial states; the claim must hold from each
        guarantees: LTL formulas over the labels, which every play must satisfy
        labels: conditions by name, for the guarantees and for tables of rules
        opponent: the condition under which the opponent picks the action too
        dimensions: their names in order, or for some of them a table with the keys of a problem file: `cap`,
            `credit`, `threshold`, `refill`, `rewards`, `per`, `overflow`, `sensor_error` and `resolution`
        position: a function from a state to its place (x, y) on a map
        limit: the most states to explore, after which the model is refused
        progress: whether to show progress on standard error; by default, only on a terminal

    >>> from megcert import explore, solve
    >>> def moves(x):
    ...     yield "rest", {"fuel": 0.5}, x
    ...     yield "step", {"fuel": -2}, [(x + 1) % 3, ((x + 1) % 3, {"fuel": -1})]
    >>> game = explore(0, moves, visit=[lambda x: x == 0, lambda x: x == 2])
    >>> solve(game, cap=3).verdict, solve(game, cap=2.5).verdict
    ('win', 'lose')
    """
    if not is_integer(limit) or limit < 1:
        raise InputError(f"found {shown(limit)}", "give the most states to explore", "limit")
    if not isinstance(labels, Mapping | None):
        raise InputError(f"found {shown(labels)}", "give a dictionary from names to functions", "labels")
    named, avoided, visited = labels or {}, _functions(avoid, "avoid"), _functions(visit, "visit")
    _functions([moves], "moves")
    _functions(named.values(), "labels")
    for place, optional in (("opponent", opponent), ("position", position)):
        _functions([] if optional is None else [optional], place)
    formulas, tables = _texts(guarantees), _tables(dimensions)

    reached, fair = _functions(reach, "reach"), is_fair(chance)
    require_one_ending(reached, visited)
    is_one_state = (
        isinstance(also_from, tuple)
        and type(also_from) is type(start)
        and not all(type(each) is type(start) for each in also_from or ())
    )
    if isinstance(also_from, str) or not isinstance(also_from, Iterable) or is_one_state:
        raise InputError(f"found {shown(also_from)}", "give a list of states", "also_from")
    further = sorted(also_from, key=repr) if isinstance(also_from, set | frozenset) else also_from
    exploration = Exploration([start, *further], moves, _any_of([*avoided, *reached]))
    with _progress(sys.stderr is not None and sys.stderr.isatty() if progress is None else progress) as report:
        exploration.run(limit, report, is_whole=not formulas)
    states = exploration.states

    def holds(test: Test) -> Array:
        return np.fromiter(applied(test, states), bool, len(states))

    def label(name: str) -> Array:
        return model.declared.labels[name] if name in model.declared.labels else holds(named[name])

    model = exploration.model(None if opponent is None else holds(opponent))
    model = replace(model, declared=labelled(named, states))
    tables += _unlisted(model, tables, allowed=dimensions is None or isinstance(dimensions, Mapping))
    lost, done = np.zeros((2, model.size), dtype=bool)
    is_avoided = _any_of(avoided)
    for state in exploration.final:
        (lost if is_avoided and (not reached or is_avoided(states[state])) else done)[state] = True
    problem = Problem(
        model,
        [table.dimension(lambda test, _: holds(test)) for table in tables],
        monitor_of(formulas, named, label, list(map(holds, visited)), model.size),
        lost,
        positions=None if position is None else _positions(position, states),
        goals=goal_words(_names(avoided, "avoid"), _names(visited, "visit"), formulas, _names(reached, "reach")),
        reach=done if reached else None,
        also_from=range(1, exploration.starts),
    )
    game = game_of(problem)
    return recast(noted(game, asked=asked_of(tables, fair), files=source_files(moves)), Game)


def _functions(given: Any, place: str) -> list[Test]:
    functions = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for function in functions:
        if not callable(function):
            raise InputError(f"{shown(function)} is not a function", "give one that takes a state", place)
    return functions


def _names(functions: Sequence[Test], place: str) -> list[str]:
    """The name of each condition. One without a name, such as a lambda, is called by its place, as in avoid[0]."""
    names = (getattr(function, "__name__", "") for function in functions)
    return [name if name.isidentifier() else f"{place}[{at}]" for at, name in enumerate(names)]


def _texts(guarantees: Any) -> list[str]:
    texts = list(guarantees) if isinstance(guarantees, Iterable) and not isinstance(guarantees, str) else [guarantees]
    if not all(isinstance(text, str) for text in texts):
        raise InputError(f"found {shown(guarantees)}", "give LTL formulas as strings", "guarantees")
    return texts


def _any_of(tests: Sequence[Test]) -> Test | None:
    if len(tests) > 1:
        return lambda state: any(test(state) for test in tests)
    return tests[0] if tests else None


def _tables(dimensions: Any) -> list[DimensionTable]:
    if isinstance(dimensions, list | tuple):
        return [DimensionTable.of_reward(name) for name in dimension_names(dimensions)]
    tables = read_tables({} if dimensions is None else dimensions)
    for table in tables:
        _functions([] if table.refill is None else [table.refill], f"dimensions.{table.name}.refill")
    return tables


def _unlisted(model: Model, tables: Sequence[DimensionTable], allowed: bool) -> list[DimensionTable]:
    """A dimension for each weight that no table of `dimensions` uses, so that no weight is dropped in silence."""
    used = {name for table in tables for name in (*table.rewards, table.per)}
    unused = [name for name in model.rewards if name not in used]
    listed = [table.name for table in tables]
    for name in unused:
        if name in listed:
            raise InputError(f"its rewards leave out the weight {shown(name)}", "add it", f"dimensions.{name}")
        if not allowed:
            fix = suggestion(name, listed, "add it to `dimensions`")
            raise InputError(f"an action has the weight {shown(name)}, which is no dimension", fix)
    return [DimensionTable.of_reward(name) for name in unused]


def _positions(position: Callable[[Any], Any], states: Sequence[Hashable]) -> Array:
    with located(place="position"):
        places = applied(position, states)
        return np.array([(np.nan, np.nan) if place is None else position_of(place) for place in places])


@contextlib.contextmanager
def _progress(wanted: bool) -> Iterator[Callable[[int, int], None]]:
    """One line on standard error, rewritten now and then, and wiped at the end."""
    last, line = time.monotonic(), ""

    def report(explored: int, found: int) -> None:
        nonlocal last, line
        if wanted and time.monotonic() - last >= _QUIET_SECONDS:
            last, line = time.monotonic(), f"explored {explored:,} of {found:,} states found"
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield report
    finally:
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)
