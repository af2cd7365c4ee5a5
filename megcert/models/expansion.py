"""The inner loop of exploration, which should take no longer than the user's function. The build compiles it."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from numbers import Real
from typing import Any

from arena.errors import InputError, shown

Moves = Callable[[Any], Iterable[tuple[Any, Any, Any]]]
MOST_ACTIONS = 1_000_000  # at one state, so that an endless generator ends
SHAPE = 'yield (action, weights, outcome), such as ("east", {"fuel": -2}, next_state)'
STAY = object()  # the action at a state where the play is over
_ROUNDING = 1e-5  # by which probabilities may miss a sum of 1, as in PRISM
_UNKNOWN = (object(), -1)


class Labelling:
    """Numbers pairs of an action and its weights. Most actions weigh the same as they did the last time."""

    def __init__(self) -> None:
        self.last: dict[Any, tuple[dict[Any, Any], int]] = {}  # by action
        self.actions: list[Any] = []  # the action of each number
        self.states: list[Any] = []  # the state at which each number was first met
        self.weights: list[dict[Any, Any]] = []  # the weights of the numbers that have not been read yet

    def add(self, state: Any, action: Any, weights: Any) -> int:
        copy, number = {**weights}, len(self.actions)  # the user's function may reuse its dictionary
        self.last[action] = copy, number
        self.actions.append(action)
        self.states.append(state)
        self.weights.append(copy)
        return number


class Batch:
    """The choices and outcomes of some states, as flat lists."""

    def __init__(self) -> None:
        self.choices: list[int] = []  # the number of choices of each state
        self.labels: list[int] = []  # the number of each choice's action and weights
        self.outcomes: list[int] = []  # the number of outcomes of each choice
        self.targets: list[int] = []  # the state that each outcome leads to
        self.weighted: list[int] = []  # pairs: an outcome with weights of its own, and their label
        self.final: list[int] = []  # the states at which the play is over
        self.with_odds: list[int] = []  # the outcomes that were given a probability
        self.odds: list[float] = []  # the probability of each of those outcomes


def expand(
    states: list[Any],
    moves: Moves,
    is_final: Callable[[Any], object] | None,
    numbers: dict[Any, int],
    found: list[Any],
    of_choices: Labelling,
    of_outcomes: Labelling,
    batch: Batch,
) -> None:
    """Adds the choices and outcomes of these states to the batch. New states join `found` and `numbers`.

    A final state is not left: its one choice stays there.
    """
    choices, labels, counts, targets = batch.choices, batch.labels, batch.outcomes, batch.targets
    weighted, last, unused = batch.weighted, of_choices.last, len(found)
    for state in states:
        if is_final is not None and is_final(state):
            batch.final.append(numbers[state])
            given: Any = [(STAY, {}, [state])]
        else:
            given = moves(state)
        count = 0
        for move in _iterated(given):
            try:
                action, weights, outcomes = move
                known, label = last.get(action, _UNKNOWN)
                labels.append(label if known == weights else of_choices.add(state, action, weights))
            except (TypeError, ValueError):
                raise InputError(f"moves(state) gave {shown(repr(move))}", SHAPE) from None
            if type(outcomes) is dict:
                outcomes = _possible(outcomes, batch)
            several = outcomes if type(outcomes) is list else _listed(outcomes) if type(outcomes) is set else [outcomes]
            counts.append(len(several))
            for outcome in several:
                if type(outcome) is tuple and len(outcome) == 2 and isinstance(outcome[1], dict):
                    outcome, weights = outcome
                    known, label = of_outcomes.last.get(action, _UNKNOWN)
                    weighted.append(len(targets))
                    weighted.append(label if known == weights else of_outcomes.add(state, action, weights))
                try:
                    number = numbers.setdefault(outcome, unused)
                except TypeError:
                    raise unhashable(outcome) from None
                if number is unused:  # faster than comparing, and the same here
                    found.append(outcome)
                    unused = len(found)
                targets.append(number)
            count += 1
            if count == MOST_ACTIONS:
                raise InputError(f"there are {MOST_ACTIONS:,} actions or more", "does moves(state) ever stop?")
        if not count:
            raise InputError("there is no action", "yield one, such as waiting, or make this a state to avoid")
        choices.append(count)


def _iterated(given: Any) -> Any:
    try:
        return iter(given)
    except TypeError:
        raise InputError(f"moves(state) returned {shown(repr(given))}", SHAPE) from None


def _possible(distribution: dict[Any, Any], batch: Batch) -> list[Any]:
    """The outcomes whose probability is above 0. The batch notes their probabilities."""
    odds = [float(each) if isinstance(each, (float, Real, Decimal)) else -1.0 for each in distribution.values()]
    if not (abs(sum(odds) - 1) <= _ROUNDING and min(odds) >= 0):
        fix = "a dictionary gives the outcomes' probabilities, which sum to 1; make a state a tuple or a named tuple"
        raise InputError(f"{shown(repr(distribution))} is no distribution, and is not hashable", fix)
    possible = [outcome for outcome, each in distribution.items() if each > 0]
    batch.with_odds += range(len(batch.targets), len(batch.targets) + len(possible))
    batch.odds += [float(distribution[outcome]) for outcome in possible]
    return possible


def _listed(outcomes: set[Any]) -> list[Any]:
    return sorted(outcomes, key=repr)  # sorted, so that the order is the same in every run


def unhashable(state: object) -> InputError:
    fix = "make a state a tuple, a named tuple or a frozen dataclass, with hashable parts"
    return InputError(f"{shown(repr(state))} is not hashable", fix)
