"""`megcert value`."""

from argparse import Namespace

from megcert.cli import console, flags


def define(parser: flags.Parser) -> None:
    parser.add_argument("game", nargs="?", metavar="GAME", help=flags.GAME)
    parser.add_argument("-o", "--output", metavar="FILE", help="write the controller that wins at the lower bound")
    parser.add_argument("--rules", action="store_true", help="give that controller as a table of rules")
    group = flags.question(parser, "--cap", "--credit", "--sensor-error")
    group.add_argument(
        "--dimension", metavar="NAME", help="the dimension to maximise (default: the first without a cap or a credit)"
    )
    group.add_argument(
        "--mean-payoff", action=flags.Amounts, metavar="3/5,0", help="thresholds on the other dimensions (default: 0)"
    )
    group.add_argument("--precision", metavar="P", help="the widest gap between the bounds (default: 1/100)")
    group.add_argument(
        "--controller",
        metavar="FILE",
        help="find the worst mean payoff of this controller, in any form that `check` takes",
    )
    flags.evidence(parser)
    flags.reading(parser, formulas=True)
    flags.code(parser)
    flags.running(parser, report=True)


def run(arguments: Namespace) -> int:
    from megcert.cli.answering import answered, warn_if_uncompiled
    from megcert.questions.value import value

    warn_if_uncompiled()
    result = answered(value, arguments)
    if not result.certified:
        return console.UNKNOWN
    return console.REJECTED if arguments.controller and not result else console.ANSWERED
