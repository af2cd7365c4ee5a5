"""`megcert check`."""

from argparse import Namespace

from arena.errors import InputError
from megcert.cli import console, flags


def define(parser: flags.Parser) -> None:
    parser.usage = "%(prog)s [options] GAME STRATEGY\n       %(prog)s [options] --ltl FORMULA STRATEGY"
    parser.add_argument(
        "files", nargs="+", metavar="GAME STRATEGY", help=f"GAME is {flags.GAME}. STRATEGY is {flags.STRATEGY}."
    )
    flags.semantics(flags.question(parser))
    group = flags.evidence(parser)
    group.add_argument(
        "--counterexamples",
        type=flags.count,
        default=1,
        metavar="N",
        help="show up to N counterexamples that differ in cause",
    )
    group.add_argument(
        "--margins", action="store_true", help="prove how low each store can fall, with a play that gets there"
    )
    group.add_argument("--play", metavar="FILE", help="save the counterexample: .json, .csv or .vcd")
    group.add_argument("--opponent", metavar="FILE", help="write a memoryless opponent that beats the controller")
    flags.reading(parser, formulas=True)
    flags.code(parser)
    flags.running(parser, report=True)


def run(arguments: Namespace) -> int:
    from megcert.cli.answering import answered
    from megcert.questions.check import check

    if len(arguments.files) != (1 if arguments.ltl else 2):
        raise InputError("check takes a game and a strategy", "give two files, or one with --ltl")
    game, strategy = [None, *arguments.files][-2:]
    result = answered(check, arguments, game=game, strategy=strategy)
    if result.accepted and arguments.margins and result.lowest is None:
        return console.UNKNOWN
    return {True: console.ANSWERED, False: console.REJECTED, None: console.UNKNOWN}[result.accepted]
