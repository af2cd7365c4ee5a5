"""The search for an opponent. Each search yields None after a step that fails, then a machine."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice

import numpy as np

from arena import efforts, limits
from arena.claim import Credit
from arena.errors import LimitReached
from arena.game import assembled, unnamed
from arena.integers import Array, Vector
from arena.machine import Machine, memoryless
from arena.prepared import Prepared
from arena.units import largest_text
from certify.core.prepare import prepare
from certify.core.walks import graph_of
from certify.search.opponent import OpponentSearch
from certify.search.paths import Digraph
from certify.search.unfolding import Unfolded, Unfolding, growing_bounds, unfold
from megcert.workers.supervision import announce
from solver.capped import DEFAULT_BUDGET, Scaled
from solver.ceilings import Hopeless
from solver.merging import merged_machine
from solver.opponents import Candidate, candidates
from solver.reachable import reachable_part
from solver.tracking import Tracking, first_effort


def opponents(game: Prepared, memory: int = DEFAULT_BUDGET, scaled: Scaled | None = None) -> Iterator[Machine | None]:
    """Looks for an opponent that wins the claim. The search ends without a machine only if the controller wins.

    `scaled` is the game's reachable part, if the caller has it already.
    """
    if game.claim.free_credit:
        return memoryless_opponents(game)
    return _tracking_opponents(game, memory, scaled)


def hopeless_in(candidate: Candidate) -> Hopeless:
    return Hopeless(np.flatnonzero(candidate.lost), candidate.choice, candidate.weightings)


def memoryless_opponents(game: Prepared) -> Iterator[Machine | None]:
    """Looks for a memoryless opponent that beats every credit.

    The solver's candidates alternate with Z3's. The search ends without a machine if Z3 shows that there is none.
    """
    search, tried = OpponentSearch(game), set()
    for number, candidate in enumerate(candidates(game), 1):
        announce(f"trying candidate opponent {number}")
        machine = memoryless(game, 2, candidate.choice, candidate.weightings)
        if candidate.lost[game.initial]:
            yield machine
            return
        if (key := candidate.choice.tobytes()) not in tried and len(game.source) < 20 * efforts.LESSON_EDGES * number:
            tried.add(key)
            if search.beats_all(candidate.choice, candidate.weightings, learn=len(game.source) <= efforts.LESSON_EDGES):
                yield machine
                return
        yield None
        search.choices.preferred = candidate.choice
        attempts = search.attempts(candidate.weightings)
        lessons = min(20, efforts.LESSON_EDGES // len(game.source) // 4)
        if lessons == 0 and number % 10 == 0:
            lessons = 1
        for _ in range(lessons):
            if (found := next(attempts, False)) is False:
                return
            if isinstance(found, Machine):
                yield found
                return


def _tracking_opponents(game: Prepared, memory: int, scaled: Scaled | None) -> Iterator[Machine | None]:
    """Looks for an opponent that beats one credit, by ceilings.

    Under a cap in every dimension this finds every loss.
    """
    credit, caps = game.credit, game.caps
    first = next(candidates(game)) if None in caps or len(game.source) <= efforts.MEMORYLESS_FIRST else None
    if first and first.lost[game.initial]:
        yield memoryless(game, 2, first.choice, first.weightings)
        return
    scaled = scaled or Scaled(reachable_part(game))
    is_whole = scaled.game.target is game.target
    tracking = Tracking(scaled, caps, memory, hopeless_in(first) if first and is_whole else None, credit)
    free = memoryless_opponents(game)
    draining = draining_opponents(game, tracking) if None in caps else iter(())
    for attempt in count():
        announce("looking for an opponent that tracks the energy")
        for losing in tracking.round([credit], 1 << attempt, first_effort(scaled) * 4**attempt):
            if losing.loses(np.array([game.initial]), [credit])[0]:
                yield losing.machine(credit)
                return
            del losing
        if tracking.exhausted and None not in caps:
            return
        yield next(filter(None, islice(free, 1 + attempt)), None) or next(draining, None)


def draining_opponents(game: Prepared, tracking: Tracking) -> Iterator[Machine | None]:
    """Looks for an opponent that tracks some levels while it drains the others.

    The fixed points that find most such opponents come first. Unfoldings join in later, and make the search complete.
    """
    unfolded = _unfolded_opponents(game)
    for attempt in count():
        announce("looking for an opponent that drains a store without a cap")
        if losing := tracking.drained(game.credit, attempt):
            yield losing.machine(game.credit)
            return
        yield next(unfolded, None) if attempt >= efforts.DRAINS_BEFORE_UNFOLDING else None


def _unfolded_opponents(game: Prepared) -> Iterator[Machine | None]:
    """A memoryless opponent of an unfolding, which in the game remembers the energy.

    An unfolding lists every level. In return, it finds every drain of the dimensions whose energy is arbitrary.
    """
    graph, claim = graph_of(game), game.claim
    first = next(candidates(game))
    anything: Credit = (None,) * len(game.dimensions)
    lift = [anything if lost else None for lost in first.lost.tolist()]
    bounds = growing_bounds(game.weight, claim)
    bound: Vector = next(bounds)
    most_nodes = efforts.FIRST_UNFOLDING + 2 * game.size
    for attempt in count():
        announce(f"looking for an opponent that tracks the energy up to {largest_text(game, bound)}")
        try:
            unfolded = unfold(graph, claim, Unfolding(bound, lift, min(most_nodes, limits.UNFOLDING_NODES)))
        except LimitReached:
            if most_nodes >= limits.UNFOLDING_NODES:
                return
            most_nodes *= 3
            yield None
            continue
        found = next(filter(None, islice(memoryless_opponents(_as_game(game, unfolded)), 2 + 2 * attempt)), None)
        if found:
            yield _tracker(game, unfolded, found, first.choice)
            return
        bound = next(bounds)
        yield None


def _as_game(game: Prepared, unfolded: Unfolded) -> Prepared:
    tracked = not unfolded.weight.any()  # then it is a plain parity game
    endless = () if tracked or unfolded.endless is None else unfolded.endless.T
    plain = assembled(
        names=unnamed(unfolded.size),
        player=np.append(game.player[unfolded.origin], 1),
        priority=unfolded.priority,
        source=unfolded.tail,
        target=unfolded.head,
        weight=unfolded.weight[:, :0] if tracked else unfolded.weight,
        dimensions=() if tracked else game.dimensions,
        refills={d: np.flatnonzero(column) for d, column in enumerate(endless)},
        initial=0,
    )
    return prepare(plain)


def _tracker(game: Prepared, unfolded: Unfolded, opponent: Machine, afterwards: Array) -> Machine:
    """An opponent of the unfolding as a machine of the game.

    Once the controller has run out, it plays `afterwards`.
    """
    sink = unfolded.size - 1
    chosen = np.isin(np.arange(len(unfolded.tail)), opponent.defaults.values)
    kept = (chosen | ~np.isin(unfolded.tail, opponent.defaults.keys)) & (unfolded.tail != sink)
    later = np.flatnonzero((game.player[game.source] == 1) | (afterwards[game.source] == np.arange(len(game.source))))
    later = later[np.argsort(game.source[later], kind="stable")]
    state, edge = np.append(unfolded.origin, np.arange(game.size)), np.append(unfolded.edge[kept], later)
    tail = np.append(unfolded.tail[kept], sink + game.source[later])
    head = np.append(unfolded.head[kept], np.full(len(later), sink))
    head = np.where(head == sink, sink + game.target[edge], head)
    reached = Digraph(len(state), tail, head).tree([0]).reached
    number, kept = np.cumsum(reached) - 1, reached[tail]
    machine = merged_machine(game, 2, state[reached], number[tail[kept]], edge[kept], number[head[kept]])
    return replace(machine, weightings=opponent.weightings)
