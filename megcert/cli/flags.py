"""The flags that commands share. Nothing heavy is imported here, so that help is instant."""

import argparse
import math
import re
from typing import Any, NoReturn

Group = argparse._ArgumentGroup
GAME = "a game or a model in any format, such as model.prism or model.py; - is standard input"
STRATEGY = (
    "a .csv table of rules, a .c or .py file with --function, a .json strategy, a .sol file, an HOA Mealy machine "
    "or an AIGER circuit"
)


_CONDITIONS = {
    "--reach": "every play must reach a state that meets this condition, and ends there",
    "--avoid": "no play may reach a state that meets this condition",
    "--visit": "every play must meet this condition again and again",
    "--also-from": "the claim must also hold from each state that meets this condition; '\"init\"' is the init block",
}


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        self._negative_number_matcher = re.compile(r"-[0-9.]")  # so that -1/2,0 is a value and not a flag

    def short_usage(self) -> str:
        """The usage line with only the positional arguments, which dozens of flags would otherwise bury."""
        shapes: dict[object, str] = {"?": "[{}]", "*": "[{} ...]"}
        positional = [action for action in self._actions if not action.option_strings]
        return " ".join(["%(prog)s [options]", *(shapes.get(x.nargs, "{}").format(x.metavar) for x in positional)])

    def print_help(self, file: Any = None) -> None:
        """Prints the help. Unlike argparse's own method, it lets an error in writing be seen."""
        print(self.format_help(), end="", file=file)

    def error(self, message: str) -> NoReturn:
        text = "".join(c if c.isprintable() else repr(c)[1:-1] for c in message)
        self.exit(2, f"error: {text}; see `{self.prog} --help`\n")


class Amounts(argparse.Action):
    """A flag that is repeated with names adds to the earlier ones, as in --cap battery=2000 --cap diesel=10."""

    def __call__(self, _: Any, namespace: argparse.Namespace, text: Any, flag: str | None = None) -> None:
        earlier = getattr(namespace, self.dest)
        setattr(namespace, self.dest, f"{earlier},{text}" if earlier and "=" in earlier + text else text)


def count(text: str, least: int = 1) -> int:
    if not re.fullmatch("[0-9]{1,18}", text) or int(text) < least:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} up")
    return int(text)


def seconds(text: str) -> float:
    if (
        not re.fullmatch(r"[0-9]*\.?[0-9]*(e-?[0-9]+)?", text)
        or not re.match(r"\.?[0-9]", text)
        or not 0 < float(text) < math.inf
    ):
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of seconds")
    return float(text)


def reading(parser: Parser, formulas: bool = False) -> None:
    group = parser.add_argument_group("reading the game")
    group.add_argument("--initial", metavar="STATE", help="start at this state")
    group.add_argument("--const", action="append", metavar="N=10,K=2", help="values for a PRISM model's constants")
    group.add_argument("--costs", action="store_true", help="count a PRISM model's rewards as costs, by negating them")
    group.add_argument(
        "--chance",
        choices=["fair", "opponent"],
        help="who picks an action's outcome: a fair coin, or the opponent (default, unless the file says fair)",
    )
    for flag, words in _CONDITIONS.items():
        group.add_argument(flag, action="append", metavar="CONDITION", help=f"for a PRISM model: {words}")
    group.add_argument("--weights", metavar="FILE", help="a TOML file with the weights of a game over signals")
    group.add_argument("--part", metavar="FILE", help="an Acacia+ partition (default: the .part beside the game)")
    group.add_argument(
        "--dialect", choices=["megcert", "ggg", "ggg-mse", "ggg-msca"], help="the conventions of a DOT file"
    )
    parser.set_defaults(ltl=None, ins=None, outs=None)
    if formulas:
        group.add_argument("--ltl", metavar="FORMULA", help="an LTL formula in place of a game file")
        group.add_argument("--ins", metavar="A,B", help="the inputs of the --ltl formula")
        group.add_argument("--outs", metavar="C,D", help="the outputs of the --ltl formula")
    group.add_argument(
        "--first",
        choices=["environment", "controller"],
        help="who opens each round of a specification (default: the environment; for Acacia+, the controller)",
    )


def code(parser: Parser) -> Group:
    group = parser.add_argument_group("a strategy in C or Python")
    group.add_argument("--function", metavar="NAME", help="the function that is the controller")
    group.add_argument("--int-bits", type=int, choices=[16, 32], help="the width of `int` in C (default: 32)")
    return group


def prefix(parser: Parser) -> None:
    parser.add_argument("--prefix", metavar="WORD", help="begin the names in a written .c file with this word")


def question(parser: Parser, *flags: str) -> Group:
    helps = {
        "--credit": (
            "3,0",
            "the stores' levels at the start, in order or by name (battery=3); each may be `any` or a range (5..10)",
        ),
        "--sensor-error": ("E", "how far a reading may be from the level: battery=200, or battery=2%% of the cap"),
        "--mean-payoff": (
            "3/5,0",
            "the least long-run average of each dimension, in order or by name; a cost is negative (diesel=-96)",
        ),
        "--cap": (
            "2000,10",
            "the stores' capacities: one for all, one for each in order, or some by name (battery=2000)",
        ),
    }
    group = parser.add_argument_group("the question")
    parser.set_defaults(credit=None, mean_payoff=None, cap=None, semantics=None, sensor_error=None)
    for flag in flags or helps:
        group.add_argument(flag, action=Amounts, metavar=helps[flag][0], help=helps[flag][1])
    return group


def running(parser: Parser, json: bool = True, report: bool = False) -> Group:
    group = parser.add_argument_group("output and limits")
    parser.set_defaults(json=False, verbose=False, report=None)
    if json:
        group.add_argument("--json", action="store_true", help="print JSON in place of text")
        group.add_argument(
            "-v", "--verbose", action="store_true", help="also list what was proved, and print tables in full"
        )
    if report:
        group.add_argument("--report", metavar="FILE.html", help="also write the result as a self-contained web page")
    group.add_argument("--timeout", type=seconds, metavar="S", help="give up after so many seconds")
    group.add_argument(
        "--memory-limit", metavar="4G", help="give up at this much memory (default: 3/4 of the machine's)"
    )
    return group


def evidence(parser: Parser) -> Group:
    group = parser.add_argument_group("evidence")
    group.add_argument(
        "--certificate", metavar="FILE", help="write the whole proof, for `megcert verify`; .gz compresses"
    )
    group.add_argument("--smt2", metavar="FILE", help="write the proof as a script for any SMT solver")
    return group


def workers(group: Group) -> None:
    group.add_argument("--jobs", type=count, metavar="N", help="how many games to run at a time (default: 1)")
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")


def semantics(group: Group) -> None:
    help_text = "how a randomized controller must win (default: almost-sure)"
    group.add_argument("--semantics", choices=["sure", "almost-sure", "expectation"], help=help_text)
