"""Acacia+'s pair of files: formulas in Wring syntax, and a partition of the signals with their weights."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from arena.claim import Question
from arena.errors import InputError, counted, line_of, located, shown, suggestion
from arena.game import Game, noted
from arena.integers import Vector, integer, rational
from arena.signals.automata import Signals, check_declared_once
from arena.signals.diagrams import Diagrams
from arena.signals.formulas import Formula
from arena.signals.rounds import Costs
from arena.validation import dimension_names
from megcert.formats.signals import ltl
from megcert.formats.signals.specification import game_from_ltl
from megcert.formats.signals.weights import summed

_VALUES = (".values_i", ".values_!i", ".values_o", ".values_!o")
_SEARCH_BOUNDS = (".c_start", ".c_bound", ".c_step")  # megcert needs none, and skips them
_DIRECTIVES = (".inputs", ".outputs", *_VALUES, ".nu", *_SEARCH_BOUNDS)
_CONTROLLER_FIRST = (
    "the controller moves first in each round, as in Acacia+; for acacia-bonsai's and ltlsynt's files"
    " pass --first environment"
)
_GROUPING = "operators group from the left, as in Acacia+, where Spot would group them otherwise; add parentheses"


@dataclass(frozen=True)
class Partition:
    inputs: list[str]
    outputs: list[str]
    values: dict[tuple[str, bool], Vector]  # earned when the signal has this value
    threshold: tuple[Fraction, ...]

    def costs(self, signals: Signals, diagrams: Diagrams) -> Costs:
        """Each half-move earns the mover's weights."""
        count = len(self.threshold)

        def half(names: Sequence[str]) -> int:
            earned = [(signals.level[name], value, w) for (name, value), w in self.values.items() if name in names]
            return summed(
                diagrams, [(diagrams.cube(1 << level, value << level), w) for level, value, w in earned], count
            )

        unit = tuple(math.gcd(*(weight[d] for weight in self.values.values())) for d in range(count))
        early, late = half(signals.set_by(signals.first)), half(signals.set_by(3 - signals.first))
        return Costs(dimension_names(count), early, late, Question(threshold=self.threshold or None), unit)


def read_partition(text: str) -> Partition:
    lines: dict[str, tuple[str, str]] = {}
    for number, line in enumerate(text.split("\n"), 1):
        directive, *rest = line.partition("#")[0].split(maxsplit=1) or [""]
        directive = directive.removesuffix(":")
        if directive and directive not in _DIRECTIVES:
            fix = suggestion(directive, _DIRECTIVES, "begin with .inputs or .outputs")
            raise InputError(f"unknown directive {shown(directive)}", fix, f"line {number}")
        if directive and directive in lines:
            raise InputError(f"repeated directive {shown(directive)}", "keep one", f"line {number}")
        lines[directive] = "".join(rest), f"line {number}"
    inputs, outputs = (lines.get(key, ("", ""))[0].split() for key in (".inputs", ".outputs"))
    check_declared_once(inputs + outputs)
    lines = {directive: line for directive, line in lines.items() if line[0].strip()}
    if not lines.keys() & set(_VALUES):
        return Partition(inputs, outputs, {}, ())
    if ".nu" not in lines:
        raise InputError("there are weights, but .nu is missing", "give a threshold for each dimension")
    with located(place=lines[".nu"][1]):
        threshold = tuple(map(rational, lines[".nu"][0].strip().removeprefix("(").removesuffix(")").split(",")))
    values: dict[tuple[str, bool], Vector] = {}
    for directive in filter(lines.__contains__, _VALUES):
        names = inputs if directive.endswith("i") else outputs
        with located(place=lines[directive][1]):
            words = re.findall(r"\([^()]*+\)|\S+", lines[directive][0])
            vectors = [tuple(integer(part.strip()) for part in word.strip("()").split(",")) for word in words]
            if len(vectors) != len(names) or any(len(vector) != len(threshold) for vector in vectors):
                fix = f"give {counted(len(names), 'vector')} of {counted(len(threshold), 'integer')}, as .nu has"
                raise InputError(f"{directive} does not fit the signals", fix)
        values |= {(name, "!" not in directive): vector for name, vector in zip(names, vectors, strict=True)}
    return Partition(inputs, outputs, values, threshold)


def read_game(text: str, partition: Partition, first: int | None = None) -> Game:
    """Reads an Acacia+ specification. As in Acacia+'s default mode, assumptions are global.

    Its `spec_unit` and `group_order` lines only steer Acacia+'s own search, so they are skipped.
    """
    skipped = r"(?m)#[^\n]*+|^\[spec_unit\b[^\]\n]*+\]|^group_order\s*+=[\w\s()]*;|^group_order\b[^;\n]*+"
    text = re.sub(skipped, lambda match: re.sub(r"[^\n]", " ", match[0]), text)
    assumptions, guarantees, names = list[Formula](), list[Formula](), partition.inputs + partition.outputs
    assumed = [] if first else [_CONTROLLER_FIRST]
    for match in re.finditer(r"\s*+(assume\b)?([^;]*+);?", text):
        if not match[1] and not match[2]:
            continue

        def place(at: int, match: re.Match[str] = match) -> str:
            return f"{line_of(text, match.start(2) + at)}, in {shown(' '.join(match[2].split()))}"

        formula = ltl.parse(match[2], names, place, ltl.WRING)
        (assumptions if match[1] else guarantees).append(formula)
        if _GROUPING not in assumed and formula != ltl.parse(match[2], names, place):
            assumed.append(_GROUPING)
    if not guarantees:
        raise InputError("there is no formula to guarantee", "add one")
    game = game_from_ltl(partition.inputs, partition.outputs, first or 1, assumptions, guarantees, partition.costs)
    return noted(game, assumed=assumed)
