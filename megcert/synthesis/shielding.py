"""The levels from which each state is won, with a proof for each player. A shield follows from these."""

from dataclasses import replace
from typing import cast

import numpy as np

from arena.errors import Fault, LimitReached
from arena.game import changed
from arena.integers import Vector, exact
from arena.pieces import boxes_of, leaf_at
from arena.prepared import Prepared
from arena.rules import Rules
from certify.core.aims import opponent_aims
from certify.core.places import places_of
from certify.core.prepare import under
from certify.core.roots import with_root
from certify.core.rules import Boxed, Unrolled, rules_win
from certify.parts import Proved
from certify.rules import RuleSearch
from certify.search.rules.goals import layers_on
from certify.shields import Divided, rates_of, won_above, won_within
from megcert.strategies.rules.cases import Case, collected
from megcert.synthesis import fronts
from megcert.synthesis.aiming import ranked_opponent
from megcert.synthesis.overflow import winning_start, without_coins
from megcert.synthesis.rewriting import for_solver
from megcert.workers.supervision import announce
from solver.exact import Block, ExactGame, Region, region_of


def decided_everywhere(game: Prepared, memory: int) -> Divided:
    if game.claim.overflows:
        return _on_exact_sets(game)
    search = fronts.capped_front if game.claim.cap and None not in game.caps else fronts.whole_front
    wanted = fronts.Wanted(all_states=True, rates=rates_of(game))
    found = search(for_solver(under(game, credit=None, sensor_error=None)), memory, wanted)
    if not found.complete:
        raise Fault("some levels are neither won nor lost")
    won = won_above(game, found.fronts)
    first = [top if level is None else min(level, top) for level, top in zip(game.credit, won.tops, strict=True)]
    return Divided(won, 1 if all(leaf_at(won.levels[s], first) for s in game.starts) else 2, found.proved)


def _on_exact_sets(game: Prepared) -> Divided:
    """Where overflow loses. Each player's evidence is proved in all its cells, whichever start the proof names."""
    announce("solving on exact sets of levels")
    caps, single = cast(Vector, game.caps), without_coins(game)
    board = ExactGame(single, caps, everywhere=True)
    blocks = board.solved()
    regions = [{s: levels for s, levels in region_of(blocks[side]).items() if s < game.size} for side in (1, 2)]
    start, proved, keeping, aiming = winning_start(game, caps, regions[0]), Proved(), None, None
    if regions[0]:
        announce("certifying the levels that are won")
        begun = under(game, credit=start[0], credit_up_to=start[1]) if start else _within(game, regions[0])
        keeping = _keeping(begun, blocks[1], regions[0])
        proved += Proved.by(rules_win(begun, keeping), game)
    if regions[1]:
        announce("certifying the levels that are lost")
        begun = _within(single, regions[1]) if start else single
        if aiming := ranked_opponent(begun, board, blocks[2]):
            proved += Proved.by(opponent_aims(begun, aiming), game)
    if not start and not aiming:
        raise LimitReached("each start is won with some credit, and no one credit wins them all; give a --credit")
    return Divided(won_within(game, keeping, aiming), 1 if start else 2, proved, start)


def _within(game: Prepared, region: Region) -> Prepared:
    """The game that starts at some state and levels of the region."""
    state, levels = next(iter(region.items()))
    low, _ = next(boxes_of(levels, cast(Vector, game.caps)))
    return under(changed(game, initial=state, also_from=()), credit=low)


def _keeping(game: Prepared, blocks: list[Block], region: Region) -> Boxed:
    """The evidence that the blocks' moves win from the whole region.

    A search covers only what plays reach, so it runs on a game whose root leads to every box of the region.
    """
    caps, states = cast(Vector, game.caps), sorted(region)
    boxes = [(state, *box) for state in states for box in boxes_of(region[state], caps)]
    targets, low, high = (exact([box[column] for box in boxes]) for column in range(3))
    rooted = changed(
        under(with_root(game, 2, targets, low), credit=(0,) * len(caps)),
        also_from=(),
        spread=np.vstack([game.highest - game.weight, high - low]),
        coins=None if game.coins is None else np.append(game.coins, False),
    )
    rules = _rules_of(game, blocks)
    found = RuleSearch(rooted, places_of(rooted, rules), shortest=False).answer()
    if not isinstance(found, Boxed):
        raise Fault("the solver's moves lose from levels that it says are won")
    places = places_of(changed(game, initial=states[0], also_from=tuple(states[1:])), rules)
    places = replace(places, roots=np.searchsorted(states, game.starts))
    evidence = Boxed(places, found.invariant[1:], cast(Vector, game.credit))
    graph = Unrolled(game, evidence).graph()
    return replace(evidence, layers=layers_on(graph, list(range(graph.weight.shape[1])))[0])


def _rules_of(game: Prepared, blocks: list[Block]) -> Rules:
    by_edge = region_of([Block(edge, levels, -1) for state, levels, edge in blocks if state < game.size and edge >= 0])
    cases = [
        Case(int(game.source[edge]), 0, dict(enumerate(zip(*box, strict=True))), edge, 0, 0)
        for edge, levels in by_edge.items()
        for box in boxes_of(levels, cast(Vector, game.caps))
    ]
    return collected(game, game.caps, cases)
