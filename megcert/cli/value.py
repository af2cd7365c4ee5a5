"""`megcert value`."""

from argparse import Namespace

from megcert.cli import console, flags


def define(parser: flags.Parser) -> None:
    parser.add_argument("game", nargs="?", metavar="GAME", help=flags.GAME)
    parser.add_argument("-o", "--output", metavar="FILE", help="write the controller that wins at the lower bound")
    group = parser.add_argument_group("with several dimensions")
    group.add_argument("--dimension", metavar="NAME", help="the dimension to maximise (default: the first)")
    group.add_argument(
        "--mean-payoff", action=flags.Amounts, metavar="3/5,0", help="thresholds on the other dimensions (default: 0)"
    )
    group.add_argument("--precision", metavar="P", help="the widest gap between the bounds (default: 1/100)")
    flags.evidence(parser)
    flags.reading(parser, formulas=True)
    flags.running(parser, report=True)


def run(arguments: Namespace) -> int:
    from megcert.cli.answering import answered, warn_if_uncompiled
    from megcert.questions.value import value

    warn_if_uncompiled()
    return console.ANSWERED if answered(value, arguments).certified else console.UNKNOWN
