"""Who wins where a store must not overflow. More energy may then be worse, so this works on exact sets of levels.

The winner's strategy reads the levels: a controller's is a table of rules, and an opponent's aims its amounts.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from arena import efforts
from arena.errors import Fault, LimitReached
from arena.game import changed
from arena.integers import Vector, exact
from arena.pieces import Box, Pieces, Shift, box_set, boxes_of, meet, shifted, union, without
from arena.prepared import Prepared
from arena.units import question_of
from certify.core.aims import Aimed, opponent_aims
from certify.core.prepare import under
from certify.parts import Proved
from megcert.strategies.kind import Ruling
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.cases import LevelRanges
from megcert.strategies.rules.kind import TableKind, judged_rules
from megcert.strategies.rules.phrasing import by_state
from megcert.strategies.rules.table import Table, stating
from megcert.synthesis.aiming import drifting_opponents, ranked_opponent
from megcert.synthesis.certified import certify
from megcert.synthesis.losses import opponents
from megcert.synthesis.rewriting import for_solver
from megcert.synthesis.shortening import shortened
from megcert.workers.supervision import announce
from solver.exact import Block, ExactGame, Region, region_of


@dataclass(frozen=True)
class Decided:
    """A certified answer. A win has a table, and the ruling that accepts it."""

    proved: Proved
    table: Table | None = None
    ruling: Ruling | None = None


def decided(game: Prepared, memory: int) -> Decided:
    """Decides the game. A dimension without a cap is tried with ever larger caps, and a winning table is for
    the last.
    """
    single, relaxed = without_coins(game), under(for_solver(game), overflow=None)
    highest = game.claim.credit_up_to or game.claim.credit or (None,) * len(game.dimensions)
    if game.claim.overflowing_at_once:
        at_once = Aimed([[0]] * single.size, exact([]), exact([]).reshape(0, len(highest)), game.initial, highest)
        return Decided(Proved.by(opponent_aims(single, at_once), game))
    uncapped = [d for d, cap in enumerate(game.caps) if cap is None]
    spilling = opponents(relaxed, memory) if uncapped else iter(())
    is_small = not uncapped and math.prod((cap or 0) + 1 for cap in game.caps) <= efforts.LEVELS_BEFORE_DRIFT
    drifting = iter(()) if is_small else drifting_opponents(single)
    for tops in _rising_tops(game):
        if evidence := next(filter(None, islice(drifting, efforts.DRIFTING_OPPONENTS)), None):
            return Decided(Proved.by(opponent_aims(single, evidence), game))
        announce("solving on exact sets of levels")
        board = ExactGame(under(single, cap=tops), tops)
        blocks = board.solved()
        if start := winning_start(game, tops, region_of(blocks[1])):
            return _table(under(game, cap=tops, credit=start[0], credit_up_to=start[1]), board, blocks[1])
        budgets = [d for d in uncapped if game.credit[d] is not None and d not in game.refills]
        for escapes in dict.fromkeys([(), tuple(budgets)]):
            if uncapped:
                board = ExactGame(single, tops, [d for d in uncapped if d not in escapes], escapes)
                blocks = board.solved()
            if evidence := ranked_opponent(single, board, blocks[2]):
                return Decided(Proved.by(opponent_aims(single, evidence), game))
        if opponent := next(filter(None, islice(spilling, efforts.DRIFTING_OPPONENTS)), None):
            return Decided(certify(relaxed, opponent).proved)
    if not uncapped:
        raise LimitReached("each start is won with some credit, and no one credit wins them all; give a --credit")
    names = " and ".join(game.dimensions[d] for d in uncapped)
    raise LimitReached(f"no cap that was tried for {names} wins, and no loss is proved without one; give it a --cap")


def loss_at_every_cap(game: Prepared, memory: int) -> Proved | None:
    """Looks for a loss that holds whatever the cap of the store that must not overflow. It may search for ever."""
    single, relaxed = without_coins(game), under(for_solver(game), overflow=None)
    for evidence, opponent in zip_longest(drifting_opponents(single), opponents(relaxed, memory)):
        if evidence:
            return Proved.by(opponent_aims(single, evidence), game)
        if opponent:
            return certify(relaxed, opponent).proved
    return None


def without_coins(game: Prepared) -> Prepared:
    """The solver's game, but with the user's starts in place of a root."""
    one_start = for_solver(changed(game, also_from=(), plain=changed(game.plain, also_from=())))
    return changed(one_start, also_from=game.also_from)


def _rising_tops(game: Prepared) -> Iterator[Vector]:
    worst = [max(1, -int(column.min())) for column in game.weight.T]
    for power in range(efforts.EXACT_ROUNDS if None in game.caps else 1):
        sides = zip(game.caps, game.credit, worst, strict=True)
        yield tuple((credit or 0) + (loss << 2 * power + 1) if cap is None else cap for cap, credit, loss in sides)


def solver_wins(game: Prepared) -> bool:
    """Whether the solver finds a win, without proving it. Every dimension must have a cap."""
    tops = tuple(cap or 0 for cap in game.caps)
    return winning_start(game, tops, region_of(ExactGame(without_coins(game), tops).solved()[1])) is not None


def _start_box(game: Prepared, tops: Vector) -> tuple[Vector, Vector]:
    """The levels that the question allows at the start. Against any credit, a store that spills starts full."""
    credit, highest = game.claim.credit or (None,) * len(tops), game.claim.highest_credit(len(tops))
    low = tuple(
        (0 if d in game.claim.overflows else top) if credit[d] is None else min(credit[d] or 0, top)
        for d, top in enumerate(tops)
    )
    return low, tuple(top if high is None else min(high, top) for high, top in zip(highest, tops, strict=True))


def winning_start(game: Prepared, tops: Vector, won: Region) -> tuple[Vector, Vector] | None:
    """The least and the greatest starting levels of a win.

    The controller picks those that the question leaves open.
    """
    low, high = _start_box(game, tops)
    is_open = [amount is None for amount in game.claim.credit or (None,) * len(tops)]
    anywhere = tuple(
        Shift(-top, top, top) if not free else Shift(0, 0, top) for top, free in zip(tops, is_open, strict=True)
    )
    start = good = box_set(low, high, tops)
    for state in game.starts.tolist():
        good = without(good, shifted(without(start, won.get(state, False)), anywhere))
    box = next(boxes_of(good, tops), None)
    if box is None:
        return None
    middle = [(a + b) // 2 if free else None for a, b, free in zip(*box, is_open, strict=True)]
    least, most = (
        tuple(end if level is None else level for end, level in zip(ends, middle, strict=True)) for ends in box
    )
    return least, most


def _table(game: Prepared, board: ExactGame, blocks: Sequence[Block]) -> Decided:
    announce("writing the controller as rules")
    actions, empty = Actions(game), Table([], stating(question_of(game)))
    for boxes in _rows(game, board, blocks):
        table = empty.holding(by_state(actions, boxes, board.tops))
        table = shortened(game, table, efforts.BRIEF_SHORTENING) or table
        announce("certifying the table")
        ruling = judged_rules(game, TableKind(table).bound(game))[0]
        if ruling.accepted:
            return Decided(ruling.proved, table, ruling)
    if any(game.errors):
        raise LimitReached("a controller wins with a perfect sensor, and no table was found that wins with this one")
    raise Fault("the certifier rejects our table of rules")


def _rows(
    game: Prepared, board: ExactGame, blocks: Sequence[Block]
) -> Iterator[dict[int, list[tuple[LevelRanges, int]]]]:
    """Tables to try, as each state's boxes with their edges. The last one wins if the sensor is perfect.

    The earlier tables take the edge that is safe furthest around the reading, which allows for a sensor error and is
    easier to read.
    """
    won, tops, states = region_of(blocks), board.tops, set(game.choices(1).tolist())
    lost = {state: without(True, won.get(state, False)) for state in range(board.game.size)}
    chosen: dict[int, dict[int, Pieces]] = {state: defaultdict(bool) for state in sorted(states & won.keys())}
    for state, levels, edge in blocks:
        if state in chosen:
            chosen[state][edge] = union(chosen[state][edge], levels)

    def near(levels: Pieces, margins: Sequence[int]) -> Pieces:
        return shifted(levels, tuple(Shift(-margin, margin, top) for margin, top in zip(margins, tops, strict=True)))

    def safest(state: int, good: dict[int, Pieces]) -> dict[int, Pieces]:
        taken: dict[int, Pieces] = defaultdict(bool)
        free = near(won[state], game.errors)
        for share in (3, 2, 1, 0):
            margins = [
                share * (error or top // 16 * (d in game.claim.overflows)) // (2 if share > 1 else 1)
                for d, (error, top) in enumerate(zip(game.errors, tops, strict=True))
            ]
            for edge, levels in good.items():
                part = without(meet(free, near(levels, game.errors)), near(without(won[state], levels), margins))
                taken[edge], free = union(taken[edge], part), without(free, part)
        return taken

    def safe_edges(state: int) -> dict[int, Pieces]:
        arcs = (board.edges[edge] for edge in game.edges_from(state))
        return {
            arc.edge: without(without(won[state], arc.failing), shifted(lost[arc.target], arc.backwards))
            for arc in arcs
        }

    tried = [{state: safest(state, safe_edges(state)) for state in chosen}]
    tried += [{state: safest(state, own) for state, own in chosen.items()}] * any(game.errors)
    for sets in (*tried, chosen):
        yield {
            state: [
                ({d: ends for d, ends in enumerate(zip(*box, strict=True)) if ends != (0, tops[d])}, edge)
                for box, edge in _stretched(own, tops)
            ]
            for state, own in sets.items()
        }


def _stretched(sets: dict[int, Pieces], tops: Vector) -> list[tuple[Box, int]]:
    """The boxes of the sets as rows with their edges, lowest first.

    The last row covers all levels, and with one dimension every row reaches down to 0. That shortens the conditions,
    and changes only levels that earlier rows cover or at which no edge is wanted.
    """
    boxes = sorted((box, edge) for edge, levels in sets.items() for box in boxes_of(levels, tops))
    rows = [(((0, *low[1:]), high), edge) for (low, high), edge in boxes] if len(tops) == 1 else boxes
    return [*rows[:-1], *((((0,) * len(tops), tops), edge) for _, edge in rows[-1:])]
