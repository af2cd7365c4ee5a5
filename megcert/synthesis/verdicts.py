"""Who wins: the two searches, side by side or in turns, and the direct methods where there are any."""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice

from arena import efforts
from arena.errors import Fault, LimitReached
from arena.integers import Array
from arena.machine import Machine, memoryless
from arena.prepared import Prepared
from arena.scheduling import Charged, Search, in_turns, result_of
from megcert.synthesis import interleaving
from megcert.synthesis.certified import Certified, certify
from megcert.synthesis.counters import Decision, Found, is_one_player, is_win, proved_decision, steering
from megcert.synthesis.losses import opponents
from megcert.synthesis.rewriting import is_rewritten
from megcert.synthesis.wins import controllers
from megcert.workers.budget import Budget
from megcert.workers.supervision import Outcome, announce, checkpoint, race
from solver.board import Board
from solver.energy import least_credits
from solver.parity import solve_parity


def is_direct(game: Prepared) -> bool:
    """Whether the game is parity alone or one dimension alone, so that one computation gives memoryless strategies."""
    return not game.dimensions or (len(game.dimensions) == 1 and not game.claim.cap and not (game.priority % 2).any())


def direct_regions(game: Prepared) -> tuple[Array, Machine, Machine]:
    """Whether the controller wins each state, and both players' machines."""
    board = Board.of(game)
    if not game.dimensions:
        regions = solve_parity(board)
        won, choice = regions.winner == 1, regions.choice
    else:
        found, (credit,) = least_credits(board, board.weight[:, 0]), game.credit
        won, choice = ~found.lost, found.choice
        if credit is not None:
            won &= found.level <= credit
    return won, memoryless(game, 1, board.edge[choice]), memoryless(game, 2, board.edge[choice])


def _searches(game: Prepared, memory: int) -> list[Callable[[], Iterator[Machine | None]]]:
    def direct() -> Iterator[Machine]:
        announce("solving")
        won, controller, opponent = direct_regions(game)
        yield controller if won[game.initial] else opponent

    if is_direct(game):
        return [direct]
    return [lambda: controllers(game, memory, paced=True), lambda: opponents(game, memory)]


def decide(game: Prepared, budget: Budget) -> Outcome[Certified]:
    """The winner's certified machine. Only one search can succeed, so the result does not depend on timing."""

    def job(search: Callable[[], Iterator[Machine | None]]) -> Callable[[], Certified | None]:
        return lambda: next((certify(game, machine) for machine in search() if machine), None)

    return race(budget, *map(job, _searches(game, budget.memory)))


def decide_freely(game: Prepared, budget: Budget, counters: bool) -> Outcome[Decision]:
    """Like `decide`, but a controller may have counters where the credit is free.

    Unless `counters`, a controller that steers is kept only as the partial result, while the search for a machine goes
    on.
    """
    if is_direct(game) or not game.claim.free_credit or is_rewritten(game):
        outcome = decide(game, budget)
        return Outcome(outcome.answer, reason=outcome.reason)
    if counters or is_one_player(game):
        patience = (
            efforts.MACHINE_FOR_COUNTERS if counters else 2 * efforts.MACHINE_FOR_COUNTERS + 3_000 * len(game.source)
        )
        return race(budget, lambda: quickest_here(game, budget.memory, patience))

    def machine() -> Decision | None:
        found = next(filter(None, controllers(game, budget.memory)), None)
        return certify(game, found) if found else None

    def opponent_or_steering() -> Decision | None:
        wait = sum(
            interleaving.candidate_effort(game, 1 + number) for number in range(efforts.OPPONENTS_BEFORE_STEERING)
        )
        found = result_of(in_turns(interleaving.opponents(game), Charged(steering(game), first=wait)))
        if found is None or not is_win(found):
            return proved_decision(game, found) if found else None
        checkpoint(proved_decision(game, found))
        announce("holding a win, proved by steering, that --counters or Ctrl-C would take")
        return None

    return race(budget, machine, opponent_or_steering)


def winner_search(game: Prepared, memory: int) -> Search[Found]:
    """Looks for the winner's strategy of any kind, and does not prove it. The claim must leave the credit free."""
    if is_direct(game):
        won, controller, opponent = direct_regions(game)
        yield controller if won[game.initial] else opponent
    else:
        yield from interleaving.quickest(game, memory)


def quickest_here(game: Prepared, memory: int, patience: int) -> Decision:
    """The proof that comes with least effort, where a machine may take `patience` more."""
    found = result_of(winner_search(game, memory))
    if found is None:
        raise LimitReached("the memory limit was reached")
    return proved_decision(game, interleaving.smaller(game, found, memory, patience))


def as_machine(game: Prepared, memory: int, however_long: bool = False) -> Certified | None:
    """A machine for a claim that a controller with counters is known to win, if one is found with little effort."""
    found = result_of(interleaving.machines(game, memory), None if however_long else efforts.MACHINE_FOR_COUNTERS)
    return certify(game, found) if found else None


def decide_here(game: Prepared, memory: int) -> Certified:
    """Like `decide`, but in this process, for work that is already supervised."""
    if (found := decided_soon(game, memory, None)) is None:
        raise Fault("neither player wins")
    return found


def decided_soon(game: Prepared, memory: int, turns: int | None) -> Certified | None:
    """The winner's certified machine, if it is found within so many turns of each player's search."""
    waiting = deque(islice(search(), turns) for search in _searches(game, memory))
    while waiting:
        for machine in islice(search := waiting.popleft(), 1):
            if machine:
                return certify(game, machine)
            waiting.append(search)
    return None
