"""A model as plain arrays, as `explore` and the PRISM reader both give it.

At each state its owner makes a choice, which has an action's name. The opponent then picks one of its outcomes.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from arena.integers import Array
from arena.model import Declared, Variable


@dataclass(frozen=True, eq=False)
class Reward:
    """A step earns (its choice's amount + its outcome's amount) / denominator. None is 0 throughout."""

    of_choice: Array | None = None  # integers; a state's reward counts in each of its choices
    of_outcome: Array | None = None
    denominator: int = 1
    number: type = float  # the type in which the user wrote the reward's decimals
    high: "Reward | None" = None  # if some amounts are ranges, their high ends over the same denominator


@dataclass(frozen=True, eq=False)
class Model:
    """An explored model. State 0 is initial, and some start reaches each state.

    Every state has a choice, and every choice an outcome.
    """

    variables: tuple[Variable, ...]  # no two states agree on all of them
    owner: Array  # for each state, an index into `players`
    players: tuple[str, ...]  # empty if the controller owns every state
    choice_state: Array  # ascending
    choice_action: Array  # indices into `actions`; choices of one state may share a name
    actions: Sequence[str]
    outcome_choice: Array  # ascending
    outcome_target: Array
    rewards: Mapping[str, Reward] = field(default_factory=dict)
    labels: Mapping[str, Array] = field(default_factory=dict)  # a Boolean for each state
    assumed: tuple[str, ...] = ()  # each convention that was needed, in words
    declared: Declared = field(default=Declared(), kw_only=True)
    odds: Array | None = field(
        default=None, kw_only=True
    )  # if any is known, how likely each outcome is beside its siblings
    own_states: Sequence[Any] = ()  # of a Python model: the states and the actions as the user gave them
    own_actions: Sequence[Any] = ()

    @property
    def size(self) -> int:
        return len(self.owner)


def repeated_choices(choice_state: Array, choice_action: Array, actions: int) -> tuple[Array, Array]:
    """The choices whose action an earlier choice of the same state has too, and for each how many earlier ones do."""
    keys = choice_state * np.int64(actions) + choice_action
    if (keys[1:] > keys[:-1]).all():
        return keys[:0], keys[:0]
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    again = np.flatnonzero(keys[1:] == keys[:-1]) + 1
    return order[again], again - np.searchsorted(keys, keys[again])
