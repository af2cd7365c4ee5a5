"""What a proof on exact sets says: no step leaves the cells, and the layers leave the rival no cycle among them."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from arena.prepared import Prepared
from arena.rules import AtLeast
from certify.core.aims import HIGHEST, Aimed, aimed_graph, aimed_steps
from certify.core.cells import Cells, Links
from certify.core.layers import Layer
from certify.core.lemmas import Lemma
from certify.core.places import NO_TREE
from certify.core.product import Graph
from certify.core.rules import Boxed, Unrolled
from certify.core.splits import Splits
from certify.labelled import peels_of
from certify.scripts.layers import Peeling
from certify.scripts.script import Scope, every, number, some, total


class _Cells:
    """Defines a predicate for each cell."""

    def __init__(
        self, scope: Scope, cells: Cells, states: Sequence[int], links: Links, lemma: Callable[[int], str]
    ) -> None:
        self.scope, self.game, self.states, self._name = scope, cells.game, states, f"{scope.prefix}invariant"
        self.heads: dict[int, list[int]] = defaultdict(list)  # of each step
        for step, head in zip(links.step.tolist(), links.head.tolist(), strict=True):
            self.heads[step].append(head)
        scope.script.comment("The levels in each cell.")
        is_open = (cells.unbounded & (cells.high == cells.top)).tolist()
        for cell, box in enumerate(zip(cells.low.tolist(), cells.high.tolist(), is_open, strict=True)):
            sides = [
                f"(<= {low} x{d}{'' if is_endless else f' {high}'})"
                for d, (low, high, is_endless) in enumerate(zip(*box, strict=True))
            ]
            scope.script.predicate(f"{self._name}_{cell}", every([*sides, lemma(cell)]), states[cell])

    def hold(self, cells: Sequence[int], levels: Sequence[str]) -> str:
        return some(f"({self._name}_{cell} {' '.join(levels)})" if levels else f"{self._name}_{cell}" for cell in cells)

    def after(self, amounts: Sequence[str]) -> tuple[list[str], str]:
        """The levels after a step, and the condition that the play goes on there."""
        scope, overflows = self.scope, self.game.claim.overflows
        sums = [f"(+ {level} {amount})" for level, amount in zip(scope.script.levels, amounts, strict=True)]
        within = [f"(<= {sums[d]} {scope.caps[d]})" for d in overflows if scope.caps[d]]
        return scope.capped(sums), every([*(f"(>= {each} 0)" for each in sums), *within])

    def peel(self, graph: Graph, layers: Sequence[Layer], raised: bool) -> None:
        """The weights of a link bound how much each level rises on it, and how much its room does."""
        rises = graph.weight.tolist()
        peeling = Peeling(
            self.scope,
            graph.tail,
            graph.head,
            2,
            lambda cell: f"(+ priority_{self.states[cell]} 1)" if raised else f"priority_{self.states[cell]}",
            lambda link, column: number(rises[link][column]),
            graph.outcome,
        )
        peeling.state(list(peels_of(graph, layers, np.arange(len(graph.tail)))), "opponent" if raised else "controller")


def controller_cells(scope: Scope, evidence: Boxed, game: Prepared) -> None:
    script, unrolled, places = scope.script, Unrolled(game, evidence), evidence.places
    levels, place = script.levels, unrolled.cells.place.tolist()
    inputs = [f"x{d}" for d in range(len(levels))]
    states = places.state[unrolled.cells.place].tolist()
    cells = _Cells(scope, unrolled.cells, states, unrolled.links, lambda cell: _lemma(evidence.lemmas.get(place[cell])))
    script.comment("The case that each reading leads to, where -1 is none.")
    for at, tree in enumerate(places.trees):
        script.function(f"{scope.prefix}case_{at}", "Int", _tree(tree, inputs))
    amounts, readings = (
        [script.unknown(f"{scope.prefix}{stem}_{d}") for d in range(len(levels))] for stem in ("amount", "reading")
    )

    script.comment("The first levels are in a cell.")
    credit, ends = game.claim.credit or (None,) * len(levels), []
    for d, (low, high) in enumerate(zip(credit, game.claim.credit_up_to or credit, strict=True)):
        least = script.constant(f"{scope.prefix}credit_{d}", str(evidence.start[d] if low is None else low))
        ends.append(f"(<= {least} {levels[d]} {least if high == low else high})")
    for at in range(len(places.roots)):
        first = unrolled.beginnings.head[unrolled.beginnings.step == at].tolist()
        script.obligation(
            f"{scope.prefix}initial_{at}", f"(=> {every(ends)} {cells.hold(first, scope.capped(levels))})"
        )

    script.comment("Whatever the reading and the amounts, a case fires, and the play goes on in a cell.")
    near = [f"(<= (- {x} {e}) {r} (+ {x} {e}))" for x, r, e in zip(levels, readings, game.errors, strict=True)]
    near += [f"(<= 0 {readings[d]} {scope.caps[d]})" for d in places.rules.tested]
    after, goes_on = cells.after(amounts)
    floors = [f"(>= {level} {floor})" for level, floor in zip(after, evidence.floors, strict=False)]
    moves: list[dict[int, list[int]]] = [defaultdict(list) for _ in place]  # the heads of each cell's moves
    for step, (cell, move) in enumerate(zip(unrolled.steps.cell.tolist(), unrolled.move.tolist(), strict=True)):
        moves[cell][move] += cells.heads[step]
    for cell, own in enumerate(moves):
        tree, kept = places.tree[place[cell]], []
        for move, heads in own.items():
            edge = int(places.edge[move])
            within = every(
                f"(<= {scope.weight(edge, d)} {amount} {scope.weight(edge, d, high=True)})"
                for d, amount in enumerate(amounts)
            )
            kept.append(f"(=> {within} {every([goes_on, *floors, cells.hold(heads, after)])})")
        case = f"({scope.prefix}case_{tree} {' '.join(readings)})"
        fired = (
            f"(and (= {case} {move - places.first_move[place[cell]]}) {each})"
            for move, each in zip(own, kept, strict=True)
        )
        consequence = every(kept) if tree == NO_TREE else f"(=> {every(near)} {some(fired)})"
        script.obligation(f"{scope.prefix}steps_{cell}", f"(=> {cells.hold([cell], levels)} {consequence})")
    cells.peel(unrolled.graph(), evidence.layers, raised=True)


def opponent_cells(scope: Scope, evidence: Aimed, game: Prepared) -> None:
    script, found, levels = scope.script, Cells(game, evidence.invariant), scope.script.levels
    steps, graph = aimed_steps(game, found, evidence), aimed_graph(game, evidence)[0]
    cells = _Cells(scope, found, found.place.tolist(), found.links(steps), lambda _: "true")
    script.comment("The first levels are in a cell.")
    first = [
        f"(>= {x} 0)" if level is None else f"(= {x} {level})" for x, level in zip(levels, evidence.start, strict=True)
    ]
    script.obligation(
        f"{scope.prefix}initial", f"(=> {every(first)} {cells.hold(graph.roots.tolist(), scope.capped(levels))})"
    )
    script.comment("With the amounts nearest to its aims, each step ends the play or ends in a cell.")
    for step, (cell, edge, aims) in enumerate(
        zip(steps.cell.tolist(), steps.edge.tolist(), evidence.aim.tolist(), strict=True)
    ):
        amounts = []
        for d, (level, aim) in enumerate(zip(levels, aims, strict=True)):
            low, high, wanted = scope.weight(edge, d), scope.weight(edge, d, high=True), f"(- {number(aim)} {level})"
            amounts.append(
                high if aim == HIGHEST or low == high else f"(ite (< {wanted} {low}) {low} (capped {wanted} {high}))"
            )
        after, goes_on = cells.after(amounts)
        given = every(
            [
                cells.hold([cell], levels),
                goes_on,
                *(f"(>= {amounts[d]} 0)" for d in game.refills if edge in game.refills[d]),
            ]
        )
        script.obligation(f"{scope.prefix}step_{step}", f"(=> {given} {cells.hold(cells.heads[step], after)})")
    cells.peel(graph, evidence.layers, raised=False)


def _tree(tree: Splits, levels: Sequence[str]) -> str:
    done: list[str] = []
    for entry in reversed(tree):
        if isinstance(entry, int):
            done.append(number(entry))
        else:
            failing, holding = done.pop(), done.pop()
            test = _lemma(entry) if isinstance(entry, AtLeast) else f"(>= {levels[entry[0]]} {number(entry[1])})"
            done.append(f"(ite {test} {holding} {failing})")
    return done[0]


def _lemma(lemma: Lemma | None) -> str:
    if lemma is None:
        return "true"
    if isinstance(lemma, AtLeast):
        terms = (f"(* {number(factor)} x{d})" for d, factor in enumerate(lemma.factors) if factor)
        return f"(>= {total(terms)} {number(lemma.bound)})"
    return every(map(_lemma, lemma.parts)) if lemma.every else some(map(_lemma, lemma.parts))
