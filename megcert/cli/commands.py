"""Every command. Each has a file of its name with `define`, for its flags, and `run`.

Those files import the rest of megcert inside `run`, so that help is instant.
"""

import importlib
from argparse import Namespace
from collections.abc import Sequence

from megcert.cli.flags import Parser
from megcert.installation import VERSION

COMMANDS = {
    "solve": "find who wins, with a certified strategy",
    "check": "prove a strategy, or show a play that it loses",
    "credits": "list the minimal winning credits",
    "size": "find the least cap of a store",
    "tune": "fill the holes in a table of rules with the least values that win",
    "value": "find the best mean payoff",
    "pareto": "trace the trade-off between two mean payoffs, or two caps",
    "shield": "find exactly the safe actions, or repair a controller with them",
    "verify": "check a certificate, with a checker that stands alone",
    "info": "say how a file was read, without solving it",
    "minimize": "shrink a controller, keeping its credit",
    "tree": "give a controller as a self-covering tree",
    "play": "run a strategy against you, at random, or along a saved play",
    "draw": "draw a game, a machine, their product or a tree",
    "convert": "translate a game or a strategy to another format",
    "fuzz": "test megcert, or your solver, on generated games",
    "generate": "write a game of a known family",
    "schema": "print the JSON Schema of one of our formats",
}
_EXITS = (
    "Exit status: 0 answered or accepted, 1 a fault of megcert, 2 bad input, 3 rejected or not as expected, 4 unknown."
)


def parse(words: Sequence[str]) -> Namespace:
    description = "Synthesize and certify controllers for energy and mean-payoff parity games."
    parser = Parser(prog="megcert", description=description, epilog=_EXITS)
    parser.add_argument("--version", action="version", version=f"megcert {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", dest="name", required=True)
    for name, summary in COMMANDS.items():
        own = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", epilog=_EXITS)
        if list(words[:1]) == [name]:  # parsed on its own, so that files and flags may come in any order
            command = importlib.import_module(f"megcert.cli.{name}")
            command.define(own)
            return own.parse_intermixed_args(words[1:], Namespace(name=name, run=command.run))
    return parser.parse_args(words or ["--help"])
