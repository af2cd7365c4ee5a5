"""Which edges a randomized memoryless controller may use, in one dimension with priorities."""

import numpy as np

from arena.integers import Array
from solver.board import Board
from solver.parity import Attractors, least_priorities, solve_parity


def parity_support(board: Board) -> Array:
    """The edges that win the parity condition almost surely, if each of them has some probability.

    The controller must win everywhere on the board. If the least priority is even, it may use every edge within that
    priority's attractor, and so meets the priority for ever. If it is odd, the controller must head for a part that it
    wins without that priority.
    """
    allowed = board.player[board.source] == 2
    pending = [(board, np.arange(len(board.source)))]
    while pending:
        part, edges = pending.pop()
        states, attractors = np.arange(part.size), Attractors(part)
        player, top = least_priorities(part, states)
        attracted = attractors.remove(player, top)
        rest = attractors.remaining(states)
        if player == 1:
            allowed[edges[np.isin(part.source, attracted)]] = True
            pieces = [rest]
        else:
            avoiding = part.within(rest)[0]
            won = rest[solve_parity(avoiding, avoiding.weight[:, 0]).winner == 1]
            attractors = Attractors(part)
            heading = attractors.remove(1, won)[len(won) :]
            allowed[edges[attractors.choice[heading]]] = True
            pieces = [won, attractors.remaining(states)]
        for piece in filter(len, pieces):
            smaller, kept = part.within(piece)
            pending.append((smaller, edges[kept]))
    return np.asarray(allowed)
