"""Finds the nodes of a product that plays can reach."""

import numpy as np

from arena import limits
from arena.compiled import run_loop
from arena.errors import LimitReached
from arena.game import Game
from arena.integers import Array
from arena.machine import Lookup, Machine
from arena.prepared import Prepared
from certify.core.product import Product, product
from certify.search.reach_loops import Rows, Search

_MOST_FLAGS = 1 << 27  # with more pairs of a state and a memory, those that were seen are kept in a hash set


def reachable_product(game: Prepared, machine: Machine, starts: Array | None = None) -> Product:
    starts = game.starts if starts is None else starts
    return product(game, machine, _reached(game, machine, starts), starts)


def _reached(game: Game, machine: Machine, starts: Array) -> Array:
    """The nodes that plays from the starts reach, sorted. The core checks that no step leaves them."""
    pairs = game.size * machine.size
    most = pairs if machine.size == 1 else min(pairs, limits.PRODUCT_NODES)
    nodes, flags = np.empty(most, dtype=np.int64), np.zeros(pairs if pairs <= _MOST_FLAGS else 0, dtype=np.int8)
    decides = ((game.player == machine.player) & (game.degree > 1)).view(np.int8)
    tables = map(_rows, (machine.moves, machine.defaults, machine.edge_updates, machine.state_updates))
    search = run_loop(Search, decides, *game.outgoing, _words(game.target), machine.size, *tables, flags, nodes)
    count = run_loop(search.run, _words(starts))
    if count > most:
        raise LimitReached(f"the product of strategy and game has more than {limits.PRODUCT_NODES:,} nodes")
    return np.sort(nodes[:count])


def _rows(table: Lookup) -> Rows:
    """The table with an index that has about as many buckets as it has rows."""
    highest = max(int(table.keys[-1]), 0) if len(table.keys) else 0
    shift = (highest // (len(table.keys) + 1)).bit_length()
    first = np.searchsorted(table.keys, np.arange((highest >> shift) + 2) << shift)
    return run_loop(Rows, _words(table.keys), _words(table.values), first, shift)


def _words(values: Array) -> Array:
    return np.ascontiguousarray(values, dtype=np.int64)
