"""A table of rules as it is written, before it meets a game."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from arena.claim import Question
from arena.units import spelled_amount

# From each key of a claim, as a table's comments write it, to the field of `Question`.
CLAIM_KEYS = {"credit": "credit", "cap": "cap", "mean-payoff": "threshold", "sensor-error": "sensor_error"}


class Rule(NamedTuple):
    number: int  # its row in a spreadsheet
    state: str | None  # None is every state
    when: str  # parsed only once the game is known, since the game's names decide where a word ends
    action: str
    memory: str | None = None  # None is every value
    then: str | None = None  # the next memory; None keeps it
    others: tuple[tuple[str, str], ...] = ()  # the title and the cell of each further column; see `columns.py`

    def cells_by_title(self) -> dict[str, list[str]]:
        """Of the further columns. Two may share a title, as those for the two ends of a range do."""
        return {title: [cell for own, cell in self.others if own == title] for title, _ in self.others}


@dataclass(frozen=True)
class Table:
    rules: Sequence[Rule]
    stated: Mapping[str, Sequence[str]] = field(default_factory=dict)  # the claim, in parts such as 10 or diesel=10
    initial_memory: str | None = None
    remarks: tuple[str, ...] = ()  # remarks on comments that mention a claim, but are not read as one
    titles: Sequence[str] = field(default=(), compare=False)  # the header, if the table was read from CSV

    @property
    def memories(self) -> list[str]:
        """The names of the memories, the initial one first. Unless the table states that, it is the first in a row."""
        named = [self.initial_memory, *(rule.memory for rule in self.rules), *(rule.then for rule in self.rules)]
        return [memory for memory in dict.fromkeys(named) if memory is not None]

    def holding(self, rules: Sequence[Rule]) -> "Table":
        """The table with other rows, numbered as they will be written: below the title, the claim and the header."""
        first = 3 + len(self.stated) + int(self.initial_memory is not None)
        return replace(self, rules=[rule._replace(number=number) for number, rule in enumerate(rules, first)])


def stating(question: Question) -> dict[str, list[str]]:
    """The question as the comments of a table state it, for `Table.stated`."""
    stated = {
        key: ["any" if amount is None else spelled_amount(amount) for amount in amounts]
        for key, field_name in CLAIM_KEYS.items()
        if (amounts := getattr(question, field_name))
    }
    for d, high in enumerate(question.credit_up_to or ()):
        if high is not None and (written := spelled_amount(high)) != stated["credit"][d]:
            stated["credit"][d] += f"..{written}"
    return stated
