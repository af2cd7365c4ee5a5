"""Asks Z3's Horn solver for an invariant. Unlike boxes, its lemmas can relate one level to another."""

from collections.abc import Iterator, Sequence
from functools import reduce

import z3

from arena.integers import Vector
from arena.play import Walk
from arena.rules import AtLeast
from certify.core.rules import Junction, Lemma, cell_graph
from certify.search.frequencies import OnePlayerGame
from certify.search.rules import boxes
from certify.search.rules.partition import Partition, Reach
from certify.search.rules.refinement import Invariant
from certify.search.rules.space import UNCOVERED, Move, Space

_OPTIONS = {"xform.inline_eager": False, "xform.inline_linear": False, "xform.slice": False}  # these hide relations


class _UnreadableError(Exception):
    """Z3's formula is not one of linear inequalities."""


def horn_answer(space: Space) -> Invariant | list[Walk] | None:
    """None if Z3's answer is of no use. Priorities are only checked afterwards, on the regions as they are."""
    reach = Partition(space).reach()
    clauses = _Clauses(reach)
    try:
        answer = clauses.solver.query(clauses.failed())
        if answer == z3.sat:
            return clauses.failing_walks()
        lemmas = clauses.lemmas() if answer == z3.unsat else None
    except (z3.Z3Exception, _UnreadableError):
        return None
    return None if lemmas is None else _invariant(reach, lemmas)


class _Clauses:
    """One relation for each node, which holds the levels that plays reach there."""

    def __init__(self, reach: Reach) -> None:
        self.reach, self.space, self.context = reach, reach.partition.space, z3.Context()
        self.solver = z3.Fixedpoint(ctx=self.context)
        self.solver.set(engine="spacer", **_OPTIONS)
        self.levels = [z3.Int(f"level{d}", self.context) for d in range(len(self.space.caps))]
        sorts = [*(level.sort() for level in self.levels), z3.BoolSort(self.context)]
        self.relations = {region.node: z3.Function(f"at{region.node}", *sorts) for region in reach.regions}
        self.failed = z3.Function("failed", sorts[-1])
        self.solver.register_relation(self.failed, *self.relations.values())
        self.solver.declare_var(*self.levels)
        start = [z3.IntVal(level, self.context) for level in self.space.start]
        self.solver.fact(self.relations[self.space.root](*start))
        for region, links in zip(reach.regions, reach.links, strict=True):
            for move, heads in links:
                after = self._after(move)
                if heads:
                    body = [*self._at(region.node, region.box), *(level >= 0 for level in after)]
                    self.solver.rule(self.relations[move.node](*after), body)
        for at, box, _ in reach.failures():
            self.solver.rule(self.failed(), self._at(reach.regions[at].node, box))

    def _after(self, move: Move) -> list[z3.ArithRef]:
        terms = zip(self.levels, move.weight, self.space.caps, strict=True)
        return [level + w if w <= 0 else z3.If(level + w <= cap, level + w, cap) for level, w, cap in terms]

    def _at(self, node: int, box: boxes.Box) -> list[z3.BoolRef]:
        bounds = (z3.And(low <= level, level <= high) for level, low, high in zip(self.levels, *box, strict=True))
        return [self.relations[node](*self.levels), *bounds]

    def lemmas(self) -> dict[int, Lemma]:
        formulas = {node: self.solver.get_cover_delta(-1, relation) for node, relation in self.relations.items()}
        return {node: _lemma(formula, len(self.levels)) for node, formula in formulas.items()}

    def failing_walks(self) -> list[Walk]:
        """Follows the positions that Z3's derivation mentions."""
        nodes = {relation.name(): node for node, relation in self.relations.items()}
        mentioned = {
            (nodes[term.decl().name()], tuple(level.as_long() for level in term.children()))
            for term in _terms(self.solver.get_answer())
            if term.decl().name() in nodes and all(map(z3.is_int_value, term.children()))
        }
        paths: dict[tuple[int, Vector], list[int]] = {(self.space.root, self.space.start): []}
        pending = list(paths)
        for node, levels in pending:
            region = self.reach.partition.regions(node, (levels, levels))[0]
            if region.case == UNCOVERED:
                return [Walk.lasso(paths[node, levels])]
            for move in self.space.moves(node, region.case):
                position = move.node, boxes.stepped(levels, move.weight, self.space.caps)
                if min(position[1]) < 0:
                    return [Walk.lasso([*paths[node, levels], move.edge])]
                if position in mentioned and position not in paths:
                    paths[position] = [*paths[node, levels], move.edge]
                    pending.append(position)
        raise _UnreadableError


def _invariant(reach: Reach, lemmas: dict[int, Lemma]) -> Invariant | None:
    """The lemmas leave nothing of the regions that no row covers."""
    space = reach.partition.space
    kept = [at for at, region in enumerate(reach.regions) if region.case != UNCOVERED]
    number = {at: new for new, at in enumerate(kept)}
    places = [(region.node, region.case, region.box) for region in map(reach.regions.__getitem__, kept)]
    heads = [[number[head] for head in heads if head in number] for at in kept for _, heads in reach.links[at]]
    cells = space.cells(places, heads, lemmas=lemmas)
    alone = OnePlayerGame(cell_graph(space.game, space.rules, cells))
    return None if next(alone.good_walks(), None) else Invariant(cells, alone.layers)


def _terms(root: z3.ExprRef) -> Iterator[z3.ExprRef]:
    seen, pending = set(), [root]
    while pending:
        term = pending.pop()
        if z3.is_app(term) and term.get_id() not in seen:
            seen.add(term.get_id())
            pending += term.children()
            yield term


def _lemma(formula: z3.ExprRef, count: int, holds: bool = True) -> Lemma:
    if z3.is_not(formula):
        return _lemma(formula.arg(0), count, not holds)
    if z3.is_true(formula) or z3.is_false(formula):
        return Junction(z3.is_true(formula) == holds, ())
    if z3.is_and(formula) or z3.is_or(formula):
        return Junction(z3.is_and(formula) == holds, tuple(_lemma(part, count, holds) for part in formula.children()))
    if not z3.is_app(formula) or formula.num_args() != 2:
        raise _UnreadableError
    left, right = (_linear(side, count) for side in formula.children())
    excess = [a - b for a, b in zip(left, right, strict=True)]
    lack = [-amount for amount in excess]
    demands = {  # the sums that must reach a number
        z3.Z3_OP_GE: [(excess, 0)],
        z3.Z3_OP_GT: [(excess, 1)],
        z3.Z3_OP_LE: [(lack, 0)],
        z3.Z3_OP_LT: [(lack, 1)],
        z3.Z3_OP_EQ: [(excess, 0), (lack, 0)],
    }
    if formula.decl().kind() not in demands:
        raise _UnreadableError
    return Junction(holds, tuple(_at_least(total, least, holds) for total, least in demands[formula.decl().kind()]))


def _at_least(total: Sequence[int], least: int, holds: bool) -> AtLeast:
    *factors, constant = total
    if holds:
        return AtLeast(tuple(factors), least - constant)
    return AtLeast(tuple(-factor for factor in factors), constant - least + 1)


def _linear(term: z3.ExprRef, count: int) -> list[int]:
    """The factor of each level, and then the constant."""
    if z3.is_var(term):
        return [int(d == z3.get_var_index(term)) for d in range(count + 1)]
    if z3.is_int_value(term):
        return [0] * count + [term.as_long()]
    if z3.is_add(term):
        parts = (_linear(part, count) for part in term.children())
        return reduce(lambda one, other: [a + b for a, b in zip(one, other, strict=True)], parts)
    if z3.is_mul(term) and term.num_args() == 2 and z3.is_int_value(term.arg(0)):
        return [term.arg(0).as_long() * amount for amount in _linear(term.arg(1), count)]
    raise _UnreadableError
