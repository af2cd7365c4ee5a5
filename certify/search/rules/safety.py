"""Whether a play can run out, overflow or meet no case: several searches, which take turns by their effort."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import chain, count, repeat

import numpy as np

from arena import efforts
from arena.integers import Vector
from arena.pieces import Pieces, meet, union, without
from arena.play import Play
from arena.prepared import Prepared
from arena.scheduling import Charged, Search, in_turns, result_of
from certify.core.places import Places
from certify.search.rules.closure import Closure
from certify.search.rules.forward import Forward, hulls
from certify.search.rules.long_plays import Probe
from certify.search.rules.plays import failing_play
from certify.search.rules.points import reached_points
from certify.search.rules.shortest import Way, shorter_ways
from certify.search.rules.space import Space, TooFine, order_of
from certify.search.rules.swarm import from_both_ends


@dataclass(frozen=True)
class Safe:
    """Sets that hold the start and no failure, and that no step leaves."""

    space: Space
    sets: list[Pieces]
    is_reached: bool = False  # whether plays come to every box of the sets, so that none can be left out


def safety(game: Prepared, places: Places, tops: Vector, floors: Vector, shortest: bool) -> Search[Safe | Play]:
    """Yields safe sets, or a play that fails under the tops. Where a top is no cap, that play may survive in the game.

    After a result, the searches that have none yet go on.
    """
    exact, blurred = _exactly(game, places, tops, floors, shortest), _on_grids(game, places, tops, floors)
    if places.rules.linear:  # a coarse grid spares the many stairs of such conditions, in the proof too
        return in_turns(blurred, Charged(exact, 1, efforts.GRIDS_FIRST))
    return in_turns(exact, Charged(blurred, 4, efforts.BACKWARDS_FIRST))


def _exactly(game: Prepared, places: Places, tops: Vector, floors: Vector, shortest: bool) -> Search[Safe | Play]:
    try:
        space = Space(game, places, tops, floors)
    except TooFine:
        return
    head_start = efforts.BACKWARDS_A_MOVE * len(places.tail)
    yield from in_turns(
        _backwards(space, None, shortest),
        Charged(_forwards(space), 1, head_start),
        Charged(_listed(space), 1, head_start),
        Charged(_within_hulls(space, shortest), 2, head_start),
        Charged(sampled(space, shortest), 2, head_start + efforts.BACKWARDS_FIRST),
        Charged(probes(space, ""), 4, head_start + efforts.BACKWARDS_FIRST),
    )


def _backwards(space: Space, within: list[Pieces] | None = None, shortest: bool = False) -> Search[Safe | Play]:
    """Computes the doomed positions, from which a play can fail. All the others are the invariant."""
    doomed = Closure(space, space.failing, within)
    yield from doomed.sweep()
    if (root := doomed.root) is None:
        yield Safe(
            space, [without(whole, lost) for whole, lost in zip(within or repeat(True), doomed.sets, strict=False)]
        )
    elif not space.is_blurred:
        way = root, doomed.start(root), doomed.way(root, doomed.start(root))
        yield failing_play(space, *(_shortened(space, within, way) if shortest else way))


def _shortened(space: Space, within: list[Pieces] | None, way: Way) -> Way:
    spent = 0
    for step in shorter_ways(space, within, len(way[2])):
        if not isinstance(step, int):
            way = step
        elif (spent := spent + step) > efforts.PLAY_SHORTENING:
            break
    return way


def _forwards(space: Space) -> Search[Safe | Play]:
    reached = Forward(space)
    yield from reached.run()
    yield Safe(space, reached.sets, is_reached=True) if reached.failed is None else failing_play(space, *reached.way())


def _listed(space: Space) -> Search[Safe | Play]:
    for step in reached_points(space):
        yield step if isinstance(step, int) else Safe(space, step, is_reached=True)


def sampled(space: Space, shortest: bool) -> Search[Play]:
    for step in from_both_ends(space):
        yield (
            step
            if isinstance(step, int)
            else failing_play(space, *(_shortened(space, None, step) if shortest else step))
        )


def _within_hulls(space: Space, shortest: bool) -> Search[Safe | Play]:
    """Searches backwards within boxes around what plays reach, since other levels may be doomed in intricate ways."""
    for step in hulls(space):
        yield from _backwards(space, step, shortest) if isinstance(step, list) else [step]


def _on_grids(game: Prepared, places: Places, tops: Vector, floors: Vector) -> Search[Safe | Play]:
    """Rounds the doomed sets outwards, ever more finely. That can show safety, and never a failure."""
    for squares in (8 << 2 * power for power in count()):
        sides = tuple(1 << max(0, (tops[d] // squares).bit_length() - 1) for d in order_of(places))
        if max(sides, default=1) == 1:
            return
        try:
            yield from _backwards(Space(game, places, tops, floors, sides))
        except TooFine:
            return
        yield efforts.BACKWARDS_A_MOVE * len(places.tail) // 4


def probes(space: Space, wanted: str, ends: bool = False) -> Search[Play]:
    """Probes on ever finer grids. With `ends`, they stop once each square is a single level."""
    for power in range(2, max(space.tops).bit_length() + 3) if ends else count(2):
        for draining in (None, *range(len(space.tops))):
            yield from Probe(space, 1 << power, draining).failures((500 << power) + 2 * len(space.moves), wanted)


def without_idle_rows(safe: Safe) -> Safe:
    """Smaller sets, in which fewer rows fire: those go that no play reaches, as far as that is quickly shown."""
    space, sets, places = safe.space, safe.sets, safe.space.places
    if safe.is_reached or len(places.rules.node) > efforts.SMALL_TABLE or space.is_blurred:
        return safe
    reached = Forward(space)
    if result_of(chain(reached.run(), [reached]), efforts.IDLE_ROW_WORK):
        return Safe(space, reached.sets, is_reached=True)
    firing: dict[int, list[Pieces]] = defaultdict(lambda: [False] * len(sets))  # where each row fires
    for move in np.flatnonzero(places.case >= 0).tolist():
        place = int(places.tail[move])
        wanted = tuple(each == move for each in range(places.first_move[place], places.first_move[place + 1] + 1))
        seeds = firing[int(places.rules.row[places.case[move]])]
        seeds[place] = union(seeds[place], space.firing(int(places.tree[place]), wanted)[1])
    doubtful = [seeds for seeds in firing.values() if not any(map(meet, seeds, reached.sets))]
    for seeds in doubtful:
        leading = Closure(space, seeds, sets)
        if (
            result_of(chain(leading.sweep(), [leading]), efforts.IDLE_ROW_WORK // len(doubtful))
            and leading.root is None
        ):
            sets = list(map(without, sets, leading.sets))
    return Safe(space, sets)
