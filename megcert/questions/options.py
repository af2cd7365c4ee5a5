"""The keywords that questions share. They are declared and explained here once, and shown in each one's `help()`."""

import functools
import inspect
import os
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypedDict, TypeVar, cast

PathLike = str | os.PathLike[str]
Asking = TypeVar("Asking", bound=Callable[..., Any])


class ReadingOptions(TypedDict, total=False):
    initial: str | None
    const: Mapping[str, object] | str | None
    costs: bool
    chance: str | None
    reach: str | Sequence[str] | None
    avoid: str | Sequence[str] | None
    visit: str | Sequence[str] | None
    also_from: str | Sequence[str] | None
    weights: PathLike | None
    part: PathLike | None
    dialect: str | None
    first: str | None


class RunningOptions(ReadingOptions, total=False):
    timeout: float | None
    memory_limit: int | str | None
    verbose: bool


class CodeOptions(TypedDict, total=False):
    function: str | None
    int_bits: int | None


class FormulaOptions(RunningOptions, total=False):
    ltl: str | None
    ins: str | Sequence[str] | None
    outs: str | Sequence[str] | None


class Options(FormulaOptions, total=False):
    certificate: PathLike | None
    smt2: PathLike | None
    report: PathLike | None


class CheckOptions(Options, CodeOptions, total=False):
    pass


class VerifyOptions(FormulaOptions, CodeOptions, total=False):
    pass


class MinimizeOptions(RunningOptions, CodeOptions, total=False):
    pass


class TuneOptions(RunningOptions, total=False):
    certificate: PathLike | None
    smt2: PathLike | None
    report: PathLike | None


_EXPLAINED = {
    "game": "a `Game`, or the path of a game or a model in any format",
    "credit": 'the levels at the start: one for each dimension, or some by name, as in {"battery": 500}. None is any, '
    "and `Between(low, high)` is a level that the opponent picks.",
    "cap": "the size of each store, above which energy is thrown away: one for all, one each, or some by name",
    "mean_payoff": "the least long-run average of each dimension, or of some by name; a cost is negative",
    "initial": "the name of the state at which play starts",
    "const": 'values for the constants of a PRISM model, as in {"N": 10}',
    "costs": "count every reward of a PRISM model as a cost, by negating it",
    "chance": 'who picks among the outcomes of an action: a "fair" coin, or the "opponent", which is the default '
    "unless the file says otherwise",
    "reach": "conditions on a PRISM model, of which every play must come to meet one; it ends there",
    "avoid": "conditions on a PRISM model that no play may meet",
    "visit": "conditions on a PRISM model that every play must meet again and again",
    "also_from": "conditions on a PRISM model; the claim must also hold from each state that meets one",
    "sensor_error": 'how far a reading may be from the level, as in {"battery": 200}, or {"battery": "2%"} of the cap',
    "weights": "a TOML file with the dimensions of a game over signals",
    "part": "an Acacia+ partition; by default, the .part file beside the game",
    "dialect": 'the conventions of a DOT file: "megcert", "ggg", "ggg-mse" or "ggg-msca"',
    "first": 'who opens each round of a specification: "environment" or "controller"',
    "function": "the name of the controller, where the strategy is a .c or .py file",
    "int_bits": "the width of `int` in a .c file: 32, the default, or 16",
    "timeout": "seconds, after which the answer is unknown",
    "memory_limit": 'bytes, or a size such as "4G", beyond which the answer is unknown; by default 3/4 of all memory',
    "verbose": "make the result's text name what was proved, and cut no table",
    "ltl": "an LTL formula, in place of a game",
    "ins": "the formula's inputs; by default, all signals that are not outputs",
    "outs": "the formula's outputs; by default, all signals that are not inputs",
    "certificate": "a file to write the whole proof to, for `verify`; a name that ends in .gz compresses it",
    "smt2": "a file to write the proof to, as a script for any SMT solver",
    "report": "a file to write a self-contained HTML page to",
}


def taking(options: Any) -> Callable[[Asking], Asking]:
    """A decorator for a question that takes these shared keywords as `**options`. Its signature and help then list
    them.

    The question's own docstring explains, under "Parameters:", the parameters that are not shared.
    """

    def decorated(function: Asking) -> Asking:
        signature = inspect.signature(function)
        own = [each.replace(annotation=each.empty) for each in signature.parameters.values()][:-1]
        defaults = {name: False if kind is bool else None for name, kind in options.__annotations__.items()}
        shared = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=x) for name, x in defaults.items()]
        whole = inspect.Signature([*own, *shared])

        @functools.wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            if unknown := keywords.keys() - whole.parameters.keys():
                raise TypeError(f"{function.__name__}() got an unexpected keyword argument {min(unknown)!r}")
            return function(*arguments, **keywords)

        vars(checked)["__signature__"] = whole
        checked.__doc__ = _documented(function.__doc__ or "", list(whole.parameters))
        return cast(Asking, checked)

    return decorated


def _documented(docstring: str, parameters: Sequence[str]) -> str:
    text, marker, examples = inspect.cleandoc(docstring).partition("\n>>>")
    lines = [
        f"    {name}: {_EXPLAINED[name]}" for name in parameters if f"    {name}: " not in text and name in _EXPLAINED
    ]
    wrapped = (textwrap.fill(line, 112, subsequent_indent=" " * 8) if len(line) > 112 else line for line in lines)
    return "\n".join([text.rstrip(), *wrapped, marker + examples])
