"""`megcert size`."""

from argparse import Namespace

from megcert.cli import console, flags


def define(parser: flags.Parser) -> None:
    parser.add_argument("game", nargs="?", metavar="GAME", help=flags.GAME)
    parser.add_argument("store", nargs="?", metavar="STORE", help="the store to size; needed only if there are several")
    parser.add_argument("-o", "--output", metavar="DIR", help="write a controller for each credit under the least cap")
    parser.add_argument(
        "--controller", metavar="FILE", help="size the store for this controller, in any form that `check` takes"
    )
    flags.question(parser)
    flags.evidence(parser)
    flags.reading(parser, formulas=True)
    flags.code(parser)
    flags.running(parser, report=True)


def run(arguments: Namespace) -> int:
    from megcert.cli.answering import answered, warn_if_uncompiled
    from megcert.questions.size import size

    warn_if_uncompiled()
    if arguments.ltl and arguments.store is None:
        arguments.game, arguments.store = None, arguments.game
    return console.ANSWERED if answered(size, arguments).certified else console.UNKNOWN
