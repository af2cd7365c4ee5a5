"""`minimize`: a smaller controller that needs no more credit."""

from __future__ import annotations

from dataclasses import replace
from typing import Unpack

from arena import efforts
from arena.errors import InputError, LimitReached, counted
from arena.game import Game, rounds_of
from arena.prepared import Prepared
from arena.units import question_of
from certify.core.prepare import prepare
from megcert.formats.writing import check_strategy_format
from megcert.models.asking import Amounts, Credits, Given, Thresholds
from megcert.questions.check import checked
from megcert.questions.check_result import Check
from megcert.questions.files import StrategyLike
from megcert.questions.options import MinimizeOptions, PathLike, taking
from megcert.questions.result import Basis, basis_of, rebased
from megcert.questions.session import Session, path_of
from megcert.questions.solution import Solution, solution_of
from megcert.strategies.mealy import Mealy, MealyTransducer, of_machine
from megcert.strategies.signals import SignalKind
from megcert.strategies.strategy import Strategy, found_for, kind_of
from megcert.synthesis import memory
from megcert.synthesis.certified import Certified, certify
from megcert.synthesis.round_memory import memory_of
from megcert.workers.budget import Budget
from megcert.workers.command import running_command
from megcert.workers.supervision import race, supervised


class Rejected(InputError):
    """Raised if the controller to minimize does not win. The command line prints `check` in place of the message."""

    check: Check


@taking(MinimizeOptions)
def minimize(
    game: Game | PathLike,
    strategy: StrategyLike,
    *,
    credit: Credits = None,
    mean_payoff: Thresholds = None,
    cap: Amounts = None,
    sensor_error: Amounts = None,
    rules: bool = False,
    output: PathLike | None = None,
    **options: Unpack[MinimizeOptions],
) -> Solution:
    """Find a certified controller with no more memory, that wins with the same credit or with the one given.

    A table or a function becomes a table with few rows. It raises `InputError` if the controller does not win.

    Parameters:
        strategy: the controller, in any form that `check` takes
        rules: turn a machine into a table of rules too
        output: a file to write the result to; its extension names the format
    """
    session = Session(game, options, [strategy], [path := path_of(output, "output")])
    read, held = session.game_and_strategy(strategy)
    kind, suffix = kind_of(held), check_strategy_format(read, path) if path else ""
    prepared = session.posed(read, Given(credit, cap, mean_payoff, sensor_error=sensor_error), *kind.saved_claims(read))
    first = checked(prepared, held, session.budget)
    if first.accepted is False:
        error = Rejected(str(first).splitlines()[0], "check() gives the play")
        error.check = session.finished(first)
        raise error
    try:
        if first.accepted is None:
            raise LimitReached(first.reason)
        if rules or suffix == ".csv" or kind.reads_levels:
            from megcert.questions.tables import fewest_rules

            result: Solution = fewest_rules(basis_of(first).game, kind, session.budget)
            before, unit, key = first.to_json().get("rules", 0), "rule", "rules_before"
        else:
            if prepared.claim.fair or prepared.claim.overflows or prepared.also_from:
                cause = "a machine's memory is not minimized under fair chance, overflow or several starts"
                raise InputError(
                    cause,
                    "`-o FILE.csv` gives a table with few rows"
                    if not prepared.claim.overflows
                    else "`solve` gives a table with few rows",
                )
            over_signals = suffix in (".hoa", ".aag", ".aig") if path else kind.over_signals and bool(running_command())
            question = replace(question_of(prepared), credit=first.claim.credit or first.credit)
            prepared = prepare(prepared, replace(question, threshold=first.claim.threshold))
            result, before = _least_memory(prepared, held, session.budget, over_signals)
            unit, key = "memory state", "memory_before"
    except LimitReached as limit:
        return session.finished(Solution(Basis(prepared), reason=str(limit)))
    notes = {"before": counted(before, unit)} if before else {}
    if path and result.strategy:
        session.save(basis_of(result).game, result.strategy, path)
        notes["written"] = path
    return session.finished(result, notes, {key: before} if before else {})


def _least_memory(game: Prepared, strategy: Strategy, budget: Budget, over_signals: bool) -> tuple[Solution, int]:
    """The result, and the controller's memory before. With `over_signals`, memory counts a Mealy machine's states."""
    before, start = supervised(budget, lambda: _start(game, strategy, over_signals))
    outcome = race(budget.leaving_time(), lambda: memory.least_memory(game, start, efforts.SMALLER_MACHINE))
    smallest = outcome.answer or outcome.partial or memory.Smallest(start)
    result = replace(solution_of(game, best := smallest.found or start), memory_least=smallest.least)
    if not over_signals:
        return result, before
    mealy = supervised(budget, lambda: _fewest_states(game, strategy, best))
    last = checked(game, found := found_for(SignalKind(MealyTransducer(mealy)), game), budget)
    if not last.accepted:
        raise LimitReached(last.reason)
    size = len(mealy.steps)
    result = replace(result, strategy=found, credit=last.credit, memory=size, memory_least=size == 1)
    return rebased(result, proved=basis_of(last).proved), before


def _start(game: Prepared, strategy: Strategy, over_signals: bool) -> tuple[int, Certified]:
    machine = kind_of(strategy).machine(game)
    if machine.player == 2 or machine.randomized:
        raise InputError("only a controller that tosses no coins is minimized", "give such a strategy of player 1")
    before = len(kind_of(strategy).mealy(game).steps) if over_signals else memory_of(game, machine)
    return before, certify(game, memory.refined(game, machine))


def _fewest_states(game: Prepared, strategy: Strategy, best: Certified) -> Mealy:
    starts = kind_of(strategy).mealy(game), of_machine(game, rounds_of(game), best.machine)
    return min((memory.merged_mealy(game, mealy) for mealy in starts), key=lambda mealy: len(mealy.steps))
