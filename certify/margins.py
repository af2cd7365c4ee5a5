"""How low each store falls under a controller that wins: a proof that it falls no lower, and a play that gets there."""

from dataclasses import dataclass, replace

import numpy as np

from arena import efforts
from arena.claim import Credit
from arena.errors import Fault, LimitReached
from arena.integers import exact
from arena.play import Play, Walk
from arena.prepared import Prepared
from arena.rules import Rules
from arena.scheduling import Charged, in_turns, result_of
from certify.core import theorems
from certify.core.overflow import with_rooms
from certify.core.places import places_of
from certify.core.product import Product
from certify.core.prover import Proof, require
from certify.core.replay import effect, replay
from certify.core.rule_replay import confirmed_play
from certify.core.rules import Boxed, rules_win
from certify.judge import stacked, told
from certify.rules import RuleSearch, after_prefix
from certify.search.lassos import demanding_path
from certify.search.paths import Digraph
from certify.search.ranks import Peeler
from certify.search.rules.lowest import floor_on, likely_lowest, low_plays
from certify.search.rules.safety import sampled


@dataclass(frozen=True)
class Margins:
    """A dimension with any credit and no cap has no least level, and no play."""

    lowest: Credit
    plays: tuple[Play, ...]
    proof: Proof


def machine_margins(game: Prepared, product: Product) -> Margins:
    """A level falls no lower than its credit less what the start needs, or than its cap less what any node needs."""
    digraph, peeler = Digraph.of(product), Peeler(product, rival=2)
    needs = [digraph.levels(column) for column in with_rooms(product, game.claim)[0].weight.T]
    level, tree = stacked(product, needs).astype(object), digraph.tree(product.roots)
    lowest, plays = list[int | None](), []
    for d, (credit, cap) in enumerate(zip(game.credit, game.spills, strict=True)):
        root, node = int(product.roots[np.argmax(level[d][product.roots])]), int(np.argmax(level[d]))
        lowest.append(None if credit is None else credit - level[d][root])
        if credit is None:
            continue
        path = demanding_path(product, needs[d], root)
        if cap is not None and cap - level[d][node] < credit - level[d][root]:
            lowest[d], path = cap - level[d][node], tree.path_to(node) + demanding_path(product, needs[d], node)
            root = int(product.tail[path[0]])
        level[d] += lowest[d]
        replay(product, root, walk := Walk.lasso(path))
        _, gain, top = effect(product, walk.prefix, d, cap)
        require(lowest[d] == (credit + gain if top is None else min(credit + gain, top)), "margin")
        plays.append(replace(told(product, root, walk, "lowest"), dimension=d))
    peeler.settle()
    floors = [each or 0 for each in lowest]
    return Margins(
        tuple(lowest), tuple(plays), theorems.controller_wins(product, game.claim, exact(level), peeler.layers, floors)
    )


def rule_margins(game: Prepared, rules: Rules) -> Margins:
    """For each dimension in turn, it guesses the lowest level and looks for a play that falls so far."""
    places, count = places_of(game, rules), len(game.dimensions)
    plays = {d: Play("lowest", game.initial, Walk(), d) for d, credit in enumerate(game.credit) if credit is not None}
    lowest = [credit or 0 for credit in game.credit]
    space = None if None in game.caps else RuleSearch(game, places).space()  # guessing needs a cap in every dimension
    if space is not None:
        plays = {d: confirmed_play(game, places, play) for d, play in sorted(low_plays(space).items())}
        lowest = [after_prefix(game, places, play).levels[d] for d, play in plays.items()]
    for d in plays:
        known, allowed = 0, efforts.BACKWARDS_A_MOVE * len(places.tail) // 2 + efforts.BACKWARDS_FIRST // 100
        while known < lowest[d]:  # no play falls below `known`
            if space is not None:
                known = likely_lowest(space, d, known, lowest[d], allowed)
                if known == lowest[d]:
                    break
                floor = known + 1
                suspected = sampled(space.with_floors(floor_on(d, floor, count)), False)
            else:
                floor, suspected = (known + lowest[d] + 1) // 2, iter(())
            search = RuleSearch(game, places, floor_on(d, floor, count), shortest=False)
            found = result_of(in_turns(suspected, Charged(search.steps(with_goals=False), 4)))
            if isinstance(found, Play):
                plays[d] = confirmed_play(game, places, replace(found, reason="lowest"))
                lowest[d] = after_prefix(game, places, plays[d]).levels[d]
            elif found is None:
                raise LimitReached("the conditions on several levels cut the levels into too many pieces")
            else:
                known, allowed = floor, 2 * allowed
    if not isinstance(evidence := RuleSearch(game, places, tuple(lowest)).answer(), Boxed):
        raise Fault("a level falls below its margin")
    proof = rules_win(game, evidence)
    return Margins(tuple(lowest[d] if d in plays else None for d in range(count)), tuple(plays.values()), proof)
