"""Asks a function for its cases at every state and memory that its own moves could lead to."""

from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import NamedTuple

from arena import limits
from arena.errors import InputError, shown
from arena.game import Game
from arena.integers import Array
from arena.machine import Memory
from arena.model import RUNNING
from arena.numbering import Numbering
from arena.prepared import Prepared
from arena.rules import Rules
from megcert.strategies.rules.cases import Case, LevelRanges, collected, too_many_cases


class Gap(NamedTuple):
    """Levels at which a function has no move. A play that reaches them is lost."""

    state: int
    memory: int
    bounds: LevelRanges
    excuse: str


def unnamed_function(defined: Sequence[str]) -> InputError:
    """The error for a strategy that is a file of code, where nothing says which of its functions is meant."""
    fix = f"the file defines {shown(', '.join(defined))}" if defined else "the file defines none"
    return InputError("name the function that is the controller, with --function NAME", fix)


def asked_states(game: Game) -> Array:
    """For each state, whether a function is called there: it is the controller's, and the play is not over."""
    asked: Array = game.player == 1
    if game.model:
        asked[: game.model.proper] &= game.model.status == RUNNING
    return asked


def followed(
    game: Prepared, answers: Callable[[int, int], Iterable[Case | Gap]], labels: Callable[[], Sequence[Memory]]
) -> Rules:
    """The rules of a function, from its answers at every state and memory that its own moves could lead to.

    `answers` takes a state and a memory, which is 0 at first. `labels` names the memories once all are known.
    """
    cases, gaps, asked = list[Case](), list[Gap](), asked_states(game)
    nodes = Numbering(
        *((start, 0) for start in game.starts.tolist()), most=limits.RULE_CASES, whole="following the function"
    )
    target = game.target.tolist()
    for state, memory in nodes.met:
        if not asked[state]:
            for edge in game.edges_from(state):
                _ = nodes[target[edge], memory]
            continue
        thens = {memory}
        for answer in answers(state, memory):
            if isinstance(answer, Gap):
                gaps.append(answer)
            else:
                cases.append(answer)
                thens.add(answer.then)
                _ = nodes[target[answer.edge], answer.then]
        if game.overrules:
            for edge, then in product(game.edges_from(state), sorted(thens)):
                _ = nodes[target[edge], then]
        if len(cases) + len(gaps) > limits.RULE_CASES:
            raise too_many_cases()
    return collected(game, game.caps, cases, labels(), gaps, ~asked)
