"""Which resources are each enough to lose."""

from collections.abc import Sequence
from itertools import islice

from arena import efforts
from arena.prepared import Prepared
from certify.core.prepare import only
from megcert.synthesis.certified import certify
from megcert.synthesis.losses import opponents
from megcert.workers.supervision import announce
from solver.board import Board
from solver.capped import Capped, Scaled
from solver.energy import least_credits
from solver.parity import solve_parity
from solver.reachable import reachable_part


def to_blame(game: Prepared, memory: int) -> Sequence[int]:
    """The dimensions that are proved to lose a lost claim even if all the others are unlimited.

    There are none if the priorities alone lose.
    """
    announce("looking for the resource to blame")
    game = reachable_part(game)
    board = Board.of(game)
    if board.has_parity and solve_parity(board).winner[game.initial] == 2:
        return []
    count = len(game.dimensions)
    if count == 1:
        return [0]
    return [d for d in range(count) if _loses_alone(only(game, [d]), memory)]


def _loses_alone(alone: Prepared, memory: int) -> bool:
    if _surely_wins(alone, memory):
        return False
    steps = 1 if alone.claim.free_credit else efforts.BLAME_STEPS
    opponent = next(filter(None, islice(opponents(alone, memory), steps)), None)
    if opponent:
        certify(alone, opponent)
    return opponent is not None


def _surely_wins(alone: Prepared, memory: int) -> bool:
    """Whether one cheap computation shows that the controller wins, so that no opponent need be looked for."""
    scaled, (cap,), (credit,) = Scaled(alone), alone.caps, alone.credit
    if cap is not None:
        return Capped(scaled, (cap,), memory).wins((credit,))
    if scaled.board.has_parity:
        return False
    found = least_credits(scaled.board, scaled.board.weight[:, 0])
    need = int(found.level[alone.initial]) * scaled.unit[0]
    return not found.lost[alone.initial] and (credit is None or credit >= need)
