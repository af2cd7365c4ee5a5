"""`megcert shield`."""

from argparse import Namespace

from megcert.cli import console, flags


def define(parser: flags.Parser) -> None:
    parser.add_argument("game", metavar="GAME", help=flags.GAME)
    parser.add_argument(
        "controller",
        nargs="?",
        metavar="CONTROLLER",
        help="a table of rules or a function to repair; it is overruled only where it must be",
    )
    parser.add_argument(
        "--prefer", metavar="idle,pump", help="give a table of rules that takes the first safe one of these actions"
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write the shield (.json, .c or .py); with CONTROLLER or --prefer, write the table of rules (also .csv)",
    )
    flags.question(parser)
    flags.evidence(parser)
    flags.reading(parser)
    flags.code(parser).description = "with -o FILE.c or FILE.py, --function also names the function to write"
    flags.prefix(parser)
    flags.running(parser, report=True)


def run(arguments: Namespace) -> int:
    from megcert.cli.answering import answered, warn_if_uncompiled
    from megcert.questions.shield import shield

    warn_if_uncompiled()
    return console.ANSWERED if answered(shield, arguments).certified else console.UNKNOWN
