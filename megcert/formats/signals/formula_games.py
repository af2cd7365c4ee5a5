"""A specification's game in the form that a strategy needs.

Reading gives the untranslated game, which has the costs and one state. No question is answered on that game alone: it
first gets either an automaton for its formula, or monitors.
"""

from dataclasses import replace

from arena.game import Game, changed, recast, rounds_of
from arena.signals.rounds import named_as_plain
from arena.signals.transducers import wired
from megcert.formats.signals.cases import watch_for
from megcert.formats.signals.translation import is_tiny, translate
from megcert.models.rounds import game_of
from megcert.strategies.kind import Kind


def translated(game: Game, plain: bool | None = None) -> Game:
    """The game with a deterministic automaton for its formula.

    `plain` chooses the translation; see `translation.py`.
    """
    rounds = rounds_of(game)
    automaton = translate(rounds.formula, rounds.signals, rounds.diagrams, bool(plain))
    whole = recast(game_of(automaton, rounds.costs, rounds.formula), type(game))
    other = None if is_tiny(rounds.formula) else translated
    return changed(whole, origin=game.origin, rounds=replace(rounds_of(whole), retranslate=other))


def is_worth_watching(game: Game, kind: Kind) -> bool:
    """Whether to check this strategy with monitors, in place of translating the formula.

    A tiny formula is always translated: that is cheap, and shows the round in which a violation became certain.
    """
    rounds = rounds_of(game)
    return not rounds.translated and kind.over_signals and not is_tiny(rounds.formula)


def watched(game: Game, kind: Kind) -> Game:
    """The untranslated game with monitors for the strategy's player. It serves only to check this strategy."""
    watch = watch_for(game, wired(game, kind.transducer(game)))
    return changed(game, rounds=replace(rounds_of(game), watch=watch, retranslate=translated))


def translated_for(game: Game, kind: Kind) -> Game:
    if rounds_of(game).translated:
        return kind.own_game(game)
    return translated(game, named_as_plain(kind.named_states()))
