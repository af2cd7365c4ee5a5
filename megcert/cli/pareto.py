"""`megcert pareto`."""

from argparse import Namespace

from megcert.cli import console, flags


def define(parser: flags.Parser) -> None:
    parser.add_argument("game", nargs="?", metavar="GAME", help=flags.GAME)
    parser.add_argument("-o", "--output", metavar="DIR", help="write a controller for each winning point")
    group = parser.add_argument_group("the question")
    group.add_argument("--between", metavar="A,B", help="the two dimensions (default: both, if there are two)")
    group.add_argument(
        "--capacities", action="store_true", help="compare the two caps, in place of the two mean payoffs"
    )
    group.add_argument(
        "--precision", metavar="P", help="the widest gap between winning and losing points (default: enough for a plot)"
    )
    group.add_argument(
        "--mean-payoff", action=flags.Amounts, metavar="3/5,0", help="thresholds on the other dimensions (default: 0)"
    )
    group.add_argument("--cap", action=flags.Amounts, metavar="battery=C", help="the caps of the other dimensions")
    group.add_argument("--credit", action=flags.Amounts, metavar="battery=3", help="their levels at the start")
    flags.evidence(parser)
    flags.reading(parser, formulas=True)
    flags.running(parser, report=True)


def run(arguments: Namespace) -> int:
    from megcert.cli.answering import answered, warn_if_uncompiled
    from megcert.questions.pareto import pareto

    warn_if_uncompiled()
    return console.ANSWERED if answered(pareto, arguments).certified else console.UNKNOWN
