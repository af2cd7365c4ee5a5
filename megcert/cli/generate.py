"""`megcert generate`."""

from __future__ import annotations

from argparse import Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from arena.errors import InputError
from megcert.cli import console, flags

if TYPE_CHECKING:
    from arena.game import Game


@dataclass(frozen=True)
class _Family:
    arguments: str
    story: str
    maker: str  # the function that builds the game, under megcert.fuzzing
    least: tuple[int | None, ...]  # the least value of each argument
    size: Callable[..., tuple[int, int]]  # roughly how many edges and dimensions it has
    most_dimensions: int | None = None


_FAMILIES = {
    "memory": _Family(
        "K",
        "the paper's family, in which the controller needs 2^K memory states",
        "families:memory",
        (1,),
        lambda k: (8 * k, 2 * k),
    ),
    "random": _Family(
        "STATES DIMENSIONS LOW HIGH DEGREE PRIORITIES SEED",
        "DEGREE edges a state, with weights from LOW to HIGH",
        "families:rand",
        (1, 0, None, None, 1, 1, None),
        lambda n, k, *rest: (n * min(n, rest[2]), k),
    ),
    "duel": _Family(
        "STATES DIMENSIONS BONUS SEED [PRIORITIES]",
        "alternating turns; weights within ±10, plus BONUS on the controller's edges",
        "families:duel",
        (8, 0, None, None, 1),
        lambda n, k, *_: (3 * n, k),
    ),
    "arbiter": _Family(
        "CLIENTS", "one client asks and one is served each round", "families:arbiter", (1,), lambda n: (4 * n, n)
    ),
    "rover": _Family(
        "SIDE DIMENSIONS SEED [GAIN]",
        "a windy grid whose depots refill GAIN (default: 4 times DIMENSIONS)",
        "families:rover",
        (2, 1, None, 0),
        lambda side, k, *_: (5 * side * side, k),
    ),
    "microgrid": _Family(
        "DIMENSIONS SEED",
        "a day of sun and load, with up to three stores: a battery, a water tank and diesel",
        "engineering:microgrid",
        (1, None),
        lambda k, _: (60, k),
        most_dimensions=3,
    ),
    "satellite": _Family(
        "SLOTS DIMENSIONS SEED",
        "an orbit on which it must keep taking pictures, with up to four stores",
        "engineering:satellite",
        (1, 1, None),
        lambda slots, k, _: (16 * slots, k),
        most_dimensions=4,
    ),
    "taxi": _Family(
        "SIDE SEED",
        "a grid of streets with traffic, chargers and a depot",
        "engineering:taxi",
        (2, None),
        lambda side, _: (12 * side * side, 1),
    ),
    "drone": _Family(
        "SIDE SEED",
        "two sites to visit in turn, against gusts, around a no-fly zone",
        "engineering:drone",
        (4, None),
        lambda side, _: (28 * side * side, 2),
    ),
    "fine": _Family(
        "STATES DIMENSIONS BONUS SEED [PRIORITIES]",
        "alternating turns; weights within ±1000, plus BONUS on the controller's edges",
        "engineering:fine",
        (8, 0, None, None, 1),
        lambda n, k, *_: (3 * n, k),
    ),
}
_CNF = "  cnf DIMACS-FILE\n      the controller loses exactly when the formula is satisfiable"


def define(parser: flags.Parser) -> None:
    parser.formatter_class = RawDescriptionHelpFormatter
    entries = [f"  {name} {family.arguments}\n      {family.story}" for name, family in _FAMILIES.items()]
    parser.epilog = "\n".join(["families:", *entries, _CNF])
    parser.add_argument("family", choices=[*_FAMILIES, "cnf"], metavar="FAMILY", help="one of the families below")
    parser.add_argument("numbers", nargs="*", metavar="ARGUMENT", help="the family's arguments, as listed below")
    parser.add_argument(
        "-o", "--output", default="-", metavar="FILE", help="write the game: .json, .dot or .pg (default: print JSON)"
    )


def run(arguments: Namespace) -> int:
    from megcert.formats.dimacs import read_clauses
    from megcert.formats.output import check_outputs
    from megcert.formats.source import File
    from megcert.fuzzing.families import cnf
    from megcert.questions.files import save

    name, words = arguments.family, arguments.numbers
    names = "DIMACS-FILE" if name == "cnf" else _FAMILIES[name].arguments
    usage = f"write `megcert generate {name} {names}`"
    if not len(names.split()) - names.count("[") <= len(words) <= len(names.split()):
        raise InputError(f"the family {name} takes other arguments", usage)
    check_outputs([arguments.output], words if name == "cnf" else [])
    save(cnf(read_clauses(File.at(words[0]))) if name == "cnf" else _member(name, words, usage), arguments.output)
    return console.ANSWERED


def _member(name: str, words: list[str], usage: str) -> Game:
    from arena import limits
    from arena.integers import integer
    from megcert.formats.table import function

    family, numbers = _FAMILIES[name], list(map(integer, words))
    for argument, number, least in zip(family.arguments.split(), numbers, family.least, strict=False):
        if least is not None and number < least:
            raise InputError(f"{argument.strip('[]')} is {number}", f"give {least} or more")
    if name == "random" and numbers[2] > numbers[3]:
        raise InputError("LOW is above HIGH", usage)
    edges, dimensions = family.size(*numbers)
    if family.most_dimensions is not None and dimensions > family.most_dimensions:
        raise InputError(f"DIMENSIONS is {dimensions}", f"give {family.most_dimensions} or fewer")
    if edges > limits.EDGES or dimensions > limits.DIMENSIONS or edges * dimensions > limits.WEIGHTS:
        cause = f"the game would have {edges:,} edges in {dimensions:,} dimensions, which is past the limits"
        raise InputError(cause, "ask for less")
    game: Game = function(f"fuzzing.{family.maker}")(*numbers)
    return game
