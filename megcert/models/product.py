"""The game of a model and its goals.

A proper state pairs a state of the model with the monitor's memory on arriving there. An action with one outcome is
one edge. With several, it leads to a helper state of the opponent, and the outcome's edge bears the whole weight, so
that levels are tested once a step. A refill must come before that weight, so it too takes a helper state.
A state that is avoided, or that the monitor rejects, only loops with an odd priority. A state that ends a mission only
loops too, and is then the only one with an even priority.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from arena import limits
from arena.clock import Clock
from arena.errors import InputError
from arena.game import Game, assembled
from arena.integers import Array, exact, spans, widened
from arena.model import DONE, LOST, RUNNING, Coded, Modelled, Originals, StateNames, Variable
from arena.origin import Origin
from arena.validation import dimension_names
from megcert.models.dimensions import Dimension, Weights, weights_of
from megcert.models.goals import REJECTED, Monitor, visiting
from megcert.models.model import Model, repeated_choices

_UNNAMED = "[]"  # as PRISM writes a command without an action
_NARROW = 24  # a frontier this small is faster without NumPy


@dataclass(frozen=True, eq=False)
class Problem:
    model: Model
    dimensions: Sequence[Dimension]
    monitor: Monitor | None = None
    avoid: Array | None = None  # a Boolean for each state
    controller: Sequence[int] = (0,)  # indices into the model's players
    positions: Array | None = None  # a row for each state; by default the variables x and y
    goals: Sequence[str] = ()  # what `monitor` and `avoid` ask, in words
    reach: Array | None = None  # a Boolean for each state, if the play must come to one of them and ends there
    also_from: Sequence[int] = ()  # further initial states


def game_of(problem: Problem) -> Game:
    model, names = problem.model, dimension_names([dimension.name for dimension in problem.dimensions])
    weights = [weights_of(model, dimension) for dimension in problem.dimensions]
    nodes = _Nodes(problem)
    edges = _Edges(problem, nodes)
    if len(edges.source) * len(names) > limits.WEIGHTS:
        raise InputError(f"edges times dimensions exceeds {limits.WEIGHTS:,}", "use a smaller model")
    refills = {
        d: np.flatnonzero(dimension.refill[nodes.state[edges.mover]] & edges.acts)
        for d, dimension in enumerate(problem.dimensions)
        if dimension.refill is not None
    }
    modelled = Modelled(
        model.size,
        tuple(variable.at(nodes.state) for variable in model.variables),
        _goal(model, nodes),
        nodes.status,
        edges.mover[edges.to_helper],
        tuple(each.scale for each in weights),
        {d: dimension.per for d, dimension in enumerate(problem.dimensions) if dimension.per is not None},
        problem.goals,
        _originals(problem, nodes),
        tuple(1 / Fraction(each.scale) for each in weights),
        tuple(d for d, dimension in enumerate(problem.dimensions) if dimension.resolution is not None),
        declared=model.declared.at(nodes.state),
        odds=None if model.odds is None else model.odds[edges.outcome],
    )
    helpers, controls = len(modelled.leaving), np.isin(model.owner, problem.controller)
    rounded = (
        f"a weight of {name} between two steps of its resolution counts as the range between them"
        for name, each in zip(names, weights, strict=True)
        if each.is_rounded
    )
    return assembled(
        names=StateNames(modelled, Coded(edges.action[edges.to_helper], edges.actions)),
        player=np.concatenate([np.where(controls[nodes.state], 1, 2), np.full(helpers, 2)]),
        priority=np.concatenate([nodes.priority, np.full(helpers, nodes.priority.max())]),
        source=edges.source,
        target=edges.target,
        weight=_weight(edges, [each.low for each in weights]),
        spread=_spread(edges, weights),
        coins=np.append(np.zeros(modelled.proper, dtype=bool), edges.is_tossed) if edges.is_tossed.any() else None,
        refills=refills,
        dimensions=names,
        initial=0,
        also_from=tuple(nodes.at(nodes.starts, np.zeros_like(nodes.starts)).tolist()[1:]),
        actions=Coded(edges.action, edges.actions),
        positions=_positions(problem, nodes.state, helpers),
        clock=_clock(edges, weights),
        model=modelled,
        origin=Origin(assumed=(*model.assumed, *rounded)),
    )


def _starts(ascending: Array, size: int) -> Array:
    return np.concatenate([[0], np.cumsum(np.bincount(ascending, minlength=size))])


class _Nodes:
    """The reachable pairs of a state and a memory, in the order of their keys. An avoided state has only memory 0."""

    def __init__(self, problem: Problem) -> None:
        self._model = model = problem.model
        self._monitor = monitor = problem.monitor or visiting([], model.size)
        self._avoid = np.zeros(model.size, dtype=bool) if problem.avoid is None else problem.avoid
        self.memories = len(monitor.following)
        if model.size * self.memories > 50 * limits.EDGES:
            raise _too_large()
        self.starts = np.unique([0, *problem.also_from])
        self._reach = np.zeros(model.size, dtype=bool) if problem.reach is None else problem.reach
        can_end = self._avoid.any() or self._reach.any() or (monitor.following == REJECTED).any()
        self._whole = self.memories == 1 and not can_end
        self._keys = np.arange(model.size) if self._whole else self._reachable()
        self.state, self.memory = np.divmod(self._keys, self.memories)
        self.following = self._after(self.state, self.memory)
        self.status = np.where(self.following == REJECTED, LOST, RUNNING).astype(np.int8)
        letter = monitor.letter[self.state]
        self.priority = np.where(self.status == LOST, 1, monitor.priority[self.memory, letter])
        if problem.reach is not None:
            is_done = (self._reach & ~self._avoid)[self.state] & monitor.accepts_staying()[self.memory, letter]
            self.status[is_done] = DONE
            self.priority = np.where(is_done, 0, 1)

    def at(self, state: Array, memory: Array) -> Array:
        return state if self._whole else np.searchsorted(self._keys, self._key(state, memory))

    def _key(self, state: Array, memory: Array) -> Array:
        keys: Array = state * self.memories + np.where(self._avoid[state], 0, memory)
        return keys

    def _after(self, state: Array, memory: Array) -> Array:
        """The next memory, or REJECTED where the play is over."""
        is_final = self._avoid[state] | self._reach[state]
        return np.where(is_final, REJECTED, self._monitor.following[memory, self._monitor.letter[state]])

    def _reachable(self) -> Array:
        model = self._model
        start = _starts(model.choice_state[model.outcome_choice], model.size)
        seen = np.zeros(model.size * self.memories, dtype=bool)
        frontier: Array = self.starts * self.memories
        seen[frontier] = True
        steps = 0
        while len(frontier := self._widened(frontier, start, seen)):
            state, memory = np.divmod(frontier, self.memories)
            following = self._after(state, memory)
            count = np.where(following == REJECTED, 0, start[state + 1] - start[state])
            if (steps := steps + int(count.sum())) > limits.EDGES:
                raise _too_large()
            owner, outcome = spans(start[state], count)
            keys = self._key(model.outcome_target[outcome], following[owner])
            frontier = np.unique(keys[~seen[keys]])
            seen[frontier] = True
        return np.flatnonzero(seen)

    def _widened(self, frontier: Array, start: Array, seen: Array) -> Array:
        """Goes on one node at a time for as long as the frontier is narrow, as it is all along a counter."""
        if len(frontier) > _NARROW:
            return frontier
        pending, avoid, monitor = frontier.tolist(), self._avoid, self._monitor
        while 0 < len(pending) <= _NARROW:
            state, memory = divmod(pending.pop(), self.memories)
            following = monitor.following.item(memory, monitor.letter.item(state))
            if avoid[state] or self._reach[state] or following == REJECTED:
                continue
            for target in self._model.outcome_target[start[state] : start[state + 1]].tolist():
                key = target * self.memories + (0 if avoid[target] else following)
                if not seen[key]:
                    seen[key] = True
                    pending.append(key)
        return np.array(pending, dtype=np.int64)


class _Edges:
    """The game's edges: first one for each choice of a proper state, and then those of the helper states."""

    def __init__(self, problem: Problem, nodes: _Nodes) -> None:
        model, proper = problem.model, len(nodes.state)
        first_choice = _starts(model.choice_state, model.size)
        first_outcome = _starts(model.outcome_choice, len(model.choice_state))
        choices = np.where(nodes.status == RUNNING, np.diff(first_choice)[nodes.state], 1)
        if choices.sum() > limits.EDGES:
            raise _too_large()
        self.mover, choice = spans(first_choice[nodes.state], choices)
        self.acts = nodes.status[self.mover] == RUNNING
        outcomes = np.diff(first_outcome)[choice]
        indirect = outcomes > 1
        for dimension in problem.dimensions:
            if dimension.refill is not None:
                indirect |= dimension.refill[nodes.state[self.mover]]
        self.to_helper = np.flatnonzero(indirect & self.acts)
        if len(choice) + outcomes[self.to_helper].sum() > limits.EDGES:
            raise _too_large()
        self.is_tossed = outcomes[self.to_helper] > 1  # for each helper state; the others are there for a refill
        helper, picked = spans(first_outcome[choice[self.to_helper]], outcomes[self.to_helper])

        self.source = np.concatenate([self.mover, proper + helper])
        self.outcome = np.concatenate([first_outcome[choice], picked])  # meaningful where a step ends
        self.ends_step = np.concatenate([self.acts & ~indirect, np.ones(len(picked), dtype=bool)])
        following = nodes.following[np.concatenate([self.mover, self.mover[self.to_helper][helper]])]
        self.target = np.where(self.ends_step, nodes.at(model.outcome_target[self.outcome], following), self.source)
        self.target[self.to_helper] = proper + np.arange(len(self.to_helper))

        codes, table = _distinct_actions(model)
        self.actions = [*table, ""]
        self.action = np.full(len(self.source), len(table), dtype=np.int32)
        self.action[: len(choice)] = np.where(self.acts, codes[choice], len(table))

    def borne(self, amounts: Array) -> Array:
        """Each outcome's amount on the edges that end its steps, and 0 on the others."""
        return np.where(self.ends_step, amounts[self.outcome], 0)


def _distinct_actions(model: Model) -> tuple[Array, list[str]]:
    """Where a state has several choices called go, they become go, go#2 and so on."""
    repeats, ranks = repeated_choices(model.choice_state, model.choice_action, len(model.actions))
    pairs, which = np.unique(ranks * len(model.actions) + model.choice_action[repeats], return_inverse=True)
    codes, table = model.choice_action.astype(np.int32), [action or _UNNAMED for action in model.actions]
    codes[repeats] = len(table) + which
    for pair in pairs.tolist():
        rank, action = divmod(pair, len(model.actions))
        table.append(f"{table[action]}#{rank + 1}")
    return codes, table


def _weight(edges: _Edges, amounts: Sequence[Array]) -> Array:
    columns = [edges.borne(each) for each in amounts]
    return exact(np.stack(columns, axis=1)) if columns else np.zeros((len(edges.source), 0), dtype=np.int64)


def _spread(edges: _Edges, weights: Sequence[Weights]) -> Array | None:
    if all(np.array_equal(each.low, each.high) for each in weights):
        return None
    return _weight(edges, [exact(each.high - each.low) for each in weights])


def step_clock(ends_step: Array, scale: Sequence[int], ratios: dict[int, Array]) -> Clock:
    """The clock of a model. A threshold of 1 costs `scale` units at the end of each step, unless it is a ratio."""
    tick = ends_step.astype(np.int64)
    scaled = {d: widened(tick, units) * units for d, units in enumerate(scale) if units != 1}
    return Clock(tick, own_ticks=scaled | ratios)


def _clock(edges: _Edges, weights: Sequence[Weights]) -> Clock:
    units = [each.ticks if isinstance(each.ticks, int) else 1 for each in weights]
    ratios = {d: edges.borne(each.ticks) for d, each in enumerate(weights) if not isinstance(each.ticks, int)}
    rounds = {d: each.per_round for d, each in enumerate(weights) if each.per_round != 1}
    clock = step_clock(edges.ends_step, units, ratios)
    return replace(clock, own_ticks={**dict.fromkeys(rounds, clock.tick), **clock.own_ticks}, own_rounds=rounds)


def _goal(model: Model, nodes: _Nodes) -> Variable | None:
    if nodes.memories == 1:
        return None
    goal = Variable("goal", nodes.memory + 1)
    while any(variable.name == goal.name for variable in model.variables):
        goal = replace(goal, name=goal.name + "_")
    return goal


def _originals(problem: Problem, nodes: _Nodes) -> Originals | None:
    model = problem.model
    if not model.own_states:
        return None
    written = ([model.rewards[name].number for name in dimension.rewards] for dimension in problem.dimensions)
    numbers = [next((each for each in types if each is not float), float) for types in written]
    return Originals(model.own_states, nodes.state, dict(zip(model.actions, model.own_actions, strict=True)), numbers)


def _positions(problem: Problem, states: Array, helpers: int) -> Array | None:
    positions = problem.positions
    if positions is None:
        numeric = {v.name: v.column for v in problem.model.variables if not v.texts and v.column.dtype.kind in "iu"}
        if "x" not in numeric or "y" not in numeric:
            return None
        positions = np.stack([numeric["x"], numeric["y"]], axis=1)
    return np.concatenate([positions[states].astype(float), np.full((helpers, 2), np.nan)])


def _too_large() -> InputError:
    cause = f"with its goals, the model makes a game of more than {limits.EDGES:,} edges"
    return InputError(cause, "use a smaller model, or fewer goals")
