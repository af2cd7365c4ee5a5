"""Controllers that look at the levels, as a kind of strategy."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from arena.errors import InputError, counted, located, printable, shown
from arena.game import Game
from arena.integers import exact
from arena.machine import Machine
from arena.prepared import Prepared, plain_of
from arena.rules import NO_ROW, Rules
from arena.units import question_of, spelled_amount, to_user
from certify.core.prepare import under
from certify.judge import with_caps_as_credit, with_definite_start
from certify.margins import Margins, machine_margins, rule_margins
from certify.rules import Answer, judge_rules, machine_of, product_of
from certify.search.bands import Band, machine_band, rule_band
from megcert.models.asking import Given, Saved, posed
from megcert.strategies.kind import Document, Kind, Listing, Remarks, Ruling
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.binding import Binding
from megcert.strategies.rules.columns import with_columns
from megcert.strategies.rules.documents import document_of, table_of
from megcert.strategies.rules.phrasing import rewritten
from megcert.strategies.rules.table import CLAIM_KEYS, Rule, Table, stating
from megcert.strategies.unrolling import Move, Position, Unrolling
from megcert.workers.budget import Budget
from megcert.workers.supervision import announce, race

_LISTED = 12


class RulesKind(Kind):
    """A controller that comes down to cases on boxes of levels: a table, a Python function or a C function."""

    name = "rules"
    reads_levels = True

    @abstractmethod
    def bound(self, game: Prepared) -> Rules: ...

    def unrolling(self, game: Prepared) -> Unrolling:
        rules = self.bound(game)

        def moves(position: Position) -> list[Move]:
            state, memory, levels = position
            if game.player[state] == 2:
                return [Move(edge, memory) for edge in game.edges_from(state)]
            own, point = rules.cases(state * rules.size + memory), exact(levels)
            low, high = rules.low[own.start : own.stop], rules.high[own.start : own.stop]
            inside = own.start + np.flatnonzero(np.all((low <= point) & (point <= high), axis=1))
            first = [case for case in inside.tolist() if rules.meets_linear(case, levels)][:1]
            cases = zip(*(column[first].tolist() for column in (rules.edge, rules.then, rules.row)), strict=True)
            return [Move(edge, then, row=None if row == NO_ROW else row) for edge, then, row in cases]

        return Unrolling(game, 1, 0, moves, lambda m: rules.label(m) if rules.size > 1 else None, rules.tested)

    def judged(self, game: Prepared, plays: int) -> Ruling:
        return judged_rules(game, self.bound(game), plays)[0]

    def remarks(self, game: Prepared) -> Remarks:
        """What reading the controller against this game assumes and ignores. Raises `InputError` as `bound` does."""
        self.bound(game)
        return Remarks()

    def margins(self, game: Prepared) -> Margins:
        rules = self.bound(game)
        return rule_margins(game, rules) if rules.tested else machine_margins(game, product_of(game, rules))

    def band(self, game: Prepared) -> Band:
        rules = self.bound(game)
        return rule_band(game, rules) if rules.tested else machine_band(game, product_of(game, rules))

    def machine(self, game: Game) -> Machine:
        if (rules := self.bound(posed(game, Given(), *self.saved_claims(game)))).tested:
            cause = "these rules test levels, so as a machine they would remember every level"
            raise InputError(cause, "keep them as .csv, or write them as .c or .py")
        return machine_of(game, rules)

    def document(self) -> Document:
        raise InputError("a function has no file of its own", "minimize() turns it into a table")

    def own_edges(self, game: Prepared) -> set[int]:
        return set(self.bound(game).edge.tolist())

    def as_table(self, game: Prepared) -> Table:
        """A table whose rows make the same moves as this controller."""
        rules = self.bound(game)
        rows = rewritten(Actions(game), rules, range(len(rules.node)), game.caps)
        return Table([], stating(question_of(game)), str(rules.label(0)) if rules.size > 1 else None).holding(rows)


def require_states(game: Game) -> None:
    if game.rounds:
        raise InputError("rules name states, and this game is over signals", "write a machine as .hoa or .aag")


def side_by_side(searches: Sequence[Callable[[], Answer | None]]) -> Answer | None:
    announce("looking for an invariant by exact sets and by Z3's Horn solver")
    return race(Budget.of(), *searches).answer


def judged_rules(
    game: Prepared, rules: Rules, plays: int = 1, exact_rows: bool = False
) -> tuple[Ruling, frozenset[int]]:
    """The ruling, and the rows that may fire.

    A controller that reads a level may act otherwise with less or with more. So the claim names the level at which
    the plays start, and no least credit is known.
    """
    game = under(game, semantics="sure")
    game = with_caps_as_credit(game) if rules.tested else with_definite_start(game, lambda: product_of(game, rules))
    found = judge_rules(game, rules, plays, side_by_side, exact_rows)
    entries = {"controller": "rules", "credit_least": not rules.tested} if found.judgement.accepted else {}
    assumed = tuple(
        f"{printable(game.dimensions[d])} has a threshold p/q, so the level that is tested adds up q*w - p"
        for d in rules.tested
        if game.claim.threshold and game.claim.threshold[d]
    )
    if game.model and (game.spread is not None or any(game.errors)):
        steps = [
            f"{spelled_amount(to_user(game, d, 1))} for {game.dimensions[d]}"
            for d in rules.tested
            if d not in game.model.stepped
        ]
        assumed += (f"levels and readings move in steps of {', '.join(steps)}; `resolution` sets others",) * bool(steps)
    return Ruling.of(game, 1, found.judgement, entries=entries, assumed=assumed), found.may_fire


class TableKind(RulesKind):
    def __init__(self, table: Table, game: Game | None = None) -> None:
        self.table, self.game = table, game and plain_of(game)

    def summary(self) -> str:
        return f"as a table of {counted(len(self.table.rules), 'rule')}"

    def saved_claims(self, game: Game) -> list[Saved]:
        if not self.table.stated:
            return []
        with located(self.file):
            tested = Binding(game, self.table).tested()
        amounts = {CLAIM_KEYS[key]: parts for key, parts in self.table.stated.items()}
        return [Saved("the table's comments", amounts, tested=tested, file=self.file)]

    def bound(self, game: Prepared) -> Rules:
        with located(self.file):
            return Binding(game, self.table).rules(game.caps)

    def as_table(self, game: Prepared) -> Table:
        table = with_columns(game, self.table)[0]
        return replace(table, stated=stating(question_of(game))).holding(table.rules)

    def remarks(self, game: Prepared) -> Remarks:
        with located(self.file):
            (binding := Binding(game, self.table)).rules(game.caps)
        return self._remarks(binding)

    def _remarks(self, binding: Binding) -> Remarks:
        titles = (f"the column {shown(title)}" if title else "the column without a title" for title in binding.notes)
        return Remarks([*binding.assumed], [*(f"{title}, which holds notes" for title in titles), *self.table.remarks])

    def judged(self, game: Prepared, plays: int) -> Ruling:
        with located(self.file):
            binding = Binding(game, self.table)
            rules = binding.rules(game.caps)
        ruling, may_fire = judged_rules(game, rules, plays, exact_rows=True)
        ruling = self._remarks(binding).on(ruling)
        if not ruling.accepted:
            walks = [play.walk.prefix + play.walk.cycle for play in ruling.judgement.counterexamples]
            fired = {row for walk in walks for stretch in walk for row in stretch.rows}
            listing = self._listing(
                [rule for rule in binding.table.rules if rule.number in fired], "The rows that fire"
            )
            return replace(ruling, listings=(listing,) if listing.rows else ())
        idle = [rule for rule in binding.table.rules if rule.number not in may_fire]
        entries = {**ruling.entries, "rules": len(self.table.rules), "never_fire": [rule.number for rule in idle]}
        return replace(ruling, facts=tuple(_idle_facts(idle)), entries=entries)

    def document(self) -> Document:
        return document_of(self.table)

    def listing(self, game: Game) -> Listing:
        return self._listing(with_columns(game, self.table)[0].rules, "The controller as rules")

    def _listing(self, rules: Sequence[Rule], title: str) -> Listing:
        rows = [[str(rule.number), _any(rule.state), rule.when, rule.action] for rule in rules]
        if not self.table.memories:
            return Listing(title, ["row", "state", "when", "action"], rows)
        for row, rule in zip(rows, rules, strict=True):
            row[2:] = [_any(rule.memory), *row[2:], rule.then or ""]
        return Listing(title, ["row", "state", "memory", "when", "action", "next"], rows)


def from_document(document: dict[str, Any]) -> Kind:
    return TableKind(table_of(document))


def _any(name: str | None) -> str:
    return "*" if name is None else name


def _idle_facts(idle: Sequence[Rule]) -> list[tuple[str, str]]:
    lines = [f"row {r.number}: {shown(', '.join(filter(None, [_any(r.state), r.when, r.action])))}" for r in idle]
    if len(lines) > _LISTED:
        lines[_LISTED:] = [f"and {counted(len(lines) - _LISTED, 'more row')}, which --json lists"]
    return [("" if at else "never fires", printable(line)) for at, line in enumerate(lines)]
