"""When a table of rules wins: boxes of levels that no play leaves, and no odd cycle among them.

The levels are Z3's variables, so the proof does not grow with the caps.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from arena.game import Game
from arena.integers import Array, Vector, exact, grouped, spans
from arena.prepared import Prepared
from arena.rules import AtLeast, Rules
from certify.core.layers import Layer, peeling
from certify.core.product import Graph
from certify.core.prover import Obligation, Proof, ours, prove, require


@dataclass(frozen=True)
class Junction:
    every: bool  # whether all parts must hold, or just one
    parts: tuple[Lemma, ...]


Lemma = AtLeast | Junction


@dataclass(frozen=True)
class Cells:
    """The invariant. A cell is a node, a box of levels and the case that fires there.

    Cells may overlap in a *stack*: a run of cells at one node, of which the first that holds the levels counts.
    A dimension that no case tests may get less cap and credit here than the claim gives it, which only hurts.
    """

    caps: Vector
    start: Vector
    root: int  # the cell that holds `start`
    node: Array
    low: Array
    high: Array
    case: Array  # -1 at the opponent's states
    stacked: Array  # whether the cell continues the stack of the one before
    step: Array  # with `head`, the links: this one of the `steps` may end in that cell
    head: Array
    lemmas: Mapping[int, Lemma] = field(default_factory=dict)  # narrows all the cells of a node


@dataclass(frozen=True)
class Boxed:
    """The evidence that a table wins."""

    rules: Rules
    cells: Cells
    layers: Sequence[Layer]


def rules_win(game: Prepared, rules: Rules, cells: Cells, layers: Sequence[Layer]) -> Proof:
    count, size = len(game.dimensions), len(cells.node)
    require(cells.low.shape == cells.high.shape == (size, count) and len(cells.caps) == len(cells.start), "shape")
    require(len(cells.caps) == count and cells.stacked.dtype == bool and not cells.stacked[0], "shape")
    require(0 <= cells.root < size and min(cells.node.min(), cells.step.min(), cells.head.min()) >= 0, "shape")
    obligations = [
        *_begins(game, rules, cells),
        *_wellformed(game, rules, cells),
        _fires(rules, cells),
        *_inductive(game, rules, cells),
        *peeling(cell_graph(game, rules, cells), 1, layers),
    ]
    return prove(obligations, Boxed(rules, cells, layers))


def steps(game: Game, rules: Rules, node: Array, case: Array) -> tuple[Array, Array, Array]:
    """For each cell in turn, the edge of its case or else every edge, as columns: cell, edge, next node."""
    state, memory = np.divmod(node, rules.size)
    start, edges = game.outgoing
    cell, position = spans(start[state], np.where(case >= 0, 1, game.degree[state]))
    edge, then, ruled = edges[position], memory[cell], case[cell] >= 0
    edge[ruled], then[ruled] = rules.edge[case[cell[ruled]]], rules.then[case[cell[ruled]]]
    return cell, edge, game.target[edge] * rules.size + then


def cell_graph(game: Game, rules: Rules, cells: Cells) -> Graph:
    """The links, and then an edge from each stacked cell to the one before.

    Each tested level has two weights: bounds on how much it rises, and on how much its distance from the cap does.
    Both quantities stay at 0 or more, so layers may drain them. Priorities are raised by 1, so that the player
    whom those layers defeat is the one who wants an odd cycle.
    """
    cell, edge, _ = steps(game, rules, cells.node, cells.case)
    tested = list(rules.tested)
    caps, low, high = exact(cells.caps)[tested], cells.low[:, tested], cells.high[:, tested]
    tail, weight = cell[cells.step], game.weight[edge[cells.step]][:, tested]
    most = np.minimum(weight, caps - low[tail])
    least = np.where(high[cells.head] < caps, weight, np.minimum(weight, caps - high[tail]))
    stacked = np.flatnonzero(cells.stacked)
    return Graph(
        game.priority[cells.node // rules.size] + 1,
        np.array([cells.root]),
        np.append(tail, stacked),
        np.append(cells.head, stacked - 1),
        np.vstack([np.hstack([most, -least]), np.zeros((len(stacked), 2 * len(tested)), dtype=np.int64)]),
    )


def _begins(game: Prepared, rules: Rules, cells: Cells) -> Iterator[Obligation]:
    for d, (credit, cap) in enumerate(zip(game.credit, game.caps, strict=True)):
        if d in rules.tested:
            require(cap is not None, "capacity")
            yield ours("capacity", cells.caps[d] == cap)
            yield ours("initial", cells.start[d] == credit)
            continue
        if cap is not None:
            yield _facts("capacity", [f"(<= {cells.caps[d]} {cap})"])
        if credit is not None:
            yield _facts("initial", [f"(<= {cells.start[d]} {credit})"])
    yield ours("initial", cells.node[cells.root] == game.initial * rules.size)
    yield _facts("initial", [_inside(cells, cells.root, list(map(str, cells.start)))])


def _wellformed(game: Game, rules: Rules, cells: Cells) -> Iterator[Obligation]:
    cell, edge, following = steps(game, rules, cells.node, cells.case)
    state, stacked = cells.node // rules.size, np.flatnonzero(cells.stacked)
    yield ours("legal", np.all((rules.then >= 0) & (rules.then < rules.size) & (rules.edge >= 0)))
    yield ours("legal", np.array_equal(game.player[state] == 1, cells.case >= 0))
    yield ours("legal", np.array_equal(game.source[edge], state[cell]))
    yield ours("follows", np.array_equal(cells.node[cells.head], following[cells.step]))
    yield ours("follows", np.array_equal(cells.node[stacked], cells.node[stacked - 1]))
    for d, cap in enumerate(cells.caps):
        yield Obligation("nonnegative", "(>= {} 0)", [cells.low[:, d].min(keepdims=True)])
        yield Obligation("capacity", f"(<= {{}} {cap})", [cells.high[:, d].max(keepdims=True)])


def _fires(rules: Rules, cells: Cells) -> Obligation:
    """Wherever a stack holds the levels, the table's first match is the case of the stack's first."""
    low, high = (bounds.tolist() for bounds in rules.boxes(cells.caps))
    lows, highs, cases, levels = cells.low.tolist(), cells.high.tolist(), cells.case.tolist(), _named("level", cells)
    firsts = np.flatnonzero(~cells.stacked).tolist()
    facts = []
    for first, end in zip(firsts, [*firsts[1:], len(cases)], strict=True):
        if cases[first] >= 0:
            node = int(cells.node[first])
            own, stack = rules.cases(node), range(first, end)
            boxes = [_box(lows[cell], highs[cell], levels) for cell in stack]
            table = _first_of([_box(low[case], high[case], levels) for case in own], range(len(own)))
            claimed = _first_of(boxes, [cases[cell] - own.start for cell in stack])
            held = f"(and (or false {' '.join(boxes)}) {_lemma(cells.lemmas.get(node), levels)})"
            require(all(cases[cell] in own for cell in stack), "fires")
            facts.append(f"(=> {held} (= {table} {claimed}))")
    return _facts("fires", facts, len(levels))


def _inductive(game: Game, rules: Rules, cells: Cells) -> Iterator[Obligation]:
    """From all levels in its cell, a step ends in a cell that it is linked to."""
    cell, edge, _ = steps(game, rules, cells.node, cells.case)
    start, order = grouped(cells.step, len(cell))
    count, levels, after = len(cells.caps), _named("level", cells), _named("after", cells)
    # A box goes into a single box one dimension at a time, and many steps then share a fact.
    single = (np.diff(start) == 1) & (not cells.lemmas)
    tail, head = cell[single], cells.head[order[start[:-1][single]]]
    for d, cap in enumerate(cells.caps):
        template = f"(=> (<= {{0}} level0 {{1}}) (<= {{3}} {_stepped('level0', '{2}', cap)} {{4}}))"
        ends = cells.low[tail, d], cells.high[tail, d], game.weight[edge[single], d], cells.low[head, d]
        yield Obligation("inductive", template, [*ends, cells.high[head, d]], levels=1)
    facts = []
    for step in np.flatnonzero(~single).tolist():
        moved = map(_stepped, levels, map(str, game.weight[edge[step]].tolist()), cells.caps)
        bindings = " ".join(f"({name} {term})" for name, term in zip(after, moved, strict=True))
        heads = " ".join(_inside(cells, head, after) for head in cells.head[order[start[step] : start[step + 1]]])
        ends_well = f"(let ({bindings}) (or false {heads}))" if count else f"(or false {heads})"
        facts.append(f"(=> {_inside(cells, cell[step], levels)} {ends_well})")
    yield _facts("inductive", facts, count)


def _facts(name: str, facts: Sequence[str], levels: int = 0) -> Obligation:
    return Obligation(name, "{}", [np.array(facts, dtype=object)], levels=levels)


def _named(stem: str, cells: Cells) -> list[str]:
    return [f"{stem}{d}" for d in range(len(cells.caps))]


def _stepped(level: str, weight: str, cap: int) -> str:
    return f"(ite (<= (+ {level} {weight}) {cap}) (+ {level} {weight}) {cap})"


def _box(low: Sequence[int], high: Sequence[int], levels: Sequence[str]) -> str:
    return f"(and true {' '.join(f'(<= {a} {x} {b})' for a, x, b in zip(low, levels, high, strict=True))})"


def _inside(cells: Cells, cell: int, levels: Sequence[str]) -> str:
    box = _box(cells.low[cell].tolist(), cells.high[cell].tolist(), levels)
    return f"(and {box} {_lemma(cells.lemmas.get(int(cells.node[cell])), levels)})"


def _first_of(conditions: Sequence[str], values: Sequence[int]) -> str:
    """The value of the first condition that holds, or -1."""
    return "".join(f"(ite {c} {value} " for c, value in zip(conditions, values, strict=True)) + "-1" + ")" * len(values)


def _lemma(lemma: Lemma | None, levels: Sequence[str]) -> str:
    if lemma is None:
        return "true"
    if isinstance(lemma, AtLeast):
        terms = " ".join(f"(* {factor:d} {level})" for factor, level in zip(lemma.factors, levels, strict=True))
        return f"(>= (+ 0 {terms}) {lemma.bound:d})"
    parts = " ".join(_lemma(part, levels) for part in lemma.parts)
    return f"(and true {parts})" if lemma.every else f"(or false {parts})"
