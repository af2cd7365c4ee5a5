"""What the proof of a table of rules says: no step leaves the cells, and the layers leave no odd cycle among them."""

from collections.abc import Sequence

import numpy as np

from arena.integers import grouped
from arena.prepared import Prepared
from arena.rules import AtLeast
from certify.core.rules import Boxed, Lemma, cell_graph, steps
from certify.labelled import peels_of
from certify.scripts.layers import Peeling
from certify.scripts.script import Scope, every, number, some, total


def rules(scope: Scope, evidence: Boxed, game: Prepared) -> None:
    script, cells = scope.script, evidence.cells
    name, levels = f"{scope.prefix}invariant", script.levels
    states, low, high = (cells.node // evidence.rules.size).tolist(), cells.low.tolist(), cells.high.tolist()
    limits = [script.constant(f"{scope.prefix}limit_{d}", str(limit)) for d, limit in enumerate(cells.caps)]

    def holds(cell: int, amounts: Sequence[str]) -> str:
        return f"({name}_{cell} {' '.join(amounts)})" if amounts else f"{name}_{cell}"

    script.comment("The levels in each cell. The rules take one edge in all of a cell.")
    for cell, state in enumerate(states):
        box = [f"(<= {least} x{d} {most})" for d, (least, most) in enumerate(zip(low[cell], high[cell], strict=True))]
        script.predicate(f"{name}_{cell}", every([*box, _lemma(cells.lemmas.get(int(cells.node[cell])))]), state)

    script.comment("The first levels are in a cell. Counting from less, or under a lower limit, only hurts.")
    credit = game.claim.credit or (None,) * len(levels)
    facts = [f"(<= {limit} {cap})" for limit, cap in zip(limits, scope.caps, strict=True) if cap is not None]
    for d, (level, amount) in enumerate(zip(cells.start, credit, strict=True)):
        if amount is not None:
            facts.append(f"(<= {level} {script.constant(f'{scope.prefix}credit_{d}', str(amount))})")
    script.obligation(f"{scope.prefix}initial", every([*facts, holds(cells.root, list(map(str, cells.start)))]))

    script.comment("No level in a cell is below 0, and each step ends in a cell.")
    tail, edge, _ = (column.tolist() for column in steps(game, evidence.rules, cells.node, cells.case))
    start, order = grouped(cells.step, len(tail))
    kept = [[f"(>= {level} 0)" for level in levels] for _ in states]
    for step, cell in enumerate(tail):
        after = [f"(capped (+ {x} {scope.weight(edge[step], d)}) {limits[d]})" for d, x in enumerate(levels)]
        kept[cell].append(some(holds(head, after) for head in cells.head[order[start[step] : start[step + 1]]]))
    for cell, consequences in enumerate(kept):
        script.obligation(f"{scope.prefix}steps_{cell}", f"(=> {holds(cell, levels)} {every(consequences)})")

    graph, tested = cell_graph(game, evidence.rules, cells), evidence.rules.tested

    def rise(link: int, column: int) -> str:
        """A bound on how much a tested level rises, or its distance from the limit, as in `cell_graph`."""
        if link >= len(cells.step):
            return "0"
        d, source, target = tested[column % len(tested)], graph.tail[link], graph.head[link]
        weight = scope.weight(edge[cells.step[link]], d)
        if column < len(tested):
            return f"(capped {weight} (- {limits[d]} {low[source][d]}))"
        if high[target][d] < cells.caps[d]:
            return f"(- {weight})"
        return f"(- (capped {weight} (- {limits[d]} {high[source][d]})))"

    peeling = Peeling(scope, graph.tail, graph.head, 2, lambda cell: f"(+ priority_{states[cell]} 1)", rise)
    peeling.state(list(peels_of(graph, evidence.layers, np.arange(len(graph.tail)))), "opponent")


def _lemma(lemma: Lemma | None) -> str:
    if lemma is None:
        return "true"
    if isinstance(lemma, AtLeast):
        terms = (f"(* {number(factor)} x{d})" for d, factor in enumerate(lemma.factors) if factor)
        return f"(>= {total(terms)} {number(lemma.bound)})"
    return every(map(_lemma, lemma.parts)) if lemma.every else some(map(_lemma, lemma.parts))
