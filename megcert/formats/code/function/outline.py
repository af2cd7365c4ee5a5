"""What a written function does, apart from its language: a branch for each row, in the table's order."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from arena import limits
from arena.errors import InputError, located, shown
from arena.model import DONE, RUNNING
from arena.prepared import Prepared
from arena.rules import NO_ROW, Rules
from megcert.formats.code.function.terms import (
    FALSE,
    TRUE,
    Symbol,
    Term,
    all_of,
    argument,
    choice,
    compared,
    named,
    negation,
    number,
    symbols,
)
from megcert.formats.code.function.translation import Translation
from megcert.formats.code.rules import require_measured
from megcert.models.moves import goal_memories
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.binding import Binding
from megcert.strategies.rules.table import Rule, Table
from megcert.strategies.rules.targets import ANY, Targets


class Branch(NamedTuple):
    """One whose condition is FALSE is written as its comment alone."""

    comment: str
    condition: Term
    action: str | None  # None is the end of the mission
    then: str | None = None  # the next memory; None keeps it


@dataclass(frozen=True)
class Outline:
    branches: list[Branch]
    symbols: dict[Symbol, Term]  # all that is read: the parameters in the model's order, and then the locals
    next_goal: Term | None  # the goal's memory after this call, if a branch reads it

    def with_role(self, *roles: str) -> list[Symbol]:
        return [symbol for symbol in self.symbols if symbol.role in roles]

    @property
    def always_answers(self) -> bool:
        return any(branch.condition == TRUE for branch in self.branches)


def outline_of(game: Prepared, table: Table) -> Outline:
    """It acts as the table does at every state of the controller, with every memory and at all levels."""
    _require_few(len(table.rules))
    actions = Actions(game)
    binding = Binding(game, table, actions)
    rules = binding.rules(game.caps)
    require_measured(game, sorted(binding.tested()))
    writer, branches, is_open = _Branches(game, binding.table, actions), list[Branch](), True
    for branch in (*writer.ending(), *writer.rows(), *writer.without_choice(rules)):
        branches.append(branch if is_open else branch._replace(condition=FALSE))
        is_open = is_open and branch.condition != TRUE
    conditions, translation = [branch.condition for branch in branches], writer.translation
    next_goal = _next_goal(game, translation) if any(each.role == "goal" for each in symbols(conditions)) else None
    read = symbols([*filter(None, [next_goal]), *conditions])
    ordered = symbols([*translation.arguments.values(), *translation.levels])
    return Outline(branches, {symbol: term for symbol, term in ordered.items() if symbol in read} | read, next_goal)


def _require_few(branches: int) -> None:
    if branches > limits.WRITTEN_BRANCHES:
        cause = f"as one function, this controller has more than {limits.WRITTEN_BRANCHES:,} branches"
        raise InputError(cause, "shorten it with `megcert minimize`, or leave out --function")


class _Branches:
    def __init__(self, game: Prepared, table: Table, actions: Actions) -> None:
        self._game, self._table, self._actions = game, table, actions
        self.translation = Translation(game)
        self._memory = argument(Symbol("memory", "memory", texts=table.memories), 16)
        self._conditions: dict[str, Term] = {}
        self._is_asked = np.isin(np.arange(game.size), self.translation.asked)
        self._offering = defaultdict[str, list[int]](list)
        for edge in np.flatnonzero(self._is_asked[game.source]).tolist():
            self._offering[actions.name(edge)].append(int(game.source[edge]))

    def _possible(self, action: str) -> Term:
        if action not in self._conditions:
            term = self.translation.possible(action, np.unique(self._offering[action]))
            self._conditions[action] = named(term, f"can_{action}")
        return self._conditions[action]

    def ending(self) -> Iterator[Branch]:
        if self._game.model and len(states := np.flatnonzero(self._game.model.status == DONE)):
            yield Branch("The mission has ended.", self.translation.ended(states), None)

    def rows(self) -> Iterator[Branch]:
        """A row applies only where its action exists. One that names a successor may mean several actions."""
        targets, moves = Targets(self._table, self._actions), dict[tuple[int, int], dict[str, list[int]]]()
        for at, rule in enumerate(self._table.rules):
            state, comment = int(targets.state[at]), _comment(rule)
            if (key := (int(targets.action[at]), state)) not in moves:
                moves[key] = self._moves(targets, at)
            if not moves[key]:
                yield Branch(comment, FALSE, rule.action)
            with located(place=f"row {rule.number}"):
                tests = [self.translation.when(rule.when)]
                if rule.memory is not None and len(self._table.memories) > 1:
                    tests.insert(0, Term("is", (self._memory, rule.memory)))
                for action, states in moves[key].items():
                    test = [*tests, self._at(action, states)] if state == ANY else [self.translation.at(state), *tests]
                    yield Branch(comment, all_of(test), action, rule.then)

    def _moves(self, targets: Targets, row: int) -> dict[str, list[int]]:
        """Each action that the row may take, with the states at which it does."""
        found = defaultdict[str, list[int]](list)
        for _, states in targets.points(np.array([row])):
            states = states[self._is_asked[states]]
            for state, edge in zip(
                states.tolist(), targets.edges(np.full(len(states), row), states).tolist(), strict=True
            ):
                if edge != ANY:
                    found[self._actions.name(edge)].append(state)
        return found

    def _at(self, action: str, states: list[int]) -> Term:
        if set(states) == set(self._offering[action]):
            return self._possible(action)
        return self.translation.described(np.array(states), self.translation.asked, f"where it means {shown(action)}")

    def without_choice(self, rules: Rules) -> Iterator[Branch]:
        """A state with one action needs no row, so that action gets a branch unless rows always apply there."""
        game = self._game
        caps = [game.caps[d] for d in rules.tested]
        is_whole = (rules.row != NO_ROW) & (rules.low == 0).all(axis=1) & (rules.high == caps).all(axis=1)
        is_whole[list(rules.linear)] = False
        is_left = (rules.row == NO_ROW) & ~np.isin(rules.node, rules.node[is_whole])
        edges = np.unique(rules.edge[is_left & self._is_asked[rules.node // rules.size]]).tolist()
        _require_few(len(self._table.rules) + len(needed := dict.fromkeys(map(self._actions.name, edges))))
        for action in needed:
            states = self._offering[action]
            rivals = {name for state in states for name in self._actions.names_at(state)} - {action}
            if game.model and {action, *rivals} <= game.model.declared.guards.keys():
                alone = all_of([self._possible(action), *(negation(self._possible(each)) for each in sorted(rivals))])
            else:
                alone = self._at(action, [state for state in states if game.degree[state] == 1])
            yield Branch(f"No row is needed where {action} is the only action.", alone, action)


def _comment(rule: Rule) -> str:
    tests = [rule.state, rule.memory and f"memory {rule.memory}", rule.when]
    then = "" if rule.then is None else f", next {rule.then}"
    return f"row {rule.number}: {', '.join(filter(None, tests)) or 'always'} -> {rule.action}{then}"


def _next_goal(game: Prepared, translation: Translation) -> Term:
    """The function keeps the goal's memory itself, which it can only if it sees each state that changes it."""
    model, asked = game.model, translation.asked
    assert model and model.goal
    now, then = goal_memories(game)
    if ((now != then) & (game.player[: model.proper] == 2) & (model.status == RUNNING)).any():
        cause = "the rows read the goal's memory, which also changes at the opponent's states, where no call is made"
        raise InputError(cause, "leave out --function, for code that is told every state")
    result = goal = translation.arguments[model.goal.name]
    for old, new in sorted({*zip(now[asked].tolist(), then[asked].tolist(), strict=True)}, reverse=True):
        if old != new:
            among = asked[now[asked] == old]
            test = translation.described(among[then[among] == new], among, "where the goal's memory changes")
            result = choice(all_of([compared("==", goal, number(old)), test]), number(new), result)
    return named(result, "next_goal")
