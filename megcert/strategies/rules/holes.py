"""The holes of a table: where they are written, which values they range over, and the table with them filled."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from arena import limits
from arena.claim import Amount
from arena.errors import InputError, located
from arena.integers import Vector, whole_if_possible
from arena.prepared import Prepared
from arena.rules import Rules
from arena.units import scale_of, spelled_amount
from megcert.models.expressions.syntax import RELATIONS
from megcert.strategies.rules.binding import Binding
from megcert.strategies.rules.columns import hole_in, with_columns
from megcert.strategies.rules.conditions import condition
from megcert.strategies.rules.evaluation import Range, StateColumns
from megcert.strategies.rules.table import Rule, Table
from megcert.strategies.rules.vocabulary import Meaning, Vocabulary
from megcert.strategies.rules.words import Words

_FAR = 1 << 80  # steps; a hole is first bound with this range, to find the last value at which it changes a test


class Site(NamedTuple):
    """A place at which a hole is written. It spans the question mark and the name."""

    hole: int
    rule: int  # an index into the table
    cell: int  # an index into `Rule.others`, or -1 for `when`
    start: int
    end: int


class Hole(NamedTuple):
    """Its candidates are least, least + step and so on, for `steps` steps."""

    name: str
    least: Amount = 0
    step: Amount = 1
    steps: int = _FAR

    def value(self, steps: int) -> Amount:
        return whole_if_possible(Fraction(self.least + steps * self.step))


class Holes:
    """A table with holes, fitted to one game. In `rules`, each hole is a further axis that counts its steps."""

    def __init__(self, game: Prepared, table: Table) -> None:
        self._game, self._table, self._vocabulary = game, table, Vocabulary(game)
        names: dict[str, int] = {}
        self.sites = list(self._sites(names))
        if not names:
            raise InputError("the table has no hole", "write ? in place of a number, as in battery < ?")
        if len(names) > limits.HOLES:
            raise InputError(f"the table has more than {limits.HOLES} holes", "write numbers in place of some")
        self.holes = list(map(Hole, names))
        Binding(game, self.filled((0,) * len(names))).rules(game.caps)  # for the errors that are not about a hole
        met = list(self._comparisons())
        self.holes = [self._with_grid(hole, [c for c in met if c[0] == at]) for at, hole in enumerate(self.holes)]
        far = self._bound()
        self.holes = [hole._replace(steps=self._last_change(far, at)) for at, hole in enumerate(self.holes)]
        self.rules = self._bound()

    def texts(self, point: Vector) -> list[str]:
        """What each site is filled with, for so many steps of each hole."""
        texts = []
        for site in self.sites:
            text = spelled_amount(self.holes[site.hole].value(point[site.hole]))
            before, after = (cell := _cell(self._table.rules[site.rule], site.cell))[: site.start], cell[site.end :]
            is_side = before.rstrip()[-1:] in "<>=≤≥≠&|(" and after.lstrip()[:1] in "<>=!≤≥≠&|)"
            texts.append(text if is_side or text.replace(".", "").isdigit() else f"({text})")
        return texts

    def filled(self, point: Vector) -> Table:
        return self._with(self.texts(point))

    def _with(self, texts: Sequence[str]) -> Table:
        rules = list(self._table.rules)
        for site, text in sorted(zip(self.sites, texts, strict=True), reverse=True, key=lambda each: each[0].start):
            rule = rules[site.rule]
            cell = _cell(rule, site.cell)[: site.start] + text + _cell(rule, site.cell)[site.end :]
            others = tuple((title, cell if at == site.cell else own) for at, (title, own) in enumerate(rule.others))
            rules[site.rule] = rule._replace(when=cell if site.cell < 0 else rule.when, others=others)
        return replace(self._table, rules=rules)

    def _sites(self, names: dict[str, int]) -> Iterator[Site]:
        """The sites row by row, and from left to right. `names` gains each hole's name, with its index."""
        notes, unnamed = with_columns(self._game, self._table)[1], 0
        for at, rule in enumerate(self._table.rules):
            for cell in cells_in_order(self._table, rule):
                for start, end in self._spans(rule, cell, notes):
                    name = _cell(rule, cell)[start + 1 : end] or str(unnamed := unnamed + 1)
                    yield Site(names.setdefault(name, len(names)), at, cell, start, end)

    def _spans(self, rule: Rule, cell: int, notes: Sequence[str]) -> list[tuple[int, int]]:
        if "?" not in (text := _cell(rule, cell)):
            return []
        if cell >= 0:
            return [span] if rule.others[cell][0] not in notes and (span := hole_in(text)) else []
        words = Words(text, self._vocabulary.is_known).words.values()
        return [(word.start, word.end) for word in words if word.kind == "hole"]

    def _marked(self) -> Table:
        """The table in which hole i is called hi, and every condition is in its row's `when`."""
        return with_columns(self._game, self._with([f"?h{site.hole}" for site in self.sites]))[0]

    def _comparisons(self) -> Iterator[tuple[int, list[Meaning], bool]]:
        """Each hole with the names in the innermost comparison around it, and whether that has no arithmetic."""
        for rule in (rule for rule in self._marked().rules if "?" in rule.when):
            with located(place=f"row {rule.number}"):
                parsed, stack = condition(rule.when, self._vocabulary), list[list[Meaning | None]]()
                for item in parsed.expression.items:
                    operands = [stack.pop() for _ in range(item.operands)]
                    parts = [part for operand in operands for part in operand]
                    if item.text not in RELATIONS:
                        stack.append([*parts, parsed.names.get(item.text) if item.kind == "name" else None])
                        continue
                    names = [part for part in parts if part]
                    holes = list(dict.fromkeys(int(each.name[1:]) for each in names if each.kind == "hole"))
                    if len(holes) > 1:
                        both = " and ".join(f"?{self.holes[hole].name}" for hole in sorted(holes))
                        raise InputError(f"one comparison has the holes {both}", "keep one hole in each comparison")
                    yield from ((hole, names, len(parts) == 2) for hole in holes)
                    stack.append([None])

    def _with_grid(self, hole: Hole, comparisons: Sequence[tuple[int, list[Meaning], bool]]) -> Hole:
        """A hole moves in the finest step of what it is compared with, and inside arithmetic in no more than 1.

        It starts from 0, unless it is directly compared with a variable that has negative values.
        """
        steps, lows, columns = list[Fraction](), [Fraction(0)], StateColumns(self._vocabulary)
        for _, names, is_plain in comparisons:
            own = [1 / Fraction(scale_of(self._game, self._vocabulary.levels[n])) for k, n in names if k == "level"]
            for variable in (each for each in names if each.kind == "variable"):
                (_, low, _), denominator = columns.column(variable)
                own.append(Fraction(1, denominator))
                lows += [Fraction(low, denominator)] * is_plain
            steps += own if is_plain and own else [*own, Fraction(1)]
        step = Fraction(math.gcd(*(s.numerator for s in steps)) or 1, math.lcm(*(s.denominator for s in steps)))
        return hole._replace(least=whole_if_possible(min(lows)), step=whole_if_possible(step))

    def _bound(self) -> Rules:
        ranges = {f"h{at}": Range(0, h.steps, 1 / Fraction(h.step), h.least) for at, h in enumerate(self.holes)}
        try:
            return Binding(self._game, self._marked()).rules(self._game.caps, ranges)
        except InputError as error:
            if "not linear" not in error.cause:
                raise
            fix = "compare it with a level or a variable, or only add it and multiply it by numbers and variables"
            raise InputError(
                "the values of a hole cannot be followed through this arithmetic", fix, error.place
            ) from None

    def _last_change(self, rules: Rules, hole: int) -> int:
        """A number of steps beyond which the hole changes no test."""
        caps, axis = self._game.caps, len(self._game.dimensions) + hole
        if axis not in rules.tested:
            return 0
        at = rules.tested.index(axis)
        changes = [int(rules.low[:, at].max()), *(high + 1 for high in set(rules.high[:, at].tolist()) if high < _FAR)]
        for factors, bound in (test for tests in rules.linear.values() for test in tests if test.factors[axis]):
            sign = 1 if factors[axis] > 0 else -1
            reach = sum(max(0, -sign * factor * (cap or 0)) for factor, cap in zip(factors, caps, strict=False))
            changes.append(-(-(sign * bound + reach + (sign < 0)) // abs(factors[axis])))
        return max(changes)


def cells_in_order(table: Table, rule: Rule) -> list[int]:
    """A row's `when` as -1, and the indices of its further cells, from left to right."""
    earlier = table.titles[: table.titles.index("when")] if "when" in table.titles else ()
    before = [at for at, (title, _) in enumerate(rule.others) if title in earlier]
    return [*before, -1, *(at for at in range(len(rule.others)) if at not in before)]


def _cell(rule: Rule, cell: int) -> str:
    return rule.when if cell < 0 else rule.others[cell][1]
