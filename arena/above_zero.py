"""The question "is the mean payoff above 0?" as a threshold to reach, for a game of one dimension."""

from dataclasses import replace
from fractions import Fraction

from arena.claim import Question
from arena.errors import InputError
from arena.game import Game


class AboveZero(Fraction):
    """A threshold so small that the strategies in question reach it exactly if their mean payoff is above 0.

    Proofs see only the number. Arithmetic on an `AboveZero` gives a plain `Fraction`, without this meaning.
    """

    __slots__ = ()


def above_zero(game: Game, memory: int = 1) -> AboveZero:
    """The threshold that stands for "above 0" when one player may be held to a machine with `memory` states.

    The product of game and machine has at most n nodes, so a simple cycle that gains has a mean of at least 1/n. Where
    priorities force detours from that cycle, finite memory comes as close to its mean as one likes, but may not reach
    it.
    """
    nodes = game.size * memory
    has_detours = bool((game.priority % 2).any())
    return AboveZero(1, nodes + 1 if has_detours else nodes)


def for_memory(question: Question, game: Game, memory: int, by_chance: bool = False) -> Question:
    """The question to decide about machines with so much memory. Only the threshold "above 0" depends on memory.

    With a credit or a cap, the threshold is a number that is paid at each step, and so it stays as it is.
    """
    if not (question.threshold and isinstance(question.threshold[0], AboveZero) and question.free_credit):
        return question
    if by_chance:
        cause = 'with coins, a mean payoff can be "above 0" by as little as one likes'
        raise InputError(cause, "give a threshold with --mean-payoff")
    return replace(question, threshold=(above_zero(game, memory),))
