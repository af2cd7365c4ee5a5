"""`solve`: who wins, with a certified strategy."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Unpack, cast

from arena.claim import Claim, Question
from arena.errors import InputError, LimitReached, shown
from arena.game import Game, noted, proper_names
from arena.integers import Array
from arena.prepared import Prepared
from certify.core.prepare import prepare, under
from certify.parts import Proved
from megcert.formats.code.reserved import CodeNames
from megcert.formats.table import CODE_SUFFIXES
from megcert.formats.writing import check_strategy_format, holds_counters
from megcert.models.asking import Amounts, Credits, Given, Number, Thresholds, positive
from megcert.questions.easier import for_solve
from megcert.questions.explanation import explained
from megcert.questions.luck import wins_with_fair_coins
from megcert.questions.options import Options, PathLike, taking
from megcert.questions.result import Basis, basis_of, rebased
from megcert.questions.session import Session, path_of
from megcert.questions.solution import Solution, solution_of
from megcert.strategies.strategy import kind_of, strategy_of
from megcert.synthesis.certified import Certified
from megcert.synthesis.counters import Decision, is_one_player
from megcert.synthesis.rewriting import for_solver, is_rewritten
from megcert.synthesis.verdicts import decide, decide_freely
from megcert.workers.budget import Budget
from megcert.workers.command import running_command
from megcert.workers.supervision import Outcome, race, supervised

_NO_OPPONENT = "no strategy file holds such an opponent; --certificate does"
DEFAULT_EPSILON = Fraction(1, 100)


@dataclass(frozen=True)
class Method:
    """What kind of answer is wanted."""

    all_states: bool = False
    max_memory: int | None = None
    least_memory: bool = False
    randomized: bool = False
    epsilon: Number | None = None
    regions: bool = False  # both players' strategies, for a .sol file
    rules: bool = False  # the controller as a table
    counters: bool = False  # whichever kind of controller comes with least effort
    machine_only: bool = False  # never answer with a steering controller, even at a time limit
    explain: bool = False  # with a loss, what is to blame and a play


@taking(Options)
def solve(
    game: Game | PathLike | None = None,
    *,
    credit: Credits = None,
    mean_payoff: Thresholds = None,
    cap: Amounts = None,
    sensor_error: Amounts = None,
    all_states: bool = False,
    max_memory: int | None = None,
    least_memory: bool = False,
    randomized: bool = False,
    semantics: str | None = None,
    epsilon: Number | None = None,
    rules: bool = False,
    counters: bool = False,
    output: PathLike | None = None,
    function: str | None = None,
    prefix: str | None = None,
    expect: str | None = None,
    **options: Unpack[Options],
) -> Solution:
    """Find and certify the winner's strategy. The verdict is "win", "lose", or "unknown" at a limit.

    Parameters:
        all_states: also give the winner of every state, as `winners`
        max_memory: decide whether a controller with at most so many memory states wins
        least_memory: find a controller with the fewest memory states
        randomized: find a controller that tosses coins in place of remembering; it needs `mean_payoff`
        semantics: how such a controller must win: "almost-sure" (the default) or "expectation"
        epsilon: how far such a controller may fall short against an opponent; by default 1/100
        rules: give the controller as a table of rules
        counters: allow whichever kind of controller takes least effort to prove, which suits large weights
        output: a file to write the winner's strategy to; its extension names the format
        function: where `output` is a .c or .py file, write the controller as one plain function of this name
        prefix: begin the names in a .c file with this, so that several controllers link together
        expect: "win" or "lose"; the other verdict raises `AssertionError`

    >>> from megcert import Game, solve
    >>> game = Game([("a", 1), ("b", 1)], [("a", "a", [-1]), ("a", "b", [-2]), ("b", "a", [3])])
    >>> solve(game).verdict, solve(game, credit=1).verdict, solve(game, mean_payoff="2/3").verdict
    ('win', 'lose', 'lose')
    """
    if expect not in (None, "win", "lose"):
        raise InputError(f"the verdict to expect is {shown(expect)}", 'write "win" or "lose"')
    session = Session(game, options, [], [path := path_of(output, "output")])
    names = CodeNames(function, prefix).checked(path)
    read = session.game()
    suffix = check_strategy_format(read, path) if path else ""
    method = Method(
        all_states,
        max_memory,
        least_memory,
        randomized,
        epsilon,
        suffix == ".sol",
        rules or suffix == ".csv" or bool(function),
    )
    method = replace(method, counters=counters, machine_only=not holds_counters(path or ""), explain=True)
    if counters and method.machine_only:
        session.ignore(f"--counters has no effect, since a {suffix} file cannot hold them")
    elif counters and function:
        session.ignore("--counters has no effect, since --function writes a table of rules")
    given = Given(
        credit, cap, mean_payoff, semantics or ("almost-sure" if randomized else None), sensor_error=sensor_error
    )
    session.suggest(for_solve(prepared := session.posed(read, given), counters or method.machine_only or method.rules))
    solution, notes, listings = solved(prepared, method, session.budget), {}, []
    if path and solution.certified:
        try:
            notes["written"] = _written(session, solution, path, suffix, names)
        except LimitReached as limit:
            solution = Solution(Basis(basis_of(solution).game), reason=str(limit))
    if solution.certified and expect not in (None, solution.verdict):
        notes["expected"] = str(expect)
    if session.wants_report:
        from megcert.questions.tables import rules_listing

        listings = rules_listing(solution, session.budget)
    solution = session.finished(solution, notes, listings=listings)
    if "expected" in notes and not running_command():
        raise AssertionError(str(solution))
    return solution


def _written(session: Session, solution: Solution, path: str, suffix: str, names: CodeNames) -> str:
    """Writes the winner's strategy, and says what became of it."""
    if solution.strategy is None:
        is_bound = "memory-bound" in solution.obligations
        return "nothing: " + ("a larger controller wins, so no opponent does" if is_bound else _NO_OPPONENT)
    if solution.verdict == "lose" and suffix in (".csv", *CODE_SUFFIXES):
        return f"nothing: a {suffix} file holds a controller, and none wins"
    if (suffix == ".csv" or names.function) and not kind_of(solution.strategy).reads_levels:
        return "nothing: the controller was not yet a table of rules"
    session.save(
        basis_of(solution).game, solution.strategy, path, session.afterwards() if solution.reason else None, names
    )
    return f"{path}, the opponent's strategy" if solution.verdict == "lose" and suffix != ".sol" else path


def solved(game: Prepared, method: Method, budget: Budget) -> Solution:
    _refuse_misfits(game, method)
    try:
        if method.randomized:
            return _randomized(game, method, budget)
        if game.claim.overflows:
            return _without_overflow(game, budget)
        if method.regions:
            return _both_strategies(game, method, budget)
        solution = _pure(game, method, budget)
        if method.all_states and solution.certified:
            solution = _with_winners(solution, budget)
        if game.ties_open and game.claim == Claim() and solution.certified:
            _refuse_tie(game, solution, method, budget)
        return _tabled(solution, method, budget) if method.rules or method.counters else solution
    except LimitReached as limit:
        return Solution(Basis(game), reason=str(limit))


def _without_overflow(game: Prepared, budget: Budget) -> Solution:
    from megcert.questions.tables import table_solution
    from megcert.synthesis.overflow import decided

    found = supervised(budget, lambda: decided(game, budget.memory))
    if found.table is None or found.ruling is None:
        return Solution(Basis(game, found.proved), verdict="lose", _luck=wins_with_fair_coins(game, budget))
    return table_solution(game, found.table, found.ruling)


def _tabled(solution: Solution, method: Method, budget: Budget) -> Solution:
    from megcert.questions.tables import as_rules, rules_if_smaller

    if method.rules:
        try:
            return as_rules(solution, budget)
        except LimitReached as limit:  # the win is proved already, with a machine
            return replace(solution, reason=str(limit))
    return solution if method.all_states or method.machine_only else rules_if_smaller(solution, budget)


def _refuse_misfits(game: Prepared, method: Method) -> None:
    claim, bounded = game.claim, method.max_memory is not None or bool(method.least_memory)
    if method.max_memory is not None and (type(method.max_memory) is not int or method.max_memory < 1):
        raise InputError(f"the bound on memory is {shown(method.max_memory)}", "give 1 or more")
    if [bounded, bool(method.all_states or method.regions), bool(method.randomized)].count(True) > 1:
        raise InputError("all states, a bound on memory and randomness are separate questions", "ask one at a time")
    if method.rules and (bounded or method.all_states or method.randomized):
        raise InputError("a table of rules has no coins or memory states, and one initial state", "write a machine")
    if (bounded or method.randomized or method.regions) and (claim.fair or claim.overflows or game.also_from):
        what = "fair chance" if claim.fair else "several starts" if game.also_from else "a store that must not overflow"
        raise InputError(f"a bound on memory, randomness and a .sol file do not go with {what}", "leave that out")
    if claim.overflows and method.all_states:
        raise InputError("where overflow loses, one start is solved at a time", "leave out --all-states")
    if method.counters and (bounded or method.randomized):
        raise InputError("a controller with counters has no coins, and no bound on its memory", "leave out --counters")
    if not method.randomized:
        if claim.is_about_tosses or method.epsilon is not None:
            raise InputError("semantics and epsilon are about coins", "add --randomized")
        return
    pure = "leave out --randomized for a controller with finite memory"
    if not claim.threshold or not claim.free_credit or claim.semantics == "sure":
        cause = "randomness cannot replace memory for energy, which must hold on every play"
        raise InputError(cause, f"ask for --mean-payoff alone, almost surely or in expectation, or {pure}")
    if game.refills:
        raise InputError("a store that is refilled has no mean payoff for coins to reach", pure)
    if not is_one_player(game):
        if len(game.dimensions) > 1:
            raise InputError(
                "against an opponent in several dimensions, randomness cannot in general replace memory", pure
            )
        if claim.semantics == "expectation":
            raise InputError(
                "expectation is solved for one player only", "leave out --semantics: almost surely implies it"
            )


def _pure(game: Prepared, method: Method, budget: Budget) -> Solution:
    bound, searched = method.max_memory, for_solver(game)
    if method.machine_only or method.rules or method.least_memory or bound is not None:
        outcome = cast(Outcome[Decision], decide(searched, budget))
    else:
        outcome = decide_freely(searched, budget, method.counters)
    if (found := outcome.answer or outcome.partial) is None:
        raise LimitReached(outcome.reason)
    if not isinstance(found, Certified) or outcome.answer is None:
        return replace(solution_of(game, found), reason=outcome.reason)
    if found.machine.player == 2:
        lost = Solution(Basis(game, found.proved), verdict="lose")
        if not is_rewritten(searched) and not game.claim.fair:
            lost = solution_of(game, found)
        if not method.explain:
            return lost
        return replace(
            lost, _explanation=explained(searched, found.machine, budget), _luck=wins_with_fair_coins(game, budget)
        )
    if bound is None and not method.least_memory:
        return solution_of(game, _likely_to_progress(searched, found, budget) if game.claim.fair else found)
    return _smallest(game, found, method, budget)


def _likely_to_progress(searched: Prepared, found: Certified, budget: Budget) -> Certified:
    """At a limit, the controller that is certified already stays."""
    from megcert.synthesis.hastening import hastened

    return race(budget.leaving_time(), lambda: hastened(searched, found, budget.memory)).answer or found


def _smallest(game: Prepared, best: Certified, method: Method, budget: Budget) -> Solution:
    from megcert.synthesis import memory

    bound = method.max_memory
    if bound is not None:
        game = under(game, strategies=f"memory-at-most-{bound}")
        if (smaller := supervised(budget, lambda: memory.within_bound(game, best, bound)).found) is None:
            return Solution(Basis(game, Proved({"memory-bound": 1})), verdict="lose")
        best = smaller
    if not method.least_memory:
        return solution_of(game, best)
    shrunk = race(budget.leaving_time(), lambda: memory.least_memory(game, best))
    smallest = shrunk.answer or shrunk.partial or memory.Smallest(best)
    return replace(solution_of(game, smallest.found or best), memory_least=smallest.least, reason=shrunk.reason)


def _with_winners(solution: Solution, budget: Budget) -> Solution:
    from megcert.synthesis.regions import all_winners

    basis = basis_of(solution)
    found = supervised(budget, lambda: all_winners(for_solver(basis.game), budget.memory))
    return rebased(replace(solution, winners=_by_name(basis.game, found.winner)), proved=basis.proved + found.proved)


def _both_strategies(game: Prepared, method: Method, budget: Budget) -> Solution:
    from megcert.strategies.regions import RegionKind
    from megcert.synthesis.regions import parity_solution

    found = supervised(budget, lambda: parity_solution(game))
    return Solution(
        Basis(game, found.proved),
        verdict="win" if found.winner[game.initial] == 1 else "lose",
        strategy=strategy_of(RegionKind(found.regions)) if found.regions else None,
        credit=(),
        memory=1,
        winners=_by_name(game, found.winner) if method.all_states else None,
    )


def _by_name(game: Game, winner: Array) -> dict[str, int]:
    return dict(zip(proper_names(game), winner.tolist(), strict=False))


def _refuse_tie(game: Prepared, solution: Solution, method: Method, budget: Budget) -> None:
    """Raises `InputError` if the answer depends on who wins a mean payoff of exactly 0.

    Game Graph Gym's solvers disagree on that, so the user must then name the dialect.
    """
    if solution.verdict == "win" or solution.winners:
        strict = solved(prepare(game, Question(threshold=(Fraction(1, game.size),))), Method(method.all_states), budget)
        if not strict.certified:
            raise LimitReached(strict.reason)
        if (strict.verdict, strict.winners) != (solution.verdict, solution.winners):
            fix = "pass --dialect ggg-msca (player 0 wins it) or --dialect ggg-mse (player 1 does)"
            raise InputError("a mean payoff is exactly 0, and Game Graph Gym's solvers disagree on who wins that", fix)


def _randomized(game: Prepared, method: Method, budget: Budget) -> Solution:
    from megcert.synthesis import mixing

    epsilon = positive("epsilon", DEFAULT_EPSILON if method.epsilon is None else method.epsilon)
    memory = "finite-memory" if game.claim.semantics == "expectation" else "memoryless"
    game = under(game, strategies=f"randomized-{memory}")
    if is_one_player(game):
        if method.epsilon is not None:
            game = noted(game, ignored=["--epsilon has no effect, since the opponent has no choice"])
        return solution_of(game, supervised(budget, lambda: mixing.alone(game)))
    found, question = supervised(budget, lambda: mixing.against_opponent(game, epsilon, budget.memory))
    return solution_of(prepare(game, question), found)
