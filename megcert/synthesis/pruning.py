"""Keeps the shortest table that seems to win, and drops its rows and comparisons one at a time. Nothing is proved."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from arena import efforts
from arena.errors import InputError
from arena.prepared import Prepared
from arena.rules import Rules
from certify.rules import Glance, glance
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.binding import Binding
from megcert.strategies.rules.phrasing import rewritten
from megcert.strategies.rules.shortening import shorter
from megcert.strategies.rules.table import Rule, Table

_EFFORT_A_TABLE, _EFFORT_A_ROW, _EFFORT_A_CASE = 300_000, 5_000, 1_500  # to bind a table and to set up its searches


class Size(NamedTuple):
    """Of two tables, the one with the lesser size is the better."""

    tests_a_rate: bool
    rows: int
    comparisons: int
    sensors: int


class Pruning:
    """`table` is the shortest so far, and `keep` is called with each that is found to win.

    `effort` is what is left. It is counted, not timed, so the result is repeatable.
    """

    def __init__(
        self, game: Prepared, table: Table, effort: int, rates: Collection[int], keep: Callable[[Table], None]
    ) -> None:
        self.game, self.actions, self.effort, self.rates, self._keep = game, Actions(game), effort, rates, keep
        # Without a stated initial memory, dropping a row could change which memory is initial.
        self.table = replace(table, initial_memory=table.memories[0]) if len(table.memories) > 1 else table
        self.rules = Binding(game, self.table, self.actions).rules(game.caps)
        self.firing: frozenset[int] | None = None  # the cases of `rules` that may fire, once the table is seen to win
        self.last_effort = self.last_search = 0  # the effort on the last table that was offered, and its search's part
        # The given table may take all the effort. Where its proof is costly, the others get more for theirs.
        least = efforts.TABLE_PROOF + efforts.TABLE_PROOF_AN_EDGE * len(game.source)
        self._allowance = least + effort
        first = self.offer(self.table.rules, self.rules)
        self._allowance = least if first.cases is None else max(least, 2 * first.work)

    def size(self, rows: Sequence[Rule], rules: Rules) -> Size:
        """A state's name counts as a comparison for each of its variables."""
        a_name = len(self.game.model.columns) if self.game.model else 0
        comparisons = sum(bool(row.when) + row.when.count("&") + a_name * (row.state is not None) for row in rows)
        return Size(any(d in self.rates for d in rules.tested), len(rows), comparisons, len(rules.tested))

    @property
    def best(self) -> Size:
        return self.size(self.table.rules, self.rules)

    def bound(self, rows: Sequence[Rule]) -> Rules:
        self.effort -= _EFFORT_A_ROW * len(rows)
        return Binding(self.game, self.table.holding(rows), self.actions).rules(self.game.caps)

    def offer(self, rows: Sequence[Rule], rules: Rules, must_be_smaller: bool = True) -> Glance:
        """If the rows seem to win, those of them that may fire become the table. `rules` are the rows, bound."""
        table, found = self.table.holding(rows), glance(self.game, rules, self._allowance)
        self.last_effort = found.work + _EFFORT_A_TABLE + _EFFORT_A_CASE * (found.moves + len(rules.node))
        self.effort, self.last_search = self.effort - self.last_effort, found.work
        if found.cases is not None:
            numbers = set(rules.row[sorted(found.cases)].tolist())
            kept = [rule for rule in table.rules if rule.number in numbers]
            if self.firing is None or not must_be_smaller or self.size(kept, rules) < self.best:
                self.table, self.rules, self.firing = table.holding(kept), rules, found.cases
                self._keep(self.table)
        return found

    def reword(self) -> None:
        """Says the same in fewer rows, wherever a case may fire."""
        if self.firing is not None:
            rows = rewritten(self.actions, self.rules, sorted(self.firing), self.game.caps)
            if self.size(rows, self.rules) < self.best:
                self.offer(rows, self.bound(rows))

    def simplify(self) -> None:
        """Tries each row once, from the top, and again while that helps."""
        improved = self.firing is not None
        while improved:
            improved, at = False, 0
            while at < len(rows := self.table.rules) and self.effort > 0:
                if any(self._wins([*rows[:at], *own, *rows[at + 1 :]]) for own in _simpler(rows[at], rows[at + 1 :])):
                    improved = True
                else:
                    at += 1

    def _wins(self, rows: Sequence[Rule]) -> bool:
        try:
            rules = self.bound(rows)
        except InputError:
            return False  # what was dropped kept the row from a mistake, such as a division by zero
        return self.offer(rows, rules, must_be_smaller=False).cases is not None


def _simpler(rule: Rule, later: Sequence[Rule]) -> Iterator[list[Rule]]:
    """What may replace a row: nothing, or the row less one alternative or comparison.

    A row for one state can go only if a later row could step in.
    """
    if rule.state is None or rule.then or any(other.state in (None, rule.state) for other in later):
        yield []
    for when in shorter(rule.when):
        yield [rule._replace(when=when)]
