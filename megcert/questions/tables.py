"""A controller as a short table of rules: for `solve`, for `minimize` and for the report."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from arena import efforts
from arena.claim import Question
from arena.errors import Fault, InputError, LimitReached, counted, printable
from arena.game import noted
from arena.prepared import Prepared
from arena.units import question_of, user_levels, user_vector
from certify.core.prepare import prepare, under
from megcert.explain.account import Account
from megcert.explain.table import amounts
from megcert.models.asking import refuse_overflow
from megcert.questions.result import Basis, account_of, basis_of
from megcert.questions.solution import Solution
from megcert.strategies.kind import Kind, Listing, Ruling
from megcert.strategies.rules.kind import RulesKind, TableKind, judged_rules, require_states
from megcert.strategies.rules.table import Table
from megcert.strategies.strategy import found_for, kind_of
from megcert.synthesis.shortening import shortened
from megcert.synthesis.tabulating import machine_table, unread_rates
from megcert.workers.budget import Budget
from megcert.workers.supervision import announce, checkpoint, race, supervised

_ASIDE_SECONDS = 20  # for a table that was not asked for
_SHARE_TO_CERTIFY = 1 / 3  # of a time limit; shortening stops so much sooner
_Found = tuple[Table, Question]
_Keep = Callable[[_Found], None]


@dataclass(frozen=True, repr=False, kw_only=True)
class TableSolution(Solution):
    """A win whose controller is a table. If it tests levels, the credit is the one that it starts from."""

    _kind: TableKind

    @property
    def rules(self) -> int:
        return len(self._kind.table.rules)

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"rules": self.rules}


@account_of.register
def _account(result: TableSolution) -> Account:
    told = account_of.dispatch(Solution)(result)
    facts = [("controller", counted(result.rules, "rule")), *(fact for fact in told.facts if fact[0] != "controller")]
    return replace(told, facts=facts, listings=[result._kind.listing(result.game)] if result.rules else [], charts=[])


def as_rules(solution: Solution, budget: Budget) -> Solution:
    """The same win with a table for its controller, under caps of our choice where the claim has none."""
    if not _has_machine(solution) or solution.strategy is None:
        return solution
    game, kind = basis_of(solution).game, kind_of(solution.strategy)
    return _certified(game, budget, partial(_of_machine, game, kind, efforts.BRIEF_SHORTENING))


def _has_machine(solution: Solution) -> bool:
    return solution.verdict == "win" and solution.memory is not None


def fewest_rules(game: Prepared, kind: Kind, budget: Budget) -> TableSolution:
    """A short certified table for a controller, which must have been accepted under the game's claim."""

    def shortest(keep: _Keep) -> _Found:
        if not isinstance(kind, RulesKind):
            return _of_machine(game, kind, efforts.THOROUGH_SHORTENING, keep)
        table, question = kind.as_table(game), question_of(game)
        keep((table, question))
        short = shortened(game, table, efforts.THOROUGH_SHORTENING, keep=lambda found: keep((found, question)))
        return short or table, question

    return _certified(game, budget, shortest)


def rules_if_smaller(solution: Solution, budget: Budget) -> Solution:
    """The solution with a shorter table in place of a huge machine, if one for the same claim is found soon."""
    has_caps = None not in solution.claim.caps(len(solution.game.dimensions))
    if has_caps and solution.memory and solution.memory >= efforts.MEMORY_FOR_A_TABLE:
        found = _aside(solution, budget)
        if found and found.rules < solution.memory:
            return found
    return solution


def rules_listing(solution: Solution, budget: Budget) -> list[Listing]:
    """For the report: a certified table that is made from the solution's machine, if there is one soon."""
    if isinstance(solution, TableSolution) or not (found := _aside(solution, budget)) or not found.rules:
        return []
    start = f" from {amounts(found.game, found.credit)}" if found.credit else ""
    cap = f" under cap {amounts(found.game, found.claim.cap)}" if found.claim.cap else ""
    note = f"The first row applies that matches and whose action exists there. Certified{start}{cap}."
    return [replace(found._kind.listing(found.game), note=note)]


def _aside(solution: Solution, budget: Budget) -> TableSolution | None:
    if _has_machine(solution):
        soon = replace(budget, began=time.monotonic(), seconds=min(_ASIDE_SECONDS, budget.left / 2))
        with suppress(InputError, LimitReached):
            found = as_rules(solution, soon)
            return found if isinstance(found, TableSolution) else None
    return None


def _of_machine(game: Prepared, kind: Kind, effort: int, keep: _Keep) -> _Found:
    require_states(game)
    machine = kind.machine(game)
    if machine.player == 2 or machine.randomized:
        raise InputError("only a controller that tosses no coins becomes rules", "write this strategy as .json")
    refuse_overflow(game)
    return machine_table(under(game, semantics="sure", strategies="finite-memory"), machine, effort, keep)


def _certified(asked: Prepared, budget: Budget, search: Callable[[_Keep], _Found]) -> TableSolution:
    """At a limit, the shortest table so far is certified in the time that remains."""
    # A search that runs within another job must not hand that job's parent a table.
    outcome = race(budget.leaving_time(_SHARE_TO_CERTIFY), lambda: search(_ignored if budget.inherited else checkpoint))
    if (found := outcome.answer or outcome.partial) is None:
        raise LimitReached(outcome.reason)
    table, question = found

    def job() -> Ruling:
        announce("certifying the table")
        game = prepare(asked, question)
        if not (ruling := judged_rules(game, TableKind(table).bound(game))[0]).accepted:
            raise Fault("the certifier rejects our table of rules")
        return ruling

    return replace(table_solution(asked, table, supervised(budget, job)), reason=outcome.reason)


def _ignored(found: _Found) -> None:
    """Keeps nothing."""


def table_solution(asked: Prepared, table: Table, ruling: Ruling) -> TableSolution:
    """The solution for a table that the ruling accepts, perhaps under caps that the question left open."""
    game = prepare(asked, ruling.question)
    if chosen := [name for name, old, new in zip(game.dimensions, asked.caps, game.caps, strict=True) if old != new]:
        names, caps = printable(" and ".join(chosen)), amounts(game, user_vector(game, game.caps))
        game = noted(game, assumed=[f"no cap is given for {names}, so the table is for one that suffices: {caps}"])
    if tested := [game.dimensions[d] for d in unread_rates(asked) if game.caps[d] is not None]:
        words = f"no table was found that keeps the mean payoff of {printable(' and '.join(tested))} without testing it"
        game = noted(game, assumed=[f"{words}, so the device must keep a count"])
    kind, game = TableKind(table, game), noted(game, assumed=ruling.assumed)
    return TableSolution(
        Basis(game, ruling.proved),
        verdict="win",
        strategy=found_for(kind, game),
        controller=kind.name,
        credit=user_levels(game, ruling.judgement.credit or ()),
        credit_least=ruling.entries["credit_least"],
        _kind=kind,
    )
