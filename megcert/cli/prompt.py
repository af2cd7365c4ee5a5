"""The other player's moves, asked of the user."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from arena.errors import InputError, printable
from arena.game import rounds_of
from arena.integers import rational
from arena.prepared import Prepared
from arena.units import scale_of, spelled_amount, user_vector
from megcert.cli import console
from megcert.explain.table import amounts
from megcert.models.naming import Naming
from megcert.strategies.match import Match

_MOST_UNASKED = 40  # steps in a row


class Prompt:
    """Asks on standard error, so that standard output holds the play alone."""

    def __init__(self, game: Prepared) -> None:
        self.game, self.unasked, self.naming = game, 0, Naming(game)

    def advance(self, match: Match) -> None:
        game = self.game
        if self.unasked > _MOST_UNASKED:
            console.complain("the play no longer gives you a choice")
            raise EOFError
        self.unasked += 1
        console.complain(
            printable(f"at {game.names[match.state]}")
            + (f" with {amounts(game, user_vector(game, match.energy))}" if match.energy else "")
        )
        match.advance(self.edge, self.values)
        if match.letter is not None:
            signals = rounds_of(game).signals
            console.complain(printable(f"  it sets {signals.spelled(match.letter, signals.set_by(match.player))}"))

    def ask(self, question: str, known: Sequence[str] = ()) -> str:
        print(printable(f"  {question} (q quits)> "), end="", file=sys.stderr, flush=True)
        line, self.unasked = sys.stdin.buffer.readline().decode(errors="replace"), 0
        if not sys.stdin.isatty() or not line:
            console.complain(printable(line.strip()))
        if not line or (line.strip() in ("q", "quit") and line.strip() not in known):
            raise EOFError
        return line.strip()

    def edge(self, options: list[int]) -> int:
        game = self.game
        rows = list(map(self.naming.edge_row, options))
        names = [row.get("action") or row["to"] for row in rows]
        if "after" in rows[0]:
            console.complain(printable(f"  after {rows[0]['after']}, the outcomes are"))
        for number, (name, edge) in enumerate(zip(names, options, strict=True), 1):
            earned = amounts(game, user_vector(game, game.plain.weight[edge].tolist()), signed=True)
            console.complain(f"  {number}) {printable(name)}  {earned}".rstrip())
        while True:
            if names.count(answer := self.ask("your move", names)) == 1:
                return options[names.index(answer)]
            if answer in map(str, range(1, len(options) + 1)):
                return options[int(answer) - 1]
            console.complain(f"  give one of those names, or a number from 1 to {len(options)}")

    def amount(self, what: str, d: int | None, low: int, high: int) -> int:
        """In the game's units, for a dimension."""
        scale = 1 if d is None else scale_of(self.game, d)
        ends = " to ".join(spelled_amount(end / Fraction(scale)) for end in (low, high))
        while True:
            with suppress(InputError):
                units = (
                    rational(self.ask(f"{what}{'' if d is None else f' of {self.game.dimensions[d]}'}, from {ends}"))
                    * scale
                )
                if units.denominator == 1 and low <= units <= high:
                    return int(units)
            console.complain(f"  give a number from {ends}, in steps of {spelled_amount(1 / Fraction(scale))}")

    def values(self, names: Sequence[str]) -> dict[str, bool]:
        while True:
            true = (
                self.ask(f"the true ones among {' '.join(names) or '(none)'}, or Enter", names)
                .replace(",", " ")
                .split()
            )
            if set(true) <= set(names):
                return {name: name in true for name in names}
            console.complain("  list some of those names, or none")
