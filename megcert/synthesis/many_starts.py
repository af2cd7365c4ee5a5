"""Proves many starts at once, with one product for each player. A start is a state with a credit.

The proofs are about the game with a new initial state, at which the other player picks the start.
"""

from collections.abc import Iterator, Sequence
from itertools import compress, islice

import numpy as np

from arena import efforts
from arena.claim import Credit
from arena.integers import exact
from arena.machine import Machine
from arena.prepared import Prepared
from certify.core.prepare import under
from certify.core.roots import with_root
from certify.parts import Proved
from megcert.synthesis.certified import certify
from megcert.synthesis.losses import draining_opponents, hopeless_in, memoryless_opponents
from megcert.workers.supervision import announce
from solver.capped import Capped, Scaled
from solver.ceilings import Losing
from solver.opponents import candidates
from solver.tracking import Tracking

Start = tuple[int, Credit]


def rooted_at(game: Prepared, chooser: int, starts: Sequence[Start]) -> Prepared:
    """The game with a root from which `chooser` picks a start, and whose edges add that start's credit.

    All the credits must be arbitrary in the same dimensions.
    """
    weights = exact([[amount or 0 for amount in credit] for _, credit in starts])
    states = np.array([state for state, _ in starts], dtype=np.int64)
    at_root = tuple(None if amount is None else 0 for amount in starts[0][1])
    return under(with_root(game, chooser, states, weights.reshape(len(starts), len(game.dimensions))), credit=at_root)


def _needs_no_root(game: Prepared, starts: Sequence[Start]) -> bool:
    """Whether the only start is the initial state of a game so large that a copy with a root should be avoided."""
    return len(starts) == 1 and starts[0][0] == game.initial and len(game.source) >= efforts.LARGE_GAME


def prove_won(game: Prepared, capped: Capped, starts: Sequence[Start]) -> Proved:
    if not starts:
        return Proved()
    if _needs_no_root(game, starts):
        return certify(under(game, credit=starts[0][1]), capped.machine(starts[0][1])).proved
    rooted = rooted_at(game, 2, starts)
    machine = capped.machine_from_root(rooted, [credit for _, credit in starts])
    return certify(rooted, machine).proved


class Refuter:
    """Proves that starts lose. `proved` grows with each proof."""

    def __init__(self, game: Prepared, scaled: Scaled, memory: int) -> None:
        self.proved, caps = Proved(), game.caps
        self._game, self._memory = game, memory
        hopeless = hopeless_in(next(candidates(scaled.game))) if None in caps and scaled.game is game else None
        self._tracking = Tracking(scaled, caps, memory, hopeless)
        self._searches: dict[tuple[Start, ...], list[Iterator[Machine | None]]] = {}

    def by_ceilings(self, starts: Sequence[Start], headroom: int, effort: int | None) -> list[Start]:
        """Proves those starts lost that ceilings can show to be, and returns the starts that are still in doubt."""
        doubt = list(starts)
        if not doubt:
            return doubt
        announce("looking for the credits that lose")
        for losing in self._tracking.round([credit for _, credit in doubt], headroom, effort):
            lost = losing.loses(np.array([state for state, _ in doubt]), [credit for _, credit in doubt])
            self._prove(losing, list(compress(doubt, lost)))
            del losing
            doubt = list(compress(doubt, ~lost))
            if not doubt:
                break
        return doubt

    def _prove(self, losing: Losing, starts: Sequence[Start]) -> None:
        alike: dict[tuple[bool, ...], list[Start]] = {}
        for start in starts:
            alike.setdefault(tuple(amount is None for amount in start[1]), []).append(start)
        for group in alike.values():
            credits = [credit for _, credit in group]
            if _needs_no_root(self._game, group):
                game, machine = under(self._game, credit=credits[0]), losing.machine(credits[0])
            else:
                game = rooted_at(self._game, 1, group)
                machine = losing.machine_from_root(game, credits, game.claim.credit or ())
            self.proved += certify(game, machine).proved

    def by_search(self, starts: Sequence[Start], steps: int, draining: bool = True) -> list[Start]:
        """Looks for the losses that ceilings miss where there is no cap, and returns the starts that are still in
        doubt.

        Each call goes on with the searches of the call before. Without `draining`, it tries only opponents without
        memory, which costs far less.
        """
        alike: dict[Credit, list[Start]] = {}
        for start in starts:
            alike.setdefault(start[1], []).append(start)
        searches, doubt = {}, []
        for credit, group in alike.items():
            rooted = under(rooted_at(self._game, 1, [(state, (0,) * len(credit)) for state, _ in group]), credit=credit)
            key = tuple(group)
            searches[key] = self._searches.get(key) or _searches(rooted, self._memory)
            without_memory, *others = searches[key]
            found = next(filter(None, islice(without_memory, 2 * steps if rooted.claim.free_credit else 2)), None)
            if draining and not found:
                found = next(filter(None, (next(search, None) for search in others)), None)
            if found:
                self.proved += certify(rooted, found).proved
            else:
                doubt += group
        self._searches = searches
        return doubt


def _searches(game: Prepared, memory: int) -> list[Iterator[Machine | None]]:
    if game.claim.free_credit:
        return [memoryless_opponents(game)]
    return [memoryless_opponents(game), draining_opponents(game, Tracking(Scaled(game), game.caps, memory))]
