"""Asks Z3's Horn solver whether a play can fail. Unlike boxes, its lemmas can relate one level to another."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import reduce
from operator import eq, mul

import z3

from arena.integers import Vector
from arena.play import Play, Walk
from arena.prepared import Prepared
from arena.rules import AtLeast
from certify.core.lemmas import Junction, Lemma
from certify.core.places import NO_TREE, Places
from certify.core.splits import NO_CASE, Splits
from certify.search.rules.plays import joined, stretch_of

# Each of these rewritings removes relations, and the proof needs a lemma for every one.
_OPTIONS = {f"xform.{name}": False for name in ("inline_eager", "inline_linear", "slice")}


class _UnreadableError(Exception):
    """Z3's formula is not one of linear inequalities."""


def horn_answer(game: Prepared, places: Places, tops: Vector, start: Vector) -> dict[int, Lemma] | Play | None:
    """A lemma for each place under which no play fails, or else a play that fails. None if Z3's answer is of no use."""
    clauses = _Clauses(game, places, tops, start)
    try:
        answer = clauses.solver.query(clauses.failed())
        if answer == z3.sat:
            return clauses.failing_play()
        return clauses.lemmas() if answer == z3.unsat else None
    except (z3.Z3Exception, _UnreadableError):
        return None


class _Clauses:
    """One relation for each place, which holds the levels that plays reach there."""

    def __init__(self, game: Prepared, places: Places, tops: Vector, start: Vector) -> None:
        self.game, self.places, self.tops, self.context = game, places, tops, z3.Context()
        self.solver = z3.Fixedpoint(ctx=self.context)
        self.solver.set(engine="spacer", **_OPTIONS)
        self.levels, self.extras, self.errors = (
            [z3.Int(f"{stem}{d}", self.context) for d in range(len(tops))] for stem in "xwe"
        )
        sorts = [*(level.sort() for level in self.levels), z3.BoolSort(self.context)]
        self.relations = [z3.Function(f"at{place}", *sorts) for place in range(len(places.state))]
        self.failed = z3.Function("failed", sorts[-1])
        self.solver.register_relation(self.failed, *self.relations)
        self.solver.declare_var(*self.levels, *self.extras, *self.errors)
        self.start = start
        self.highest = [
            low if high is None else high for low, high in zip(start, game.claim.highest_credit(len(tops)), strict=True)
        ]
        for root in places.roots.tolist():
            self.solver.rule(self.relations[root](*self.levels), _between(start, self.levels, self.highest))
        for place, relation in enumerate(self.relations):
            for move, conditions, after in self._steps(place):
                body = [relation(*self.levels), *conditions]
                if move is not None:
                    self.solver.rule(self.relations[places.head[move]](*after), [*body, self._survives(after)])
                self.solver.rule(self.failed(), body if move is None else [*body, z3.Not(self._survives(after))])

    def _survives(self, after: Sequence[z3.ArithRef]) -> z3.BoolRef:
        return z3.And(_between([0] * len(after), after, self.tops))

    def _steps(self, place: int) -> Iterator[tuple[int | None, list[z3.BoolRef], list[z3.ArithRef]]]:
        """Each move, or None for want of one, with its conditions and the levels after it."""
        game, places = self.game, self.places
        moves, tree = range(places.first_move[place], places.first_move[place + 1]), int(places.tree[place])
        readings = [x + e if error else x for x, e, error in zip(self.levels, self.errors, game.errors, strict=True)]
        near = [
            z3.And(-error <= e, e <= error, x + e >= 0, x + e <= top)
            for x, e, error, top in zip(self.levels, self.errors, game.errors, self.tops, strict=True)
            if error
        ]
        for move in [*moves, None] if tree != NO_TREE else moves:
            conditions = (
                []
                if tree == NO_TREE
                else [*near, self._leads(places.trees[tree], readings, NO_CASE if move is None else move - moves.start)]
            )
            after = []
            for d, (level, extra, top) in enumerate(
                zip(self.levels, self.extras, self.tops, strict=True) if move is not None else ()
            ):
                low, high = int(game.weight[places.edge[move], d]), int(game.highest[places.edge[move], d])
                conditions += _between([0], [extra], [high - low]) if high > low else []
                end = level + low + extra if high > low else level + low
                after.append(end if high <= 0 or d in game.claim.overflows else z3.If(end <= top, end, top))
            yield move, conditions, after

    def _leads(self, tree: Splits, readings: Sequence[z3.ArithRef], leaf: int) -> z3.BoolRef:
        done: list[z3.BoolRef] = []
        for entry in reversed(tree):
            if isinstance(entry, int):
                done.append(z3.BoolVal(entry == leaf, self.context))
            else:
                total = (
                    z3.Sum(list(map(mul, entry.factors, readings)))
                    if isinstance(entry, AtLeast)
                    else readings[entry[0]]
                )
                failing, holding = done.pop(), done.pop()
                done.append(z3.If(total >= entry[1], holding, failing))
        return z3.simplify(done[0])

    def lemmas(self) -> dict[int, Lemma]:
        """Reads Z3's model, which defines each relation by a formula over its arguments."""
        model, formulas = self.solver.get_answer(), {}
        for definition in model.children() if z3.is_and(model) else [model]:
            if z3.is_quantifier(definition) and z3.is_eq(definition.body()):
                relation, formula = definition.body().children()
                order = [z3.get_var_index(argument) for argument in relation.children()]
                numbered = (z3.Var(order.index(index), self.levels[0].sort()) for index in range(len(order)))
                formulas[relation.decl().name()] = z3.substitute_vars(formula, *numbered)
        if not all(relation.name() in formulas for relation in self.relations):
            raise _UnreadableError
        return {place: _lemma(formulas[each.name()], len(self.levels)) for place, each in enumerate(self.relations)}

    def failing_play(self) -> Play:
        """Follows the positions that Z3's derivation mentions."""
        places, number = self.places, {relation.name(): place for place, relation in enumerate(self.relations)}
        mentioned: dict[int, set[Vector]] = defaultdict(set)
        for term in _terms(self.solver.get_answer()):
            if term.decl().name() in number and all(map(z3.is_int_value, term.children())):
                mentioned[number[term.decl().name()]].add(tuple(level.as_long() for level in term.children()))
        plays = {
            (root, levels): Play(
                "",
                int(places.state[root]),
                Walk(),
                levels=tuple(None if low is None else x for x, low in zip(levels, self.game.credit, strict=True)),
            )
            for root in places.roots.tolist()
            for levels in sorted(mentioned[root])
            if self._is_start(levels)
        }
        pending = list(plays)
        for place, levels in pending:
            for move, conditions, after in self._steps(place):
                given, play = [*conditions, *map(eq, self.levels, levels)], plays[place, levels]
                if found := self._model(given if move is None else [*given, z3.Not(self._survives(after))]):
                    return self._failed(play, move, found, after)
                head = -1 if move is None else int(places.head[move])
                for end in sorted(mentioned[head]):
                    if (head, end) not in plays and (found := self._model([*given, *map(eq, after, end)])):
                        plays[head, end] = self._extended(play, move or 0, found)
                        pending.append((head, end))
        raise _UnreadableError

    def _is_start(self, levels: Vector) -> bool:
        ends = zip(self.start, levels, self.highest, strict=True)
        return all(low <= level <= high for low, level, high in ends)

    def _model(self, conditions: Sequence[z3.BoolRef]) -> Callable[[Sequence[z3.ArithRef]], Vector] | None:
        """Gives the values of terms in a model of the conditions, if they have one."""
        solver = z3.SimpleSolver(ctx=self.context)
        if solver.check(*conditions) != z3.sat:
            return None
        model = solver.model()
        return lambda terms: tuple(model.eval(term, model_completion=True).as_long() for term in terms)

    def _extended(self, play: Play, move: int, values: Callable[[Sequence[z3.ArithRef]], Vector]) -> Play:
        step = stretch_of([(int(self.places.edge[move]), values(self.extras), values(self.errors))])
        return replace(play, walk=Walk(joined([*play.walk.prefix, *step])))

    def _failed(
        self,
        play: Play,
        move: int | None,
        values: Callable[[Sequence[z3.ArithRef]], Vector],
        after: Sequence[z3.ArithRef],
    ) -> Play:
        if move is None:
            return replace(play, reason="move", last_error=values(self.errors))
        d, level = next((d, level) for d, level in enumerate(values(after)) if not 0 <= level <= self.tops[d])
        return replace(self._extended(play, move, values), reason="energy" if level < 0 else "overflow", dimension=d)


def _between(low: Sequence[int], terms: Sequence[z3.ArithRef], high: Sequence[int]) -> list[z3.BoolRef]:
    return [z3.And(a <= term, term <= b) for a, term, b in zip(low, terms, high, strict=True)]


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
