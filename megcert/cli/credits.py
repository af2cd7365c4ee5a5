"""`megcert credits`."""

from argparse import Namespace

from megcert.cli import console, flags


def define(parser: flags.Parser) -> None:
    parser.add_argument("game", nargs="?", metavar="GAME", help=flags.GAME)
    parser.add_argument("-o", "--output", metavar="DIR", help="write a controller for each credit")
    group = flags.question(parser, "--cap", "--mean-payoff")
    group.add_argument(
        "--least-cap",
        action="store_true",
        help="find the least cap, the same for all stores, with which some credit wins",
    )
    group.add_argument("--dimension", metavar="NAME", help="with --least-cap, size this store alone, as `size` does")
    group.add_argument("--all-states", action="store_true", help="give the credits of every state")
    group.add_argument(
        "--no-certify", dest="certify", action="store_false", help="with --cap, skip the proof and trust the solver"
    )
    flags.evidence(parser)
    flags.reading(parser, formulas=True)
    flags.running(parser, report=True)


def run(arguments: Namespace) -> int:
    from megcert.cli.answering import answered, warn_if_uncompiled
    from megcert.questions.credits import credits
    from megcert.questions.front import is_answered

    warn_if_uncompiled()
    return console.ANSWERED if is_answered(answered(credits, arguments)) else console.UNKNOWN
