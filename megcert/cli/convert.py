"""`megcert convert`."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from arena.errors import InputError, LimitReached
from megcert.cli import console, flags

if TYPE_CHECKING:
    from arena.game import Game
    from megcert.workers.budget import Budget

_OUTPUTS = ".json, .dot, .pg or .ehoa for a game; .json, .csv, .c, .py, .hoa, .aag or .aig for a strategy"


def define(parser: flags.Parser) -> None:
    parser.add_argument("input", metavar="IN", help="a game or a strategy in any format")
    parser.add_argument(
        "output",
        metavar="OUT",
        help=_OUTPUTS,
    )
    parser.add_argument("--game", metavar="GAME", help="the game of a strategy that is to become code or a circuit")
    parser.add_argument("--without-parity", action="store_true", help="turn the priorities into dimensions")
    parser.add_argument(
        "--bonus",
        type=flags.count,
        metavar="N",
        help="with --without-parity, what an even priority earns (default: enough to keep the winner)",
    )
    flags.question(
        parser
    ).description = "used only for generated code, which is certified for it (default: what the strategy's file states)"
    flags.reading(parser)
    flags.code(parser).description = "if OUT is .c or .py, --function also names the plain function to write"
    flags.prefix(parser)
    flags.running(parser, json=False)


def run(arguments: Namespace) -> int:
    from arena.game import Game
    from megcert.cli.answering import mention
    from megcert.formats.code.reserved import CodeNames
    from megcert.formats.detect import read
    from megcert.formats.output import check_outputs, write_encoded
    from megcert.formats.source import File, file_and_member, plain_suffix
    from megcert.formats.table import GAME_WRITERS, STRATEGY_FORMATS
    from megcert.formats.writing import game_text, is_code, strategy_text
    from megcert.models.asking import Given
    from megcert.questions.formula_games import game_for_strategy
    from megcert.questions.session import Session
    from megcert.strategies.strategy import strategy_of
    from megcert.workers.supervision import supervised

    output, strategies = arguments.output, [arguments.input] if arguments.game else []
    session = Session(arguments.game or arguments.input, vars(arguments), strategies, [output])
    names = CodeNames(arguments.function if is_code(output) else None, arguments.prefix).checked(output)
    if arguments.bonus and not arguments.without_parity:
        raise InputError("--bonus is only for turning priorities into dimensions", "add --without-parity")
    games_only = arguments.without_parity or plain_suffix(output) in GAME_WRITERS.keys() - STRATEGY_FORMATS.keys()
    if is_code(output) and not arguments.game:
        raise InputError("code is made from a controller and its game", "pass the game with --game")
    if not is_code(output) and (arguments.credit or arguments.cap or arguments.mean_payoff):
        session.ignore("--credit, --cap and --mean-payoff have no effect, since the output is not code")
    wanted = "strategy" if arguments.game or arguments.function else "game" if games_only else None
    played = session.game(untranslated=True) if arguments.game else None  # first, as the strategy may import it
    with session.budget.enforced():
        thing = read(File.at(file_and_member(arguments.input)[0]), wanted, session.reading)
    session.ignore_code_options(
        () if isinstance(thing, Game) else (*thing.code_options, *["function"] * is_code(output))
    )
    check_outputs([output], thing.origin.files if isinstance(thing, Game) else thing.files)
    if isinstance(thing, Game):
        game = _reduced(thing, arguments.bonus, session.budget) if arguments.without_parity else thing
        write_encoded(output, supervised(session.budget, lambda: game_text(game, output)))
        mention(session.origin_of(thing))
        return console.ANSWERED
    if played:
        with session.budget.enforced():
            played = game_for_strategy(played, thing, session.budget)
    if played and is_code(output):
        from megcert.questions.shipping import posed_for_code

        played = posed_for_code(
            played,
            thing,
            Given(arguments.credit, arguments.cap, arguments.mean_payoff, sensor_error=arguments.sensor_error),
        )
        session.save(played, strategy_of(thing), output, names=names)
    else:
        write_encoded(output, supervised(session.budget, lambda: strategy_text(thing, output, played)))
    if played is None:
        session.ignore_reading("the input is a strategy")
    mention(session.origin_of(played))
    return console.ANSWERED


def _reduced(game: Game, bonus: int | None, budget: Budget) -> Game:
    """The game with dimensions in place of its priorities. Without a bonus, one that keeps the winner is found.

    A game that is lost stays lost under any bonus, so it gets the bonus 1.
    """
    from arena.tree import without_parity
    from certify.core.prepare import prepare
    from megcert.synthesis.trees import sufficient_bonus
    from megcert.synthesis.verdicts import decide
    from megcert.workers.supervision import supervised

    if not game.asked.free_credit:
        raise InputError("the reduction keeps the winner for an arbitrary credit only", "remove the credit and the cap")
    game = prepare(game, game.asked)
    if bonus is None:
        outcome = decide(game, budget)
        if (found := outcome.answer) is None:
            raise LimitReached(f"no bonus is known to suffice: {outcome.reason}; give one with --bonus")
        bonus = supervised(budget, lambda: sufficient_bonus(game, found.machine)) if found.machine.player == 1 else 1
        console.complain(f"note: bonus {bonus} keeps the winner of the initial state")
    return without_parity(game, bonus)
