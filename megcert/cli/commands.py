"""Every command. Each has a file of its name with `define`, for its flags, and `run`.

Those files import the rest of megcert inside `run`, so that help is instant.
"""

import importlib
from argparse import Namespace
from collections.abc import Sequence

from megcert.cli.flags import Parser
from megcert.installation import VERSION

COMMANDS = {
    "solve": "find a certified controller, or prove that none wins",
    "check": "prove a controller or other strategy, or show a play that it loses",
    "size": "find the least cap of a store, such as a battery",
    "credits": "list the minimal credits: the least levels to start with",
    "tune": "fill the holes (?) in a table of rules with the least values that win",
    "shield": "find exactly the safe actions, or repair a controller with them",
    "value": "find the best mean payoff: a long-run average, such as of fuel",
    "pareto": "trace the trade-off between two mean payoffs, or two caps",
    "verify": "check a certificate, with a checker that stands alone",
    "info": "say how a file was read, without solving it",
    "convert": "translate a game or a strategy to another format, or to C or Python",
    "minimize": "shrink a controller, keeping its credit",
    "tree": "give a controller as a self-covering tree, whose proof is easy to read",
    "play": "run a strategy against you, at random, or along a saved play",
    "draw": "draw a game, a machine, their product or a tree",
    "fuzz": "test megcert, or your solver, on generated games",
    "generate": "write a game of a known family",
    "schema": "print the JSON Schema of one of our formats",
}
_DESCRIPTION = (
    "Find and prove controllers for systems that must never run out of anything, as energy and mean-payoff parity "
    "games. `megcert COMMAND --help` lists a command's flags, and docs/games.md explains the words."
)
_EXITS = (
    "Exit status: 0 answered (win or lose) or accepted, 1 a fault of megcert, 2 bad input, "
    "3 rejected, invalid or not as expected, 4 unknown."
)


def parse(words: Sequence[str]) -> Namespace:
    parser = Parser(prog="megcert", description=_DESCRIPTION, epilog=_EXITS)
    parser.add_argument("--version", action="version", version=f"megcert {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", dest="name", required=True)
    for name, summary in COMMANDS.items():
        own = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", epilog=_EXITS)
        if list(words[:1]) == [name]:  # parsed on its own, so that files and flags may come in any order
            command = importlib.import_module(f"megcert.cli.{name}")
            command.define(own)
            own.usage = own.usage or own.short_usage()
            return own.parse_intermixed_args(words[1:], Namespace(name=name, run=command.run))
    return parser.parse_args(words or ["--help"])
