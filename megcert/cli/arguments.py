"""Every command and flag. Nothing heavy is imported here, so that help is instant."""

import argparse
import math
import re
from collections.abc import Sequence
from functools import partial
from typing import Any, NoReturn

from megcert.installation import VERSION

_EXITS = (
    "Exit status: 0 answered or accepted, 1 a fault of megcert, 2 bad input, 3 rejected or not as expected, 4 unknown."
)
_GAME = "a game in any format, or - for standard input"
_STRATEGY = "a strategy: our JSON, a tree, a .sol file, an HOA Mealy machine or an AIGER circuit"
FAMILIES = {
    "memory": "K",
    "random": "STATES DIMENSIONS LOW HIGH DEGREE PRIORITIES SEED",
    "duel": "STATES DIMENSIONS BONUS SEED [PRIORITIES]",
    "arbiter": "CLIENTS",
    "rover": "SIDE DIMENSIONS SEED [GAIN]",
    "cnf": "DIMACS-FILE",
}
_STORIES = {
    "memory": "the paper's family, in which the controller needs 2^K memory states",
    "random": "DEGREE edges a state, with weights from LOW to HIGH",
    "duel": "alternating turns; weights within ±10, plus BONUS on the controller's edges",
    "arbiter": "one client asks and one is served each round",
    "rover": "a windy grid whose depots refill GAIN (default: 4 times DIMENSIONS)",
    "cnf": "the controller loses exactly when the formula is satisfiable",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        self._negative_number_matcher = re.compile(r"-[0-9.]")  # so that -1/2,0 is a value and not a flag

    def error(self, message: str) -> NoReturn:
        text = "".join(c if c.isprintable() else repr(c)[1:-1] for c in message)
        self.exit(2, f"error: {text}; see `{self.prog} --help`\n")


def _count(text: str, least: int = 1) -> int:
    if not re.fullmatch("[0-9]{1,18}", text) or int(text) < least:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} up")
    return int(text)


def _seconds(text: str) -> float:
    if (
        not re.fullmatch(r"[0-9]*\.?[0-9]*(e-?[0-9]+)?", text)
        or not re.match(r"\.?[0-9]", text)
        or not 0 < float(text) < math.inf
    ):
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of seconds")
    return float(text)


def _size(text: str) -> int:
    if not (match := re.fullmatch(r"(?i)([0-9]+\.?[0-9]*)\s*([MG])(i?B)?", text)) or not float(match[1]):
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 500M or 4G")
    return math.ceil(float(match[1]) * (1 << (20 if match[2] in "Mm" else 30)))


def _reading(parser: _Parser, formulas: bool = False) -> None:
    group = parser.add_argument_group("reading the game")
    group.add_argument("--initial", metavar="STATE", help="start at this state")
    group.add_argument("--weights", metavar="FILE", help="TOML dimensions for a game over signals")
    group.add_argument("--part", metavar="FILE", help="an Acacia+ partition (default: the .part beside the game)")
    group.add_argument(
        "--dialect", choices=["megcert", "ggg", "ggg-mse", "ggg-msca"], help="the conventions of a DOT file"
    )
    parser.set_defaults(ltl=None)
    if formulas:
        group.add_argument("--ltl", metavar="FORMULA", help="an LTL formula in place of a game file")
        group.add_argument("--ins", metavar="A,B", help="its inputs")
        group.add_argument("--outs", metavar="C,D", help="its outputs")
        group.add_argument(
            "--first", choices=["environment", "controller"], help="who opens each round (default: environment)"
        )


def _question(parser: _Parser, *flags: str) -> argparse._ArgumentGroup:
    helps = {
        "--credit": ("3,0", "the initial energy; a component may be `any`"),
        "--mean-payoff": ("3/5,0", "thresholds on the mean payoff, as fractions or decimals"),
        "--cap": ("C", "energy above this is thrown away; one value, or one a dimension"),
    }
    group = parser.add_argument_group("the question")
    parser.set_defaults(credit=None, mean_payoff=None, cap=None, semantics=None)
    for flag in flags or helps:
        group.add_argument(flag, metavar=helps[flag][0], help=helps[flag][1])
    return group


def _running(parser: _Parser, json: bool = True, report: bool = False) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("output and limits")
    parser.set_defaults(json=False, report=None)
    if json:
        group.add_argument("--json", action="store_true", help="print JSON in place of text")
    if report:
        group.add_argument("--report", metavar="FILE.html", help="also write a self-contained page")
    group.add_argument("--timeout", type=_seconds, metavar="S", help="give up after so many seconds")
    group.add_argument(
        "--memory-limit", type=_size, metavar="4G", help="give up at this much memory (default: 3/4 of the machine's)"
    )
    return group


def _workers(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--jobs", type=_count, metavar="N", help="games at a time (default: 1)")
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")


def _semantics(group: argparse._ArgumentGroup) -> None:
    help_text = "how a randomized controller must win (default: almost-sure)"
    group.add_argument("--semantics", choices=["sure", "almost-sure", "expectation"], help=help_text)


def _solve(parser: _Parser) -> None:
    parser.add_argument("games", nargs="*", metavar="GAME", help=f"{_GAME}; several, or a folder, make a batch")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="write the winner's strategy: .json, .hoa, .aag, .aig or .sol"
    )
    group = _question(parser)
    group.add_argument("--all-states", action="store_true", help="give the winner of every state")
    group.add_argument("--expect", choices=["win", "lose"], help="exit 3 on the other verdict")
    group = parser.add_argument_group("the kind of controller")
    group.add_argument(
        "--max-memory",
        type=_count,
        metavar="N",
        help="decide whether N memory states suffice, besides the game's state",
    )
    group.add_argument("--least-memory", action="store_true", help="find the fewest memory states that do")
    group.add_argument(
        "--randomized", action="store_true", help="toss coins in place of remembering; needs --mean-payoff"
    )
    _semantics(group)
    group.add_argument("--epsilon", metavar="E", help="how far it may fall short against an opponent (default: 1/100)")
    _reading(parser, formulas=True)
    _running(parser, report=True)
    group = parser.add_argument_group("batches")
    _workers(group)
    group.add_argument(
        "--results", metavar="FILE", help="log each answer here, and skip the games that it has answered"
    )


def _check(parser: _Parser) -> None:
    parser.usage = "%(prog)s [options] GAME STRATEGY\n       %(prog)s [options] --ltl FORMULA STRATEGY"
    parser.add_argument("files", nargs="+", metavar="GAME STRATEGY", help=f"{_GAME}, and {_STRATEGY}")
    _semantics(_question(parser))
    group = parser.add_argument_group("evidence")
    group.add_argument(
        "--counterexamples", type=_count, default=1, metavar="N", help="give up to N that differ in cause"
    )
    group.add_argument("--play", metavar="FILE", help="save the counterexample: .json, .csv or .vcd")
    group.add_argument("--opponent", metavar="FILE", help="write a memoryless opponent who beats the controller")
    group.add_argument("--smt2", metavar="FILE", help="write the proof's obligations for another SMT solver")
    _reading(parser, formulas=True)
    _running(parser, report=True)


def _credits(parser: _Parser) -> None:
    parser.add_argument("game", nargs="?", metavar="GAME", help=_GAME)
    parser.add_argument("-o", "--output", metavar="DIR", help="write a controller for each credit")
    group = _question(parser, "--cap", "--mean-payoff")
    group.add_argument(
        "--least-cap", action="store_true", help="find the least uniform cap with which some credit wins"
    )
    group.add_argument("--no-certify", action="store_true", help="with --cap, take the solver's word")
    _reading(parser, formulas=True)
    _running(parser, report=True)


def _value(parser: _Parser) -> None:
    parser.add_argument("game", nargs="?", metavar="GAME", help=_GAME)
    parser.add_argument("-o", "--output", metavar="FILE", help="write the controller that wins at the lower bound")
    group = parser.add_argument_group("with several dimensions")
    group.add_argument("--dimension", metavar="NAME", help="the one to maximise (default: the first)")
    group.add_argument("--mean-payoff", metavar="3/5,0", help="thresholds on the others (default: 0)")
    group.add_argument(
        "--precision", default="1/100", metavar="P", help="the widest gap between the bounds (default: 1/100)"
    )
    _reading(parser, formulas=True)
    _running(parser)


def _tree(parser: _Parser) -> None:
    parser.add_argument("game", metavar="GAME", help=_GAME)
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="save it as .json, or draw it as .svg, .dot, .png or .pdf"
    )
    parser.add_argument("--dag", action="store_true", help="merge nodes with equal or dominated labels")
    _question(parser, "--mean-payoff")
    _reading(parser)
    _running(parser)


def _minimize(parser: _Parser) -> None:
    parser.add_argument("game", metavar="GAME", help=_GAME)
    parser.add_argument("strategy", metavar="STRATEGY", help=_STRATEGY)
    parser.add_argument("-o", "--output", metavar="FILE", help="write the result: .json, .hoa, .aag or .aig")
    _question(parser)
    _reading(parser)
    _running(parser)


def _play(parser: _Parser) -> None:
    parser.add_argument("game", metavar="GAME", help=_GAME)
    parser.add_argument("strategy", metavar="STRATEGY", help=_STRATEGY)
    parser.add_argument("-o", "--output", metavar="FILE", help="save the play: .json, .csv or .vcd")
    group = parser.add_argument_group("the other player (default: you, at the prompt)")
    group.add_argument(
        "--replay", metavar="FILE", help="follows a play saved by `check --play`; exit 3 if it still fails"
    )
    group.add_argument("--random", action="store_true", help="picks at random")
    group.add_argument(
        "--seed", type=int, metavar="N", help="seeds his picks and the strategy's coins; implies --random"
    )
    group.add_argument("--steps", type=_count, metavar="N", help="stop after so many steps (default: 20 at random)")
    _question(parser)
    _reading(parser)
    _running(parser)


def _draw(parser: _Parser) -> None:
    parser.add_argument("game", metavar="GAME", help=_GAME)
    parser.add_argument("strategy", nargs="?", metavar="STRATEGY", help=_STRATEGY)
    parser.add_argument(
        "-o",
        "--output",
        default="-",
        metavar="FILE",
        help=".svg or .dot; with Graphviz, .png or .pdf (default: print DOT)",
    )
    parser.add_argument(
        "--show",
        choices=["game", "machine", "product"],
        help="default: the game with the strategy's edges marked, or a tree",
    )
    _reading(parser)
    _running(parser, json=False)


def _convert(parser: _Parser) -> None:
    parser.add_argument("input", metavar="IN", help="a game or a strategy in any format")
    parser.add_argument(
        "output", metavar="OUT", help=".json, .dot, .pg or .ehoa for a game; .json, .hoa, .aag or .aig for a strategy"
    )
    parser.add_argument("--game", metavar="GAME", help="the game of a strategy that is to become a circuit")
    parser.add_argument("--without-parity", action="store_true", help="turn the priorities into dimensions")
    parser.add_argument(
        "--bonus", type=_count, metavar="N", help="what an even priority then earns (default: found to suffice)"
    )
    _reading(parser)
    _running(parser, json=False)


def _generate(parser: _Parser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    entries = (f"  {name} {numbers}\n      {_STORIES[name]}" for name, numbers in FAMILIES.items())
    parser.epilog = "families:\n" + "\n".join(entries)
    parser.add_argument("family", choices=FAMILIES, metavar="FAMILY", help="one of those below")
    parser.add_argument("numbers", nargs="*", metavar="ARGUMENT", help="as the family takes them")
    parser.add_argument("-o", "--output", default="-", metavar="FILE", help=".json, .dot or .pg (default: print JSON)")


def _schema(parser: _Parser) -> None:
    parser.add_argument("kind", choices=["game", "strategy"], help="which of the two formats")


def _fuzz(parser: _Parser) -> None:
    group = parser.add_argument_group("the campaign")
    group.add_argument("--games", type=_count, metavar="N", help="how many (default: 1000)")
    group.add_argument("--seconds", type=_seconds, metavar="S", help="or for how long")
    group.add_argument(
        "--seed", type=int, default=0, metavar="N", help="the same seed gives the same games (default: 0)"
    )
    group.add_argument("--case", metavar="GAME", help="run this one game only, as a saved finding's command does")
    _workers(group)
    group = parser.add_argument_group("someone else's solver")
    help_text = "it is given {game}, and prints win or lose last, or our JSON, or writes {strategy}"
    group.add_argument("--against", metavar="'COMMAND {game}'", help=help_text)
    group.add_argument(
        "--format", choices=["json", "dot", "pg"], default="json", help="of {game}; pg has no weights (default: json)"
    )
    group.add_argument("--timeout", type=_seconds, default=10.0, metavar="S", help="for each game (default: 10)")
    group = parser.add_argument_group("the games")
    for name, default, least, what in (
        ("states", 8, 1, "states"),
        ("dimensions", 3, 0, "dimensions"),
        ("priorities", 4, 1, "priorities; 1 means no parity"),
    ):
        group.add_argument(
            f"--{name}",
            type=partial(_count, least=least),
            default=default,
            metavar="N",
            help=f"at most so many {what} (default: {default})",
        )
    group.add_argument(
        "--min-dimensions",
        type=partial(_count, least=0),
        default=0,
        metavar="N",
        help="at least so many dimensions (default: 0)",
    )
    group.add_argument(
        "--weights", type=_count, metavar="W", help="within ±W (default: mostly small, sometimes beyond 64 bits)"
    )
    group = parser.add_argument_group("findings")
    group.add_argument("--out", metavar="DIR", help="save them here, and run the saved ones first")
    group.add_argument("--findings", type=_count, default=1, metavar="N", help="stop after so many (default: 1)")
    group.add_argument("--junit", metavar="FILE", help="write JUnit XML for a CI page")
    group.add_argument("--json", action="store_true", help="print JSON in place of text")


_COMMANDS = (
    (_solve, "solve:run", "find who wins, with a certified strategy"),
    (_check, "check:run", "prove a strategy, or show a play that it loses"),
    (_credits, "measure:credits", "list the minimal winning credits"),
    (_value, "measure:value", "find the best mean payoff"),
    (_minimize, "shape:minimize", "shrink a controller, keeping its credit"),
    (_tree, "shape:tree", "give a controller as a self-covering tree"),
    (_play, "play:run", "run a strategy against you, at random, or along a saved play"),
    (_draw, "draw:run", "draw a game, a machine, their product or a tree"),
    (_convert, "convert:run", "translate a game or a strategy to another format"),
    (_fuzz, "fuzz:run", "test megcert, or your solver, on generated games"),
    (_generate, "generate:run", "write a game of a known family"),
    (_schema, "generate:schema", "print the JSON Schema of our games or strategies"),
)


def parse(words: Sequence[str]) -> argparse.Namespace:
    description = "Synthesize and certify controllers for energy and mean-payoff parity games."
    parser = _Parser(prog="megcert", description=description, epilog=_EXITS)
    parser.add_argument("--version", action="version", version=f"megcert {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", dest="name", required=True)
    for define, command, summary in _COMMANDS:
        name = define.__name__.lstrip("_")
        own = commands.add_parser(
            name,
            help=summary,
            description=f"{summary.capitalize()}.".replace("json schema", "JSON Schema"),
            epilog=_EXITS,
        )
        if list(words[:1]) == [name]:  # parsed on its own, so that files and flags may come in any order
            define(own)
            return own.parse_intermixed_args(words[1:], argparse.Namespace(name=name, command=command))
    return parser.parse_args(words or ["--help"])
