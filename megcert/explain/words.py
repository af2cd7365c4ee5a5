"""A play of a game over signals, as signal values round by round."""

from collections.abc import Sequence
from dataclasses import dataclass

from arena import limits
from arena.errors import Fault
from arena.game import Game
from arena.play import Walk, each_step
from arena.signals.diagrams import TRUE
from arena.signals.lassos import holds
from arena.signals.rounds import Rounds


@dataclass(frozen=True)
class Round:
    letter: int
    edges: tuple[int, ...]  # the last round of a finite play may be cut short
    memory: object = None


@dataclass(frozen=True)
class Word:
    prefix: list[Round]
    cycle: list[Round]


def word_of(game: Game, start: int, walk: Walk) -> Word | None:
    """The play's rounds, or None if the game has no signals or the play is too long to list."""
    rounds = game.rounds
    if rounds is None or walk.length > 3 * limits.LISTED_STEPS or not rounds.starts_at(start):
        return None
    prefix, cycle = (
        [
            (s.edges[i], s.letters[i] if s.letters else None, s.memory[i] if s.memory else None)
            for s, i in each_step(part)
        ]
        for part in (walk.prefix, walk.cycle)
    )
    while cycle and not rounds.starts_at(game.source[cycle[0][0]]):
        prefix.append(cycle[0])
        cycle.append(cycle.pop(0))
    word = Word(_grouped(game, rounds, prefix), _grouped(game, rounds, cycle))
    while word.prefix and word.cycle and word.prefix[-1] == word.cycle[-1]:
        word.cycle.insert(0, word.cycle.pop())
        word.prefix.pop()
    if rounds.formula and rounds.translated and start == rounds.automaton.initial:
        guard_translation(game, rounds, [r.letter for r in word.prefix], [r.letter for r in word.cycle] or [0])
    return word


def _grouped(game: Game, rounds: Rounds, steps: Sequence[tuple[int, int | None, object]]) -> list[Round]:
    starts = [at for at, (edge, _, _) in enumerate(steps) if rounds.starts_at(game.source[edge])]
    found, known = [], dict[int, dict[tuple[int, int], int]]()
    for first, end in zip(starts, [*starts[1:], len(steps)], strict=False):
        edges, letter = tuple(edge for edge, _, _ in steps[first:end]), steps[min(first + 1, end - 1)][1]
        if letter is None:
            if (state := int(game.source[edges[0]])) not in known:
                known[state] = rounds.diagrams.witnesses(rounds.edges(state, TRUE))
            letter = next(x for pair, x in known[state].items() if pair[: len(edges)] == edges[:2])
        found.append(Round(letter, edges, steps[first][2]))
    return found


def guard_translation(game: Game, rounds: Rounds, prefix: list[int], cycle: list[int]) -> None:
    """Raises `Fault` unless the automaton and the formula that it was translated from agree on this lasso."""
    state, laps, least = rounds.automaton.initial, dict[int, int](), list[int]()
    for letter in prefix:
        state = int(game.target[rounds.path(state, letter)[-1]])
    while state not in laps:
        laps[state] = len(least)
        for letter in cycle:
            visited = game.target[rounds.path(state, letter)]
            least.append(int(game.priority[visited].min()))
            state = int(visited[-1])
    values = ([rounds.signals.values(letter) for letter in part] for part in (prefix, cycle))
    if holds(rounds.formula, *values) != (min(least[laps[state] :]) % 2 == 0):
        words = ("; ".join(map(rounds.signals.spelled, part)) for part in (prefix, cycle))
        raise Fault("the translated automaton and the formula disagree on the word {}; cycle{{{}}}".format(*words))
