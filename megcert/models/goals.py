"""Goals as a monitor: a deterministic parity automaton that reads the states of a model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from arena.errors import InputError, shown
from arena.integers import Array

REJECTED = -1


@dataclass(frozen=True, eq=False)
class Monitor:
    """The automaton of a model's goals.

    Its tables have a row for each memory, from 0, and a column for each letter.
    """

    letter: Array  # the letter of each state of the model
    following: Array  # the memory after a state, or REJECTED if no play through it meets the goals
    priority: Array

    def accepts_staying(self) -> Array:
        """For each memory and letter, whether the goals are met if that letter repeats for ever."""
        following = np.vstack([self.following, np.full_like(self.following[:1], REJECTED)])  # row −1 is a sink
        least = np.vstack([self.priority, np.ones_like(self.priority[:1])])
        letter = np.arange(following.shape[1])
        for _ in range(len(following).bit_length()):  # each round doubles the steps that the two tables span
            following, least = following[following, letter], np.minimum(least, least[following, letter])
        return np.asarray(least[following, letter][:-1] % 2 == 0)


def letters_of(conditions: Sequence[Array], size: int) -> tuple[Array, Array]:
    """(letter, truth): states share a letter if they meet the same conditions, and truth[letter] says which."""
    letter, count = np.zeros(size, dtype=np.int64), 1
    for condition in conditions:
        split = 2 * letter + condition
        used = np.bincount(split, minlength=2 * count) > 0
        letter, count = (np.cumsum(used) - 1)[split], int(used.sum())
    example = np.zeros(count, dtype=np.int64)
    example[letter] = np.arange(size)
    truth = np.array([condition[example] for condition in conditions], dtype=bool)
    return letter, truth.reshape(len(conditions), count).T


def visiting(conditions: Sequence[Array], size: int) -> Monitor:
    """The monitor for meeting each condition again and again.

    Its memory is the condition that is awaited, and meeting the last condition has priority 0.
    """
    letter, truth = letters_of(conditions, size)
    count = len(conditions)
    unmet = np.full((count + 1, len(truth)), count)  # the first condition from this one on that a letter misses
    for awaited in reversed(range(count)):
        unmet[awaited] = np.where(truth[:, awaited], unmet[awaited + 1], awaited)
    unmet = unmet[: max(count, 1)]
    complete = unmet == count
    return Monitor(letter, np.where(complete, 0, unmet), np.where(complete, 0, 1))


def goal_words(
    avoid: Sequence[str], visit: Sequence[str], guarantees: Sequence[str], reach: Sequence[str]
) -> list[str]:
    """A clause about the play for each kind of goal, from the names of its conditions."""
    clauses = []
    if avoid:
        clauses.append(f"avoids {_each(avoid)}")
    if reach:
        clauses.append(f"reaches {' or '.join(reach)}")
    if visit:
        clauses.append(f"visits {_each(visit)} again and again")
    if guarantees:
        clauses.append(f"satisfies {_each(guarantees)}")
    return clauses


def _each(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"each of {', '.join(names)}"


def is_fair(chance: object) -> bool:
    if chance not in (None, "fair", "opponent"):
        raise InputError(f"found {shown(chance)}", 'write "fair" or "opponent"', "chance")
    return chance == "fair"


def require_one_ending(reach: Sequence[object], visit: Sequence[object]) -> None:
    if reach and visit:
        cause = "`reach` ends the play, and `visit` asks for something again and again"
        raise InputError(
            cause, "leave out one of them; for a place to pass on the way, write a guarantee such as F key"
        )
