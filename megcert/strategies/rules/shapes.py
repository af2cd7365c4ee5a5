"""Rows whose conditions differ only in the numbers that they compare with have one shape, which is parsed once."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from arena.errors import located
from megcert.strategies.rules.conditions import Condition, condition
from megcert.strategies.rules.table import Rule
from megcert.strategies.rules.vocabulary import Vocabulary
from megcert.strategies.rules.words import NUMBER

_NUMBER = re.compile(rf"(?=[-+.0-9])(?<![\w.])({NUMBER})(?![\w.])")


class Shape(NamedTuple):
    condition: Condition  # the condition of the first of the rows
    rows: Sequence[int]  # indices into the table
    numbers: Sequence[Sequence[str]]  # for each of `Condition.numbers`, what each row has in its place


def shapes(rules: Sequence[Rule], vocabulary: Vocabulary) -> Iterator[Shape]:
    groups = defaultdict[tuple[str, ...], tuple[list[int], list[str]]](lambda: ([], []))
    for at, rule in enumerate(rules):
        parts = _NUMBER.split(rule.when)
        rows, numbers = groups[tuple(parts[::2])]
        rows.append(at)
        numbers += parts[1::2]
    for rows, numbers in groups.values():
        count = len(numbers) // len(rows)
        yield from _alike(rules, vocabulary, rows, [numbers[at::count] for at in range(count)])


def _alike(rules: Sequence[Rule], vocabulary: Vocabulary, rows: list[int], columns: list[list[str]]) -> Iterable[Shape]:
    """Splits the rows by their digits in names, texts and arithmetic, on which a condition's meaning depends."""
    first = rules[rows[0]]
    with located(place=f"row {first.number}"):
        parsed = condition(first.when, vocabulary)
    spans = {match.span(): column for match, column in zip(_NUMBER.finditer(first.when), columns, strict=True)}
    numbers = [spans.pop(span) for span in parsed.numbers]
    parts = defaultdict[tuple[str, ...], list[int]](list)
    for at, digits in enumerate(zip(*spans.values(), strict=True)):
        parts[digits].append(at)
    if len(parts) <= 1:
        yield Shape(parsed, rows, numbers)
        return
    for part in parts.values():
        yield from _alike(rules, vocabulary, [rows[at] for at in part], [[each[at] for at in part] for each in columns])
