"""Turns a winning machine into lines "at this state, with at least these levels, take this edge".

Each node of the machine's product gives a line, with the least levels that the node needs. Taking the first line that
fits only ever moves a play to an earlier node than the machine would be at. The nodes are so ordered that this wins:
an edge leads to an earlier node, or from a node with a component's least priority to another in that component.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from arena.claim import Question
from arena.errors import LimitReached
from arena.integers import Array, Vector, exact
from arena.machine import Machine
from arena.model import RUNNING
from arena.numbering import Numbering
from arena.prepared import Prepared
from arena.units import question_of
from certify.core.layers import Coins
from certify.core.prepare import under
from certify.core.product import Product
from certify.judge import stacked
from certify.labelled import peels_of
from certify.search.paths import Digraph
from certify.search.ranks import Peeler
from certify.search.reach import reachable_product
from megcert.strategies.rules.actions import Actions
from megcert.strategies.rules.binding import Binding
from megcert.strategies.rules.cases import Case, collected
from megcert.strategies.rules.lines import Line, merged, unhidden
from megcert.strategies.rules.phrasing import by_state, rewritten
from megcert.strategies.rules.table import Rule, Table, stating
from megcert.synthesis.shortening import shortened
from megcert.workers.supervision import announce


class _Tabulated(NamedTuple):
    lines: dict[int, list[Line]]  # for each state with a choice that a play reaches
    caps: Vector  # the least caps that hold every level that a node needs


def machine_table(
    game: Prepared, machine: Machine, effort: int, keep: Callable[[tuple[Table, Question]], None] = lambda _: None
) -> tuple[Table, Question]:
    """A table and its question, for a machine that wins. The caller certifies it. `keep` gets each on the way.

    The question has a cap in every dimension, except in a rate that the table does not test.

    Under a sensor error, each line first waits for a reading that is sure to mean its levels. If that loses, the table
    keeps the machine's memory and reads nothing.
    """
    announce("writing the controller as rules")
    asked, rates, (lines, needed) = game, unread_rates(game), _tabulated(game, machine)
    amounts = zip(game.caps, game.claim.highest_credit(len(needed)), needed, game.errors, strict=True)
    caps = tuple(max(need + 2 * error, credit or 0) if cap is None else cap for cap, credit, need, error in amounts)
    game, actions = under(game, cap=caps or None), Actions(game)

    def posed(table: Table) -> tuple[Table, Question]:
        untested = set(rates) - Binding(game, table, actions).tested() if rates else ()
        own = tuple(None if d in untested else cap for d, cap in enumerate(caps))
        question = question_of(under(asked, cap=own if any(cap is not None for cap in own) else None))
        return replace(table, stated=stating(question)).holding(table.rules), question

    for errors in dict.fromkeys([game.errors, (0,) * len(caps)]):
        cases = [
            Case(state, 0, line.bounds(caps), line.edge, 0, 0)
            for state, own in lines.items()
            for line in merged([_wary(line, errors, caps) for line in own])
        ]
        rules = collected(game, caps, cases, unasked=False)
        table = Table([]).holding(rewritten(actions, rules, range(len(cases)), caps))
        if short := shortened(game, table, effort, rates, lambda found: keep(posed(found)), needed, is_worded=True):
            return posed(short)
    if any(game.errors):
        return posed(_with_memory(game, machine))
    # Unmerged, the lines are their own invariant.
    plain = {state: [(line.bounds(caps), line.edge) for line in unhidden(own)] for state, own in lines.items()}
    return posed(Table(by_state(actions, plain, caps)))


def unread_rates(game: Prepared) -> list[int]:
    """The dimensions without a cap of which a mean payoff is asked. No sensor has a level to read for those.

    A threshold of 0 beside others is the default for a dimension that was not named, and so makes no rate.
    """
    thresholds = game.claim.threshold or ()
    return [d for d, own in enumerate(thresholds) if game.caps[d] is None and (own or not any(thresholds))]


def _wary(line: Line, errors: Vector, caps: Vector) -> Line:
    sides = zip(line.low, errors, caps, strict=True)
    return line._replace(low=tuple(min(low + error, cap) if low else 0 for low, error, cap in sides))


def _with_memory(game: Prepared, machine: Machine) -> Table:
    """The machine as a table with memory that reads no level.

    A row changes the memory only when it fires, so the memory is the node that the controller's last move led to.
    """
    product, actions = reachable_product(game, machine), Actions(game)
    start, order = (each.tolist() for each in product.outgoing)
    state, head = product.state.tolist(), product.head.tolist()
    has_row = game.player == 1
    if game.model is not None:  # a play that has ended makes no move
        has_row[: game.model.proper] &= game.model.status == RUNNING
    memories, rows = Numbering(tuple(product.roots.tolist())), []
    for memory, firsts in enumerate(memories.met):
        reached, deciding = dict.fromkeys(firsts), dict[int, int]()
        for node in (pending := list(firsts)):
            if not has_row[state[node]]:
                pending += [head[step] for step in order[start[node] : start[node + 1]] if head[step] not in reached]
                reached |= dict.fromkeys(pending)
            elif deciding.setdefault(state[node], node) != node:
                cause = "the machine that wins must tell outcomes apart that lead to one state, and a table cannot"
                raise LimitReached(f"{cause}; no table was found that wins with this sensor error")
        for node in deciding.values():
            step = order[start[node]]
            action, then = actions.name(int(product.edge[step])), memories[(head[step],)]
            rows.append(Rule(0, game.names[state[node]], "", action, str(memory), str(then)))
    return Table(rows, initial_memory="0")


def _tabulated(game: Prepared, machine: Machine) -> _Tabulated:
    product = reachable_product(game, machine)
    graph = Digraph.of(product)
    need = exact(stacked(product, [graph.levels(column) for column in product.weight.T]).T)
    edge = np.zeros(product.size, dtype=np.int64)
    edge[product.tail] = product.edge
    keys = [product.state, *_progress(product), _preference(edge, need), edge]
    order = np.lexsort(keys[::-1])
    order = order[((game.player == 1) & (game.degree > 1))[product.state[order]]]
    lines: dict[int, list[Line]] = {}
    for state, low, taken in zip(*(column[order].tolist() for column in (product.state, need, edge)), strict=True):
        lines.setdefault(state, []).append(Line(tuple(low), taken))
    return _Tabulated(lines, tuple(need.max(axis=0).tolist()))


def _progress(product: Product) -> Iterator[Array]:
    """Keys that sort the nodes so that plays make progress.

    A component comes after those that it leads to, and begins with the nodes of its least priority.
    """
    live, open_edges = np.ones(product.size, dtype=bool), np.arange(len(product.tail))
    priority = np.unique(product.priority, return_inverse=True)[1]
    if product.outcome is not None:
        open_edges = _progressing(product)
    while np.any(product.priority[live] % 2):
        component, rank = Digraph.of(product, open_edges).components()
        open_edges = open_edges[component[product.tail[open_edges]] == component[product.head[open_edges]]]
        least = np.full(product.size, product.size)
        np.minimum.at(least, component, priority)
        yield from (rank * live, component * live)
        live = live & (priority > least[component])
        yield live
        open_edges = open_edges[live[product.tail[open_edges]] & live[product.head[open_edges]]]


def _progressing(product: Product) -> Array:
    """The edges of a graph without odd cycles, in which each coin keeps at least the outcome that makes progress."""
    peeler = Peeler(product, rival=2)
    peeler.settle()
    kept = np.ones(len(product.tail), dtype=bool)
    for peel in peels_of(product, peeler.layers, np.arange(len(product.tail))):
        if isinstance(peel.layer, Coins):
            here, there = peel.layer.value[product.tail[peel.live]], peel.layer.value[product.head[peel.live]]
            kept[peel.live[(here > 0) & ((there == 0) | (there >= here))]] = False
    return np.flatnonzero(kept)


def _preference(edge: Array, need: Array) -> Array:
    """A key that sorts the edge which needs least energy last, so that it becomes the row for all other levels."""
    share = np.asarray((need / np.maximum(need.max(axis=0), 1)).sum(axis=1), dtype=float)
    least = np.full(int(edge.max()) + 1, np.inf)
    np.minimum.at(least, edge, share)
    return np.asarray(-least[edge])
