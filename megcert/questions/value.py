"""`value`: the best mean payoff of any controller, or the worst of a given one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Unpack

from arena.errors import InputError, LimitReached, printable, shown
from arena.game import Game, noted
from arena.integers import round_step
from arena.model import DONE
from arena.prepared import Prepared
from arena.units import question_of
from certify.core.prepare import prepare
from megcert.explain.counterexample import Counterexample
from megcert.formats.code.reserved import CodeNames
from megcert.formats.writing import check_strategy_format, holds_counters
from megcert.models.asking import (
    Amounts,
    Credits,
    Given,
    Number,
    Thresholds,
    dimension_named,
    positive,
    refuse_overflow,
)
from megcert.questions.check_result import check_of
from megcert.questions.easier import for_bounds
from megcert.questions.files import StrategyLike
from megcert.questions.luck import some_payoff_wins_with_fair_coins
from megcert.questions.options import CheckOptions, PathLike, taking
from megcert.questions.result import Basis, basis_of, rebased
from megcert.questions.session import Session, path_of
from megcert.questions.solution import solution_of
from megcert.questions.value_result import ControllerValue, Value
from megcert.strategies.strategy import Strategy, found_for, kind_of
from megcert.synthesis.counters import Decision, kind_for
from megcert.synthesis.nearby_thresholds import at_payoffs, varied
from megcert.synthesis.rates import best_rate
from megcert.synthesis.rewriting import for_solver
from megcert.synthesis.values import PayoffBounds
from megcert.workers.budget import Budget
from megcert.workers.supervision import race

DEFAULT_PRECISION = "1/100"


@taking(CheckOptions)
def value(
    game: Game | PathLike | None = None,
    *,
    dimension: str | None = None,
    mean_payoff: Thresholds = None,
    cap: Amounts = None,
    credit: Credits = None,
    sensor_error: Amounts = None,
    precision: Number | None = None,
    controller: StrategyLike | None = None,
    rules: bool = False,
    output: PathLike | None = None,
    **options: Unpack[CheckOptions],
) -> Value:
    """Find the best mean payoff of one dimension, while the stores never run out. It is exact if there is no other.

    Parameters:
        dimension: the one to maximise; by default the first that has no cap and no credit
        mean_payoff: the thresholds that the other dimensions must reach; by default 0
        cap: the size of each store: one for all the other dimensions, one for each dimension, or some by name
        precision: with several dimensions, the widest gap to leave between the bounds; by default 1/100
        controller: find the worst mean payoff of this controller, which may be anything that `check` takes
        rules: give the controller that wins at the lower bound as a table of rules
        output: a file to write that controller to; its extension names the format
        function: the name of `controller` in a .c or .py file, or of one plain function to write to `output`

    >>> from megcert import Game, value
    >>> value(Game([("a", 1), ("b", 1)], [("a", "b", [-2]), ("b", "a", [3])])).value
    Fraction(1, 2)
    >>> site = Game([("a", 1)], [("a", "a", [-1, 0]), ("a", "a", [9, -4])], ["battery", "diesel"])
    >>> value(site, cap={"battery": 3}).lower
    Fraction(-1, 1)
    """
    session = Session(game, options, [controller], [path := path_of(output, "output")])
    if controller is not None and (path or rules):
        raise InputError("the controller is given, so there is none to write", "`minimize` makes a table of it")
    read, held = (session.game(), None) if controller is None else session.game_and_strategy(controller)
    if not read.dimensions:
        raise InputError("the game has no dimension, so it has no mean payoff", "use `solve`")
    if precision is not None and len(read.dimensions) == 1 and held is None:
        session.ignore("--precision has no effect, since the value of one dimension is exact")
    step = positive("the precision", DEFAULT_PRECISION if precision is None else precision)
    given, saved = Given(credit, cap, sensor_error=sensor_error), kind_of(held).saved_claims(read) if held else []
    axis = _first_rate(session.posed(read, given, *saved)) if dimension is None else dimension_named(read, dimension)
    if any(axis in claim.tested for claim in saved):
        cause = f"the table tests {shown(read.dimensions[axis])}, and a level that is tested needs a cap"
        raise InputError(cause, "ask `check` whether it reaches one --mean-payoff")
    prepared = session.posed(read, given._replace(threshold=mean_payoff, maximised=[axis]), *saved)
    session.suggest(for_bounds(prepared, [axis]))
    if held is not None:
        return session.finished(value_of_controller(_seeking(prepared, [axis]), held, axis, step, session.budget))
    session.ignore_code_options(("function",) if path else ())
    names = CodeNames(options.get("function") if path else None).checked(path)
    rules = bool(path and check_strategy_format(read, path) == ".csv") or bool(rules or names.function)
    if rules and not prepared.claim.cap:
        raise InputError("a table of rules is for stores with caps", "give --cap, or write .json, .c or .py")
    machine_only = rules or not holds_counters(path or "")
    result, win = _best(maximising(prepared, [axis]), axis, step, session.budget, machine_only)
    won, notes = basis_of(result).game, {}
    if rules and win:
        try:
            result, won = _tabled(result, win, session.afterwards() if result.reason else session.budget)
        except LimitReached as limit:
            notes = {"written": "nothing: the controller was not yet a table of rules"} if path else {}
            return session.finished(replace(result, reason=str(limit)), notes)
    if path and result.strategy:
        session.save(won, result.strategy, path, session.afterwards(), names)
        notes["written"] = path
    return session.finished(result, notes)


def _first_rate(game: Prepared) -> int:
    rates = [d for d, ends in enumerate(zip(game.caps, game.credit, strict=True)) if ends == (None, None)]
    if not rates and len(game.dimensions) > 1:
        raise InputError("every dimension has a cap or a credit", "name the one to maximise with --dimension")
    return min(rates, default=0)


def maximising(game: Prepared, axes: Sequence[int]) -> Prepared:
    """The game with the threshold None in the dimensions to maximise, and with a number, by default 0, in the
    others.
    """
    refuse_overflow(game)
    return _seeking(game, axes)


def _seeking(game: Prepared, axes: Sequence[int]) -> Prepared:
    if game.model is not None and (game.model.status == DONE).any():
        fix = "ask `credits` what the mission needs, or write `visit` in place of `reach`"
        raise InputError("a mission ends, so it has no mean payoff", fix)
    for d in axes:
        if game.caps[d] is not None or game.credit[d] is not None:
            name, what = game.dimensions[d], "credit" if game.caps[d] is None else "cap"
            fix = f"lift it with --{what} {printable(name)}=any, or ask `solve` whether one --mean-payoff is reached"
            raise InputError(f"{shown(name)} has a {what}, and a mean payoff is sought only without one", fix)
    threshold = game.claim.threshold or (Fraction(0),) * len(game.dimensions)
    if asked := [printable(game.dimensions[d]) for d in axes if threshold[d]]:
        game = noted(
            game, ignored=[f"the threshold of {' and '.join(asked)} has no effect, since it is what is sought"]
        )
    return prepare(game, replace(question_of(game), threshold=varied(threshold, axes, [None] * len(axes))))


def value_of(game: Prepared, axis: int, precision: Fraction, budget: Budget) -> Value:
    return _best(game, axis, precision, budget, machine_only=False)[0]


def _best(
    game: Prepared, axis: int, precision: Fraction, budget: Budget, machine_only: bool
) -> tuple[Value, Decision | None]:
    """The result, and the certified controller that wins at its lower bound."""
    outcome = race(budget, lambda: best_rate(for_solver(game), axis, precision, budget.memory, machine_only))
    bounds = outcome.answer or outcome.partial or PayoffBounds()
    is_luck = bounds.final and bounds.lower is None and some_payoff_wins_with_fair_coins(game, [axis], budget)
    game = at_payoffs(game, [axis], [bounds.lower])
    result = Value(
        Basis(game, bounds.proved),
        dimension=game.dimensions[axis],
        value=bounds.value,
        attained=bounds.attained,
        certified=bounds.final,
        lower=bounds.lower,
        upper=bounds.upper,
        strategy=found_for(kind_for(game, bounds.win), game) if bounds.win else None,
        reason=outcome.reason,
        _luck=is_luck,
    )
    return result, bounds.win


def _tabled(result: Value, win: Decision, budget: Budget) -> tuple[Value, Prepared]:
    """The result with a table as its strategy, and the game for which that table is certified.

    The result says what the table assumes beyond its own claim, such as a cap, or a count that the device must keep.
    """
    from megcert.questions.tables import as_rules

    table = as_rules(solution_of(game := basis_of(result).game, win), budget)
    won = basis_of(table).game
    game = noted(game, assumed=[note for note in won.origin.assumed if note not in game.origin.assumed])
    return replace(rebased(result, game=game), strategy=table.strategy, reason=result.reason or table.reason), won


def value_of_controller(
    game: Prepared, strategy: Strategy, axis: int, precision: Fraction, budget: Budget
) -> ControllerValue:
    from megcert.synthesis.worst_rates import WorstRate, worst_rate

    kind, name = kind_of(strategy), game.dimensions[axis]
    if kind.player == 2 or kind.of_both_players:
        raise InputError("the strategy is not a controller's alone", "give one of player 1")
    if kind.tosses(game):
        if game.claim.fair:
            raise InputError("a controller that tosses coins is not checked under fair chance", "use --chance opponent")
        game = noted(game, assumed=["the controller's own coins may fall in any way; `check` gives its mean by chance"])
    outcome = race(budget, lambda: worst_rate(game, kind, axis, precision))
    found = outcome.answer or outcome.partial or WorstRate()
    check = None if found.ruling is None else check_of(game, strategy, found.ruling)
    result = ControllerValue(
        Basis(game) if check is None else basis_of(check),
        dimension=name,
        certified=outcome.answer is not None,
        lower=found.lower,
        strategy=strategy,
        reason=outcome.reason,
        accepted=None if check is None else check.accepted,
        counterexample=None if check is None else check.counterexample,
        _check=check,
    )
    if found.most is None or found.play is None:
        return result
    step = round_step(
        precision - (found.most - found.lower) if result.certified and found.lower is not None else precision
    )
    upper = (found.most // step + 1) * step
    return replace(
        result,
        value=found.lower if result.certified else None,
        attained=True if result.certified and found.lower == found.most else None,
        upper=upper,
        counterexample=Counterexample(at_payoffs(basis_of(result).game, [axis], [upper]), found.play),
    )
