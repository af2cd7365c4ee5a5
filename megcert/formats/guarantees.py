"""Goals in LTL over a model's labels, as a monitor. Position i of the word is the labels of the play's i-th state."""

from collections.abc import Callable, Collection, Sequence
from itertools import compress, count, islice

import numpy as np

from arena.errors import InputError, shown
from arena.integers import Array
from arena.numbering import Numbering
from megcert.formats.signals.labels import LabelAutomaton, label_automaton
from megcert.models.goals import REJECTED, Monitor, letters_of, visiting


def monitor_of(
    guarantees: Sequence[str], labels: Collection[str], label: Callable[[str], Array], visit: Sequence[Array], size: int
) -> Monitor:
    """The monitor for all the guarantees, and for meeting each condition of `visit` again and again.

    `label(name)` says for each state whether it has that label.
    """
    if not guarantees:
        return visiting(visit, size)
    taken = " ".join([*guarantees, *labels])
    fresh = (name for number in count() if (name := f"visit{number}") not in taken)
    visited = dict(zip(islice(fresh, len(visit)), visit, strict=True))
    automaton = _translated([*guarantees, *(f"G F {name}" for name in visited)], labels, visited)
    conditions = [visited[name] if name in visited else label(name) for name in automaton.labels]
    letter, truth = letters_of(conditions, size)
    return Monitor(letter, *_tables(automaton, [list(compress(automaton.labels, row)) for row in truth]))


def _translated(texts: Sequence[str], labels: Collection[str], visited: Collection[str]) -> LabelAutomaton:
    try:
        return label_automaton(texts, [*labels, *visited])
    except InputError as error:
        if not error.cause.startswith("the signal "):
            raise
        known = f"the labels are {shown(', '.join(labels))}" if labels else "give the model some labels"
        fix = error.fix if error.fix.startswith("did you mean") else known
        raise InputError(error.cause.replace("the signal", "the label", 1), fix, error.place) from None


def _tables(automaton: LabelAutomaton, letters: Sequence[Sequence[str]]) -> tuple[Array, Array]:
    """The next state and the priority, for each letter and each state of the automaton that these letters reach."""
    number = Numbering(automaton.initial)
    following, priorities = [], []
    for state in number.met:
        for holding in letters:
            target, priority = automaton.step(state, holding) or (None, 1)
            following.append(REJECTED if target is None else number[target])
            priorities.append(priority)
    shape = len(number), len(letters)
    return np.array(following).reshape(shape), np.array(priorities).reshape(shape)
