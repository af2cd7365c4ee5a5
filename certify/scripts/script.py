"""A script defines the game's numbers once, states obligations in their terms, and asserts that one of them fails."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from arena.game import Game
from certify.core.threshold import ticks
from certify.covering import Terms


def number(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def every(facts: Iterable[str], between: str = " ") -> str:
    return _joined("and", "true", facts, between)


def some(facts: Iterable[str]) -> str:
    return _joined("or", "false", facts, " ")


def total(terms: Iterable[str]) -> str:
    return _joined("+", "0", terms, " ", distinct=False)


def _joined(operator: str, empty: str, terms: Iterable[str], between: str, distinct: bool = True) -> str:
    """The standard's operators take two terms or more."""
    listed = [term for term in (dict.fromkeys(terms) if distinct else terms) if term != empty]
    if len(listed) < 2:
        return listed[0] if listed else empty
    return f"({operator}{between}{between.join(listed)})"


def commented(name: str) -> str:
    """A user's name for a comment: one line of ASCII, without a bracket that a simple tool might count."""
    return json.dumps(name).replace("(", "\\u0028").replace(")", "\\u0029")


class Script:
    def __init__(self, game: Game, claim: str) -> None:
        self.game = game
        self.levels = [f"level_{d}" for d in range(len(game.dimensions))]
        self._obligations: list[str] = []
        self._lines = [f"; {line}" for line in claim.splitlines()]
        self._lines += ["; The answer is unsat exactly when no step breaks the proof below.", "(set-logic ALL)"]
        self._define_game()
        self.comment("The energy in each dimension, at any node.")
        self._lines += [f"(declare-const {level} Int)" for level in self.levels]
        self._lines.append("(define-fun capped ((level Int) (cap Int)) Int (ite (< level cap) level cap))")

    def _define_game(self) -> None:
        game = self.game
        names, dimensions = list(map(commented, game.names)), list(map(commented, game.dimensions))
        self.comment("The game. The least priority that a play sees again and again must be even.")
        for state, priority in enumerate(game.priority.tolist()):
            self.constant(f"priority_{state}", str(priority), names[state])
        edges = zip(game.source.tolist(), game.target.tolist(), game.weight.tolist(), strict=True)
        for edge, (source, target, weights) in enumerate(edges):
            for d, weight in enumerate(weights):
                place = f"{names[source]} -> {names[target]}, {dimensions[d]}"
                self.constant(f"weight_{edge}_{d}", number(weight), place)
                if game.spread is not None and game.spread[edge, d]:
                    highest = f"(+ weight_{edge}_{d} {game.spread[edge, d]})"
                    self.constant(f"highest_{edge}_{d}", highest, "the high end of that range")

    def unknown(self, name: str) -> str:
        self._lines.append(f"(declare-const {name} Int)")
        return name

    def comment(self, text: str) -> None:
        self._lines.append(f"\n; {text}")

    def constant(self, name: str, term: str, note: str = "") -> str:
        self._lines.append(f"(define-fun {name} () Int {term})" + (f" ; {note}" if note else ""))
        return name

    def function(self, name: str, sort: str, body: str, note: str = "") -> None:
        """Of the levels, which `body` calls x0, x1 and so on."""
        arguments = " ".join(f"(x{d} Int)" for d in range(len(self.levels)))
        self._lines.append(f"(define-fun {name} ({arguments}) {sort} {body})" + (f" ; {note}" if note else ""))

    def predicate(self, name: str, body: str, state: int) -> None:
        self.function(name, "Bool", body, f"at {commented(self.game.names[state])}")

    def obligation(self, name: str, statement: str) -> None:
        if statement != "true":
            self._obligations.append(name)
            self._lines.append(f"(define-fun {name} () Bool {statement})")

    def text(self) -> str:
        self.comment("Some obligation fails.")
        broken = every(self._obligations, "\n  ")
        return "\n".join([*self._lines, f"(assert (not {broken}))", "(check-sat)", ""])


class Scope:
    """The names of one part of a proof: its caps, and the weights at its threshold."""

    def __init__(self, script: Script, prefix: str, terms: Terms, refills: Mapping[int, int] | None = None) -> None:
        """`refills` has the amounts that a win takes. A loss has none: it must hold whatever a refill gives."""
        self.script, self.prefix, self.threshold = script, prefix, terms.threshold
        self.caps = [
            None if cap is None else script.constant(f"{prefix}cap_{d}", str(cap)) for d, cap in enumerate(terms.cap)
        ]
        self._refills: dict[tuple[int, int], str] = {}
        for d, edges in script.game.refills.items():
            name = f"{prefix}refill_{d}"
            amount = script.constant(name, str(refills[d])) if refills else self.caps[d] or script.unknown(name)
            self._refills |= {(edge, d): amount for edge in edges.tolist()}
        self._ticks = [ticks(script.game, d) for d in range(len(terms.threshold or ()))]

    def weight(self, edge: int, d: int, high: bool = False) -> str:
        """The low end of its range, or the high one. A mean payoff of p/q a tick has the weights q·w − p·tick."""
        spread = self.script.game.spread
        written = f"{'highest' if high and spread is not None and spread[edge, d] else 'weight'}_{edge}_{d}"
        if (edge, d) in self._refills:
            return self._refills[edge, d]
        if self.threshold is None:
            return written
        if (threshold := self.threshold[d]) is None:
            return "0"
        (tick, per_round), clock = self._ticks[d], self.script.game.clock
        p, q = Fraction(threshold, per_round).as_integer_ratio()
        charged = f"(- (* {q} {written}) {number(p * int(tick[edge]))})"
        divisor = math.gcd(clock.unit[d] * q, p) if clock and clock.unit else 1
        return f"(div {charged} {divisor})" if divisor > 1 else charged

    def capped(self, levels: Sequence[str]) -> list[str]:
        return [x if cap is None else f"(capped {x} {cap})" for x, cap in zip(levels, self.caps, strict=True)]

    def after(self, edge: int) -> list[str]:
        return self.capped([f"(+ {level} {self.weight(edge, d)})" for d, level in enumerate(self.script.levels)])
