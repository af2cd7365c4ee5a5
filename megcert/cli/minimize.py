"""`megcert minimize`."""

from argparse import Namespace

from megcert.cli import console, flags


def define(parser: flags.Parser) -> None:
    parser.add_argument("game", metavar="GAME", help=flags.GAME)
    parser.add_argument("strategy", metavar="STRATEGY", help=flags.STRATEGY)
    parser.add_argument("-o", "--output", metavar="FILE", help="write the smaller controller, as `solve -o` does")
    flags.question(parser)
    flags.reading(parser)
    flags.code(parser)
    flags.running(parser)


def run(arguments: Namespace) -> int:
    from megcert.cli.answering import answered, present
    from megcert.questions.minimize import Rejected, minimize

    try:
        return console.ANSWERED if answered(minimize, arguments).certified else console.UNKNOWN
    except Rejected as rejected:
        present(arguments, rejected.check)
        return console.REJECTED
