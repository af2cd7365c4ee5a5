"""Rewrites a game for the solver, which knows one start and no coins, and brings its findings back to the user's.

Fair coins become gadgets, and several starts become one root at which the opponent picks among them. States and edges
keep their numbers. A controller is brought back before it is certified, so no proof of a win mentions a gadget.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from arena.game import Gadgets, changed, extended
from arena.integers import Array, spans
from arena.machine import Machine, from_graph
from arena.model import Padded
from arena.play import Play, Stretch, Walk
from arena.prepared import Prepared
from arena.units import question_of
from certify.core.chance import tossing, with_gadgets
from certify.core.prepare import prepare
from certify.core.product import Product
from certify.search.paths import Digraph
from certify.search.reach import reachable_product


def for_solver(game: Prepared) -> Prepared:
    """The game with gadgets for its fair coins and a root for its starts, or the same game if it needs neither."""
    if not game.claim.fair and not game.also_from:
        return game
    has_gadgets, question = (
        game.claim.fair and tossing(game).any(),
        replace(question_of(game), fair=False, semantics="sure"),
    )
    plain, original = with_gadgets(game.plain) if has_gadgets else (game.plain, np.arange(len(game.source)))
    gadgets = Gadgets(game.plain, plain.size, original, game.claim.fair)
    if game.also_from:
        starts, edges = game.starts, np.arange(len(plain.source))
        source, target = np.append(plain.source, np.full(len(starts), plain.size)), np.append(plain.target, starts)
        rooted = extended(
            plain, [np.array([2])], [np.array([0])], source, target, np.append(edges, np.full(len(starts), -1))
        )
        plain = changed(rooted, initial=plain.size, also_from=())
    return prepare(changed(plain, gadgets=gadgets), question, game.keeps_evidence)


def is_rewritten(game: Prepared) -> bool:
    """Whether the game has states that the user's game lacks."""
    return game.gadgets is not None and game.size > game.gadgets.before.size


def users_states(game: Prepared) -> int:
    return game.size if game.gadgets is None else game.gadgets.before.size


def _kept(game: Prepared, gadgets: Gadgets) -> tuple[Array, bool]:
    """Each state's number in the game with coins or −1, and whether the roots stay.

    A root that was added after `for_solver`, to prove many starts at once, stays. The root for the user's own starts is
    dropped, unless such a later root leads to it.
    """
    keeps_roots = game.size > gadgets.end + bool(gadgets.before.also_from)
    kept = np.r_[: gadgets.before.size, gadgets.end : game.size if keeps_roots else gadgets.end]
    number = np.full(game.size, -1)
    number[kept] = np.arange(len(kept))
    return number, keeps_roots


def users_game(game: Prepared) -> Prepared:
    """The game with coins that the solver's game stands for, with the same claim."""
    if (gadgets := game.gadgets) is None:
        return game
    before, edges, (number, keeps_roots) = gadgets.before, len(gadgets.original), _kept(game, gadgets)
    kept = np.flatnonzero(number >= 0)
    kept_edges = np.r_[: len(before.source), edges : len(game.source) if keeps_roots else edges]
    fields: dict[str, Any] = {"source": np.append(before.source, number[game.source[kept_edges[len(before.source) :]]])}
    fields |= {"target": number[game.target[kept_edges]], "weight": game.weight[kept_edges], "plain": before}
    fields |= {"player": game.player[kept], "priority": game.priority[kept], "names": Padded(before.names, len(kept))}
    fields |= {"refills": {d: own[own < len(before.source)] for d, own in game.refills.items()}, "spread": None}
    coins = None if before.coins is None else np.pad(before.coins, (0, len(kept) - before.size))
    initial, also_from = (int(number[game.initial]), ()) if keeps_roots else (before.initial, before.also_from)
    claim = replace(game.claim, fair=gadgets.fair)
    return changed(game, claim=claim, coins=coins, gadgets=None, initial=initial, also_from=also_from, **fields)


def without_gadgets(game: Prepared, machine: Machine, starts: Array | None) -> tuple[Prepared, Machine, Array | None]:
    """A controller of the solver's game as one of the game with coins, and that game with the states to start from."""
    if (gadgets := game.gadgets) is None:
        return game, machine, starts
    restored, number, edges = users_game(game), _kept(game, gadgets)[0], len(gadgets.original)
    before = gadgets.before
    if game.size == before.size:
        return restored, machine, starts
    wanted = None if starts is None else starts[number[starts] >= 0]
    product = reachable_product(game, machine, wanted)
    roots = (
        product.roots
        if number[product.state[product.roots[0]]] >= 0
        else product.head[product.tail == product.roots[0]]
    )
    edge_number = np.append(gadgets.original, len(before.source) + np.arange(len(game.source) - edges))
    tail, edge, head = _contracted(product, number[product.state] >= 0, edge_number[product.edge])
    order = Digraph(product.size, tail, head).tree(roots).order
    node = np.full(product.size, -1)
    node[order] = np.arange(len(order))
    used = node[tail] >= 0
    found = from_graph(restored, 1, number[product.state[order]], node[tail[used]], edge[used], node[head[used]])
    return restored, found, None if wanted is None else number[wanted]


def _contracted(product: Product, is_kept: Array, edge: Array) -> tuple[Array, Array, Array]:
    """The steps between kept nodes, as columns: tail, the edge in the game with coins, and head.

    At a coin, take the least odd branch that the controller chooses. The outcome that it picks there goes on as from
    that branch, and every other as from the even branch just below, which the controller accepts. If a trap under the
    coins then had an odd least priority, the opponent could have forced one in the gadgets too.
    """
    tail, head = product.tail, product.head
    direct = is_kept[tail] & is_kept[head]
    entering = np.flatnonzero(is_kept[tail] & ~is_kept[head])
    coin, branch = tail[entering], head[entering]
    start, order = product.outgoing
    chosen = order[start[branch]]  # a chooser has a single step, which is to a branch
    branch = np.where(edge[chosen] < 0, head[chosen], branch)
    priority = product.priority[branch]
    picks = np.full(product.size, priority.max(initial=0) + 1)
    np.minimum.at(picks, coin[priority % 2 == 1], priority[priority % 2 == 1])
    accepts = np.full(product.size, -1)
    below = (priority % 2 == 0) & (priority < picks[coin])
    np.maximum.at(accepts, coin[below], priority[below])
    is_used = np.flatnonzero((priority == picks[coin]) | (priority == accepts[coin]))
    is_used = is_used[np.argsort(-priority[is_used], kind="stable")]  # so that the picked outcome comes first
    which, position = spans(start[branch[is_used]], np.diff(start)[branch[is_used]])
    coins, steps = coin[is_used][which], order[position]
    first = np.unique(coins * (int(edge.max()) + 1) + edge[steps], return_index=True)[1]
    taken = np.append(np.flatnonzero(direct), steps[first])
    return np.append(tail[direct], coins[first]), edge[taken], head[taken]


def users_play(game: Prepared, play: Play) -> Play:
    """A play of the solver's game, without the edges of gadgets and of the root."""
    if game.gadgets is None:
        return play
    original = np.append(game.gadgets.original, np.full(len(game.source) - len(game.gadgets.original), -1))

    def kept(stretch: Stretch) -> Stretch:
        own = [at for at, edge in enumerate(stretch.edges) if original[edge] >= 0]
        extras = tuple(stretch.extras[at] for at in own) if stretch.extras else ()
        return Stretch(tuple(int(original[stretch.edges[at]]) for at in own), stretch.repeat, extras=extras)

    prefix, cycle = (
        tuple(each for each in map(kept, part) if each.edges) for part in (play.walk.prefix, play.walk.cycle)
    )
    start = play.start if play.start < users_states(game) else int(game.target[play.walk.prefix[0].edges[0]])
    return replace(play, start=start, walk=Walk(prefix, cycle))
