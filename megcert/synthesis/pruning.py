"""Shortens a winning table, for as long as an invariant is quickly found. The caller certifies the result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from arena import efforts
from arena.errors import InputError
from arena.prepared import Prepared
from arena.rules import Rules
from certify.rules import glance
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.binding import Binding
from megcert.strategies.rules.phrasing import rewritten
from megcert.strategies.rules.shortening import shorter
from megcert.strategies.rules.table import Rule, Table
from megcert.workers.supervision import announce

_WORK_A_CASE = 40  # the work of binding one case of a table to the game


class Pruning:
    """Shortens a table, and keeps the shortest so far in `table`. Effort is counted, so the result is repeatable."""

    def __init__(self, game: Prepared, table: Table, effort: int) -> None:
        self.game, self.table, self._effort = game, table, effort
        self._actions, self._caps = Actions(game), game.caps
        self._allowance, self._cost = efforts.FIRST_TABLE, 0
        self._proved: tuple[Rules, frozenset[int]] | None = None  # the last rules that won, with cases that may fire
        if len(table.memories) > 1:  # or else dropping a row could change which memory is initial
            self.table = replace(table, initial_memory=table.memories[0])

    def shortest(self, reworded: bool = False) -> Table | None:
        """The shortest table that is found, or None if not even the given table is found to win.

        Unless `reworded`, rows are rewritten only where that makes them fewer.
        """
        announce("shortening the table")
        if not self._adopt(self.table.rules):
            return None
        # Under fair chance, a simpler table may still win by waiting for a rare outcome, so our own keeps its moves.
        keeps_moves = reworded and self.game.fair_coins is not None
        if not keeps_moves and sum(bool(rule.when) for rule in self.table.rules) * self._cost < self._effort:
            self._simplify()
        self._share(reworded)
        if not keeps_moves:
            self._simplify()
        return self.table

    def _adopt(self, rows: Sequence[Rule]) -> bool:
        """Whether these rows seem to win. If so, those of them that may fire become the table."""
        table = self.table.holding(rows)
        try:
            rules = Binding(self.game, table, self._actions).rules(self._caps)
        except InputError:
            if self._proved is None:
                raise
            return False  # what was dropped kept the row from a mistake, such as a division by zero
        cases, work = glance(self.game, rules, self._allowance)
        self._cost = work + _WORK_A_CASE * len(rules.node)
        self._effort -= self._cost
        if cases is None:
            return False
        if self._proved is None:
            self._allowance = max(efforts.SHORTER_TABLE, 3 * work)
        firing = set(rules.row[sorted(cases)].tolist())
        self.table = table.holding([rule for rule in table.rules if rule.number in firing])
        self._proved = rules, cases
        return True

    def _share(self, reworded: bool) -> None:
        if self._proved is not None:
            rules, cases = self._proved
            saved = len(self.table.rules) - len(rows := rewritten(self._actions, rules, sorted(cases), self._caps))
            if saved > 0 or (saved == 0 and reworded):
                self._adopt(rows)

    def _simplify(self) -> None:
        """Tries each row once, from the top, and again while that helps."""
        improved = True
        while improved:
            improved, at = False, 0
            while at < len(rows := self.table.rules) and self._effort > 0:
                simpler = _simpler(rows[at], rows[at + 1 :])
                if any(self._adopt([*rows[:at], *instead, *rows[at + 1 :]]) for instead in simpler):
                    improved = True
                else:
                    at += 1


def _simpler(rule: Rule, later: Sequence[Rule]) -> Iterator[list[Rule]]:
    """What may replace a row: nothing, if a later row could step in, or the row less one alternative or comparison."""
    if any(None in (rule.state, other.state) or rule.state == other.state for other in later) or rule.then:
        yield []
    for when in shorter(rule.when):
        yield [rule._replace(when=when)]
