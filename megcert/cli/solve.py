"""`megcert solve`."""

import os
from argparse import Namespace

from arena.errors import InputError
from megcert.cli import console, flags


def define(parser: flags.Parser) -> None:
    parser.add_argument("games", nargs="*", metavar="GAME", help=f"{flags.GAME}; several, or a folder, make a batch")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write the winner's strategy: .json, .csv (rules), .c, .py, .hoa, .aag, .aig or .sol",
    )
    parser.add_argument(
        "--function", metavar="NAME", help="write the .c or .py file of -o as one plain function of this name"
    )
    flags.prefix(parser)
    group = flags.question(parser)
    group.add_argument("--all-states", action="store_true", help="give the winner of every state")
    group.add_argument("--expect", choices=["win", "lose"], help="exit 3 on the other verdict")
    group = parser.add_argument_group("the kind of controller")
    group.add_argument(
        "--counters",
        action="store_true",
        help="also allow a controller that steers by counters; quickest with large weights, but its credit is loose",
    )
    group.add_argument(
        "--max-memory",
        type=flags.count,
        metavar="N",
        help="decide whether N memory states suffice, besides the game's state (over signals: between rounds)",
    )
    group.add_argument("--least-memory", action="store_true", help="find the fewest memory states that suffice")
    group.add_argument(
        "--randomized", action="store_true", help="toss coins in place of remembering; needs --mean-payoff"
    )
    flags.semantics(group)
    group.add_argument(
        "--epsilon",
        metavar="E",
        help="how far a randomized controller may fall short of the threshold against an opponent (default: 1/100)",
    )
    flags.evidence(parser)
    flags.reading(parser, formulas=True)
    flags.running(parser, report=True)
    group = parser.add_argument_group("batches")
    flags.workers(group)
    group.add_argument(
        "--results", metavar="FILE", help="log each answer here, and skip the games that the log has answered"
    )


def run(arguments: Namespace) -> int:
    from megcert.cli.answering import answered, warn_if_uncompiled
    from megcert.questions.solve import solve

    warn_if_uncompiled()
    games = arguments.games
    if len(games) > 1 or any(map(os.path.isdir, games)) or arguments.jobs or arguments.scheduler or arguments.results:
        return _batch(arguments)
    return console.status_of(answered(solve, arguments, game=games[0] if games else None).verdict, arguments.expect)


def _batch(arguments: Namespace) -> int:
    from megcert.cli.batch import solve_all

    if arguments.ltl:
        raise InputError("--ltl is for one game", "give no file, and put commas between signals")
    if arguments.output or arguments.report or arguments.function or arguments.prefix:
        raise InputError("-o and --report are for one game, and this is a batch", "solve that game alone")
    if arguments.certificate or arguments.smt2:
        raise InputError("--certificate and --smt2 are for one game, and this is a batch", "solve that game alone")
    return solve_all(arguments)
