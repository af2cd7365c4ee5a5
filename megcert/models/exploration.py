"""Explores a model that is a Python function, from its initial state."""

import contextlib
import gc
import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from arena import limits
from arena.errors import InputError, shown
from arena.integers import Array
from arena.model import Declared, Variable
from megcert.models.expansion import STAY, Batch, Labelling, Moves, expand, unhashable
from megcert.models.model import Model, Reward, repeated_choices
from megcert.models.variables import growing, text_of, variables_of
from megcert.models.weights import Ledger

_BATCH = 512  # states; their numbers become arrays while they are still in the processor's cache


class Exploration:
    """A breadth-first search of the states that `moves` reaches from the starts."""

    def __init__(self, starts: Sequence[Hashable], moves: Moves, is_final: Callable[[Any], object] | None) -> None:
        """`moves` is not asked about a state that `is_final`, since the play is over there."""
        self._numbers: dict[Any, int] = {}
        for start in starts:
            try:
                self._numbers.setdefault(start, len(self._numbers))
            except TypeError:
                raise unhashable(start) from None
        self.states: list[Any] = list(self._numbers)
        self.starts = len(self.states)
        self.final: list[int] = []
        self._moves, self._is_final = moves, is_final
        self._of_choices, self._of_outcomes = _Labels(), _Labels()
        self._explored = self._outcomes = self._edges = 0
        self._arrays: dict[str, list[Array]] = {}
        self._odds: list[Array] = []

    def run(self, limit: int, progress: Callable[[int, int], None], is_whole: bool = False) -> None:
        """Explores all states. `progress` is called with how many are explored, and how many are found.

        `is_whole` says that every state will be in the game, so that too many edges can be refused at once.
        """
        with _collecting_by_hand():
            while self._explored < len(self.states):
                self._keep(self._next_batch())
                if len(self.states) > limit:
                    raise _endless(self.states, limit)
                if self._outcomes > limits.EDGES:
                    cause = f"the model has more than {limits.EDGES:,} outcomes in {len(self.states):,} states"
                    raise InputError(cause, _bounding(self.states))
                if is_whole and self._edges + len(self.states) - self._explored > limits.EDGES:
                    cause = f"the model makes a game of more than {limits.EDGES:,} edges"
                    raise InputError(cause, _bounding(self.states))
                gc.collect(0)
                progress(self._explored, len(self.states))
        self._numbers.clear()

    def _next_batch(self) -> Batch:
        batch, labellings = Batch(), (self._of_choices.labelling, self._of_outcomes.labelling)
        try:
            while states := self.states[self._explored + len(batch.choices) : self._explored + _BATCH]:
                expand(states, self._moves, self._is_final, self._numbers, self.states, *labellings, batch)
        except Exception as error:
            self._explain(error, self.states[self._explored + len(batch.choices)])
            raise
        return batch

    def _explain(self, error: Exception, state: Any) -> None:
        """Adds a note with the state to an error in the user's code, or raises `InputError` if the code gave a bad
        value.
        """
        if isinstance(state, Iterator):
            raise InputError("an action's outcome is an iterator", "put several outcomes in a list") from None
        if isinstance(error, InputError):
            place = error.place or f"state {shown(repr(state))}"
            raise InputError(error.cause, error.fix, place, error.file) from None
        error.add_note(f"while megcert explored the state {state!r}")
        if isinstance(state, tuple | frozenset) and state and all(type(part) is type(self.states[0]) for part in state):
            error.add_note("if these are several outcomes, put them in a list")

    def _keep(self, batch: Batch) -> None:
        columns = {
            "choices": batch.choices,
            "labels": batch.labels,
            "outcomes": batch.outcomes,
            "targets": batch.targets,
            "weighted": [self._outcomes + outcome for outcome in batch.weighted[::2]],
            "with odds": [self._outcomes + outcome for outcome in batch.with_odds],
            "outcome labels": batch.weighted[1::2],
        }
        for name, numbers in columns.items():
            self._arrays.setdefault(name, []).append(np.fromiter(numbers, np.int32, len(numbers)))
        self.final += batch.final
        self._odds.append(np.array(batch.odds, dtype=np.float32))
        self._explored += len(batch.choices)
        self._outcomes += len(batch.targets)
        self._edges += len(batch.labels) + len(batch.targets) - batch.outcomes.count(1)
        self._of_choices.settle()
        self._of_outcomes.settle()

    def model(self, opponents: Array | None) -> Model:
        """The explored model. `opponents` marks the states at which the opponent chooses the action."""
        arrays = {name: np.concatenate(parts, dtype=np.int64) for name, parts in self._arrays.items()}
        choice_state, outcome_choice = _owners(arrays["choices"]), _owners(arrays["outcomes"])
        label_action, actions = self._of_choices.actions()
        choice_action = label_action[arrays["labels"]]

        def place(choice: int) -> str:
            return _place(self.states[choice_state[choice]], actions[choice_action[choice]])

        if not arrays["outcomes"].all():
            fix = "give an outcome, or leave the action out"
            raise InputError("the list of outcomes is empty", fix, place(int(arrays["outcomes"].argmin())))
        if len(repeated := repeated_choices(choice_state, choice_action, len(actions))[0]):
            fix = "give each action its own name, or yield it once with a list of the outcomes"
            raise InputError("the action is given twice", fix, place(int(repeated[0])))
        odds = np.ones(self._outcomes, dtype=np.float32) if len(arrays["with odds"]) else None
        if odds is not None:
            odds[arrays["with odds"]] = np.concatenate(self._odds)
        names = (*self._of_choices.ledger.names, *self._of_outcomes.ledger.names)
        return Model(
            variables_of(self.states),
            np.zeros(len(self.states), dtype=np.int8) if opponents is None else opponents.astype(np.int8),
            ("controller", "opponent"),
            choice_state,
            choice_action,
            actions,
            outcome_choice,
            arrays["targets"],
            {name: self._reward(name, arrays) for name in names},
            odds=odds,
            own_states=self.states,
            own_actions=list(self._of_choices.labelling.last),
        )

    def _reward(self, name: str, arrays: dict[str, Array], high: bool = False) -> Reward:
        choices, outcomes = self._of_choices.ledger, self._of_outcomes.ledger
        denominator = math.lcm(choices.denominator(name), outcomes.denominator(name))
        of_outcome = None
        if name in outcomes.names:
            amounts = outcomes.column(name, denominator, high)
            of_outcome = np.zeros(self._outcomes, dtype=amounts.dtype)
            of_outcome[arrays["weighted"]] = amounts[arrays["outcome labels"]]
        number = choices.exact_types.get(name) or outcomes.exact_types.get(name, float)
        ends = self._reward(name, arrays, True) if name in choices.ranged | outcomes.ranged and not high else None
        return Reward(choices.column(name, denominator, high)[arrays["labels"]], of_outcome, denominator, number, ends)


class _Labels:
    """A labelling, with the weights that have been read from it."""

    def __init__(self) -> None:
        self.labelling, self.ledger = Labelling(), Ledger()

    def settle(self) -> None:
        labelling = self.labelling
        self.ledger.add(labelling.weights, lambda row: _place(labelling.states[row], labelling.actions[row]))
        labelling.weights.clear()

    def actions(self) -> tuple[Array, list[str]]:
        """For each label an index into the names of the actions, and those names."""
        number = {action: at for at, action in enumerate(self.labelling.last)}
        if "" in number:
            raise InputError("an action's name is empty", "name each action")
        names = ["" if action is STAY else action if isinstance(action, str) else text_of(action) for action in number]
        if len(set(names)) < len(names):
            raise InputError("two different actions print alike", "name the actions by strings")
        return np.fromiter(map(number.__getitem__, self.labelling.actions), np.int64), names


def _place(state: object, action: object) -> str:
    return f"state {shown(repr(state))}, action {shown(action)}"


def applied(function: Callable[[Any], Any], states: Iterable[Any]) -> Iterator[Any]:
    """The user's function of each state. An error in it is passed on with a note."""
    state = None
    try:
        for state in states:
            yield function(state)
    except Exception as error:
        error.add_note(f"while megcert looked at the state {state!r}")
        raise


def labelled(labels: Mapping[str, Callable[[Any], object]], states: Sequence[Any]) -> Declared:
    """The value of each label at each state. A label whose function raises is an error only once something uses it."""
    columns, failing = {}, {}
    for name, test in labels.items():
        try:
            columns[str(name)] = np.fromiter(map(test, states), bool, len(states))
        except Exception as error:
            failing[str(name)] = repr(error)
    return Declared(labels=columns, failing=failing)


@contextlib.contextmanager
def _collecting_by_hand() -> Iterator[None]:
    """Turns Python's collector off, since it would go over all states again and again.

    `run` collects young objects.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _owners(counts: Array) -> Array:
    return np.repeat(np.arange(len(counts)), counts)


def _endless(states: Sequence[Hashable], limit: int) -> InputError:
    return InputError(f"the model has more than {limit:,} states", _bounding(states) + ", or raise `limit`")


def _bounding(states: Sequence[Hashable]) -> str:
    suspects = growing(variables_of(states))
    if not suspects:
        return "no variable keeps growing, so make the model smaller"
    verb = "keeps growing; bound it" if len(suspects[:3]) == 1 else "keep growing; bound them"
    return f"{' and '.join(map(_extent, suspects[:3]))} {verb}"


def _extent(variable: Variable) -> str:
    if variable.texts:
        return f"{variable.name} ({len(variable.texts):,} values, the last {shown(variable.texts[-1])})"
    return f"{variable.name} (from {shown(variable.column.min())} to {shown(variable.column.max())})"
