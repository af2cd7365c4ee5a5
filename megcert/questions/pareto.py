"""`pareto`: the trade-off between two mean payoffs, or between two caps."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, Unpack

from arena.claim import Amount, json_amount
from arena.errors import InputError, counted, printable, shown
from arena.game import Game, noted
from arena.prepared import Prepared
from arena.units import scale_of, spelled_amount, to_user
from certify.core.prepare import under
from megcert.explain.account import Account, Chart, Fact
from megcert.formats.output import make_folder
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
from megcert.questions.easier import for_bounds
from megcert.questions.evidence import covering_of, stated
from megcert.questions.luck import LUCK, some_payoff_wins_with_fair_coins, wins_with_fair_coins
from megcert.questions.options import Options, PathLike, taking
from megcert.questions.result import Basis, Result, account, account_of, always_true, basis_of, given
from megcert.questions.session import Session, path_of, written_to
from megcert.questions.value import maximising
from megcert.strategies.kind import Listing
from megcert.strategies.strategy import Strategy, found_for
from megcert.synthesis.counters import kind_for
from megcert.synthesis.curves import Capacities, Curve, Payoffs
from megcert.synthesis.nearby_thresholds import at_payoffs, varied
from megcert.synthesis.rewriting import for_solver
from megcert.workers.budget import Budget
from megcert.workers.supervision import race

if TYPE_CHECKING:
    from megcert.formats.certificates.answers import Stated

Point = tuple[Amount, Amount]


@dataclass(frozen=True, repr=False, kw_only=True)
class Pareto(Result):
    """The answer of `pareto`. Each point of `winning` is proved to win, with its strategy, and of `losing` to lose.

    It is `certified` once no undecided rectangle is longer than `precision` on both sides, or every point is lost.
    """

    between: tuple[str, str]
    capacities: bool = False
    winning: Sequence[Point] = ()
    losing: Sequence[Point] = ()
    strategies: Sequence[Strategy] = ()
    precision: Point | None = None
    certified: bool = False
    _curve: Curve
    _luck: bool = False  # if no point wins, whether one is proved to win under fair chance

    def __bool__(self) -> bool:
        return always_true(self, not self.winning, ".winning")

    def to_json(self) -> dict[str, Any]:
        def pair(point: Point) -> list[Any]:
            return [json_amount(each) if self.capacities else str(each) for each in point]

        entries = {
            "between": list(self.between),
            "capacities": self.capacities,
            "winning": list(map(pair, self.winning)),
            "losing": list(map(pair, self.losing)),
            "precision": self.precision and pair(self.precision),
            "certified": self.certified,
        }
        return entries | given(rests_on_luck=self._luck or None) | super().to_json()


@taking(Options)
def pareto(
    game: Game | PathLike | None = None,
    between: str | Sequence[str] | None = None,
    *,
    capacities: bool = False,
    precision: Number | None = None,
    mean_payoff: Thresholds = None,
    cap: Amounts = None,
    credit: Credits = None,
    output: PathLike | None = None,
    **options: Unpack[Options],
) -> Pareto:
    """Trace the trade-off between the mean payoffs of two dimensions, or between their caps.

    Parameters:
        between: the names of the two dimensions; they may be left out if the game has no others
        capacities: trade their caps, and not their mean payoffs
        precision: the widest gap to leave between winning and losing points; by default, enough for a plot
        mean_payoff: the thresholds of the other dimensions; by default 0
        cap: the caps of the other dimensions
        credit: the levels of the other dimensions at the start
        output: a folder to write a controller to, for each winning point

    >>> from megcert import Game, pareto
    >>> game = Game([("a", 1), ("b", 1)], [("a", "b", [-2, 0]), ("a", "b", [0, -3]), ("b", "b")], ["fuel", "water"])
    >>> pareto(game, ["fuel", "water"], capacities=True).winning
    [(0, 3), (2, 0)]
    """
    session = Session(game, options)
    axes = _axes(read := session.game(), between)
    step = None if precision is None else positive("the precision", precision)
    prepared = session.posed(read, Given(credit, cap, mean_payoff, maximised=() if capacities else axes, sized=axes))
    folder = make_folder(path) if (path := path_of(output, "output")) else None
    session.suggest(for_bounds(prepared, axes, bool(capacities)))
    result = pareto_of(prepared, axes, bool(capacities), step, session.budget)
    if folder is None:
        return session.finished(result)
    names = ["_".join(map(spelled_amount, point)) for point in result.winning]
    controllers = list(zip(names, result.strategies, _winning_games(result), strict=True))
    files = session.save_each(folder, "cap" if capacities else "payoff", controllers)
    return session.finished(result, *written_to(folder, files))


def pareto_of(
    game: Prepared, axes: Sequence[int], capacities: bool, precision: Fraction | None, budget: Budget
) -> Pareto:
    refuse_overflow(game)
    if capacities:
        if capped := " and ".join(printable(game.dimensions[d]) for d in axes if game.caps[d] is not None):
            game = noted(game, ignored=[f"the cap of {capped} has no effect, since it is what is sought"])
        game = under(game, cap=varied(game.caps, axes, (None, None)))
        steps = precision and (precision * scale_of(game, axes[0]), precision * scale_of(game, axes[1]))
        outcome = race(budget, lambda: Capacities(for_solver(game), axes, budget.memory).traced(steps or None))
    else:
        game = maximising(game, axes)
        outcome = race(budget, lambda: Payoffs(for_solver(game), axes, budget.memory).traced(precision))
    curve = outcome.answer or outcome.partial or Curve()
    is_luck = outcome.answer is not None and not curve.won
    if is_luck:
        is_luck = (
            wins_with_fair_coins(game, budget) if capacities else some_payoff_wins_with_fair_coins(game, axes, budget)
        )

    def told(point: tuple[Fraction, Fraction]) -> Point:
        if not capacities:
            return point
        return to_user(game, axes[0], int(point[0])), to_user(game, axes[1], int(point[1]))

    result = Pareto(
        Basis(game, curve.proved),
        between=(game.dimensions[axes[0]], game.dimensions[axes[1]]),
        capacities=capacities,
        winning=list(map(told, curve.won)),
        losing=list(map(told, curve.lost)),
        precision=curve.precision and told(curve.precision),
        certified=outcome.answer is not None,
        reason=outcome.reason,
        _curve=curve,
        _luck=is_luck,
    )
    wins = zip(curve.won.values(), _winning_games(result), strict=True)
    return replace(result, strategies=[found_for(kind_for(won, found), won) for found, won in wins])


def _axes(game: Game, between: str | Sequence[str] | None) -> list[int]:
    if len(game.dimensions) < 2:
        raise InputError("a trade-off needs two dimensions", "use `value` or `credits --least-cap` for one")
    if between is None and len(game.dimensions) == 2:
        return [0, 1]
    names = [name.strip() for name in between.split(",")] if isinstance(between, str) else between
    if not isinstance(names, list | tuple) or len(names) != 2 or names[0] == names[1]:
        raise InputError("--between takes two dimensions", f"name two of {shown(', '.join(game.dimensions))}")
    return [dimension_named(game, name) for name in names]


def _in_game(result: Pareto, points: Iterable[tuple[Fraction, Fraction]]) -> list[tuple[Any, ...]]:
    return [tuple(map(int, point)) if result.capacities else point for point in points]


def _winning_games(result: Pareto) -> list[Prepared]:
    """For each of the result's strategies, the game that it wins."""
    game = basis_of(result).game
    axes, points = list(map(game.dimensions.index, result.between)), _in_game(result, result._curve.won)
    if result.capacities:
        return [under(game, cap=varied(game.caps, axes, point)) for point in points]
    return [at_payoffs(game, axes, point) for point in points]


@stated.register(Pareto)
def _stated(result: Pareto) -> Stated | None:
    from megcert.formats.certificates import answers

    curve, axes = result._curve, list(map(result.game.dimensions.index, result.between))
    winning, losing = _in_game(result, list(curve.won)), _in_game(result, list(curve.lost))
    if curve.never:
        losing = [(None, None)]
    if not winning and not losing:
        return None
    points = answers.Points(axes, result.capacities, winning, losing)
    return answers.bounded(covering_of(result), "pareto", points, capacities=result.capacities)


@account_of.register
def _account(result: Pareto) -> Account:
    title = f"The {'caps' if result.capacities else 'mean payoffs'} that win and lose"

    def drawing() -> str:
        from megcert.explain.charts import curve_chart

        return curve_chart(result.between, result.winning, result.losing, result.capacities)

    first, second = result.between
    header = [f"wins: {first}", second, f"loses: {first}", second]
    cells = ([list(map(spelled_amount, point)) for point in side] for side in (result.winning, result.losing))
    rows = [[*won, *lost] for won, lost in zip_longest(*cells, fillvalue=["", ""])]
    return account(
        result,
        _headline(result),
        _facts(result),
        shows_energy=result.capacities,
        listings=[Listing(title, header, rows)] if rows else [],
        charts=[Chart("curve", title, drawing)] if rows else [],
        chart_first=True,
    )


def _headline(result: Pareto) -> str:
    what = f"{'caps' if result.capacities else 'mean payoffs'} of {' and '.join(map(printable, result.between))}"
    if not result.certified:
        return f"unknown: {result.reason}"
    if not result.winning:
        return f"no trade-off: the controller loses at all {what}"
    return (
        f"trade-off between the {what}: {counted(len(result.winning), 'winning point')}, {len(result.losing):,} losing"
    )


def _facts(result: Pareto) -> Iterator[Fact]:
    if result._luck:
        yield LUCK
    if result.winning or result.losing:
        easier, harder = ("above", "below") if result.capacities else ("below", "above")
        yield "reading", f"a pair {easier} a winning point wins too, and one {harder} a losing point loses"
    if result.precision:
        steps = (
            f"{spelled_amount(step)} in {printable(name)}"
            for name, step in zip(result.between, result.precision, strict=True)
        )
        yield "precision", " and ".join(steps)
