"""`megcert shield`."""

from argparse import Namespace

from megcert.cli import console, flags


def define(parser: flags.Parser) -> None:
    parser.add_argument("game", metavar="GAME", help=flags.GAME)
    parser.add_argument(
        "controller",
        nargs="?",
        metavar="CONTROLLER",
        help="a table or a function, to be overruled only where it must be",
    )
    parser.add_argument(
        "--prefer", metavar="idle,pump", help="give the table that takes the first of these actions that is allowed"
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write the table if one is asked for (.csv, .json, .c or .py), and else the shield (.json, .c or .py)",
    )
    flags.question(parser)
    flags.evidence(parser)
    flags.reading(parser)
    flags.code(parser).description = "where FILE is code, --function also writes the table as one plain function"
    flags.prefix(parser)
    flags.running(parser, report=True)


def run(arguments: Namespace) -> int:
    from megcert.cli.answering import answered, warn_if_uncompiled
    from megcert.questions.shield import shield

    warn_if_uncompiled()
    return console.ANSWERED if answered(shield, arguments).certified else console.UNKNOWN
