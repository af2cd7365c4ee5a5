"""For test suites: Hypothesis strategies for games and machines, and assertions that explain themselves."""

from __future__ import annotations

from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from megcert.questions.check import check
from megcert.questions.check_result import Check
from megcert.questions.games import Game
from megcert.questions.solve import solve
from megcert.strategies.strategy import Strategy

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy

    from megcert.questions.files import StrategyLike
    from megcert.questions.options import PathLike

__all__ = ["assert_verdict", "assert_wins", "games", "machines"]


def _require_hypothesis() -> None:
    if find_spec("hypothesis") is None:
        raise ImportError("this needs Hypothesis; install megcert[testing]")


def games(
    max_states: int = 5, min_dimensions: int = 0, max_dimensions: int = 2, max_weight: int = 3, priorities: int = 3
) -> SearchStrategy[Game]:
    """Small games with self-loops and parallel edges. With `priorities=1` there is no parity condition."""
    _require_hypothesis()
    from hypothesis import strategies as st

    @st.composite
    def game(draw: DrawFn) -> Game:
        names = [f"s{at}" for at in range(draw(st.integers(1, max_states)))]
        count = draw(st.integers(min_dimensions, max_dimensions))
        edge = st.tuples(st.sampled_from(names), st.tuples(*[st.integers(-max_weight, max_weight)] * count))
        states = [(name, draw(st.integers(1, 2)), draw(st.integers(0, priorities - 1))) for name in names]
        return Game(
            states, [(name, *rest) for name in names for rest in draw(st.lists(edge, min_size=1, max_size=3))], count
        )

    return game()


def machines(game: Game, player: int = 1, max_memory: int = 2) -> SearchStrategy[Strategy]:
    """Legal machines of one player, which may win or lose."""
    _require_hypothesis()
    from hypothesis import strategies as st

    @st.composite
    def machine(draw: DrawFn) -> Strategy:
        size, moves, updates = draw(st.integers(1, max_memory)), [], []
        for memory in range(size):
            for state, name in enumerate(game.names):
                edges = game.edges_from(state)
                if game.player[state] == player:
                    edges = [draw(st.sampled_from(edges))]
                    moves.append({"memory": memory, "state": name, "edge": edges[0]})
                updates += [
                    {"memory": memory, "state": name, "edge": e, "next": draw(st.integers(0, size - 1))} for e in edges
                ]
        return Strategy(player, moves, updates)

    return machine()


def assert_wins(game: Game | PathLike, strategy: StrategyLike, **question: Any) -> Check:
    """Fails with the counterexample play, or with the limit that stopped the check. Takes the keywords of `check`."""
    __tracebackhide__ = True
    if not (result := check(game, strategy, **question)):
        raise AssertionError(str(result))
    return result


def assert_verdict(game: Game | PathLike, verdict: str, **question: Any) -> None:
    """Fails unless "win" or "lose" is the certified verdict. Takes the keywords of `solve`."""
    __tracebackhide__ = True
    if not (solution := solve(game, **question)).certified or solution.verdict != verdict:
        moves = [] if solution.strategy is None else solution.strategy.moves[:20]
        raise AssertionError("\n".join([f"expected {verdict}, but", str(solution), *(f"  {move}" for move in moves)]))
