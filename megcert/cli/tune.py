"""`megcert tune`."""

from argparse import Namespace

from megcert.cli import console, flags


def define(parser: flags.Parser) -> None:
    parser.add_argument("game", metavar="GAME", help=flags.GAME)
    parser.add_argument(
        "rules", metavar="RULES", help="a table with holes: ? in place of a number, or ?name to use one number twice"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write the table with its holes filled")
    flags.question(parser)
    flags.evidence(parser)
    flags.reading(parser)
    flags.running(parser, report=True)


def run(arguments: Namespace) -> int:
    from megcert.cli.answering import answered
    from megcert.questions.tune import tune

    result = answered(tune, arguments)
    return console.ANSWERED if result.least or result.verdict == "lose" else console.UNKNOWN
