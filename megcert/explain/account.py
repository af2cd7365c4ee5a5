"""What there is to say about a result, as plain data. The text and the report are made from this alone."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from arena.claim import Credit
from arena.game import Game
from arena.prepared import Prepared, plain_of
from megcert.explain.trace import Trace
from megcert.strategies.kind import Kind, Listing

Fact = tuple[str, str]  # a label and its text; an empty label continues the one above


@dataclass(frozen=True)
class ShownPlay:
    title: str  # the play's title in the report
    trace: Trace
    lead: str = ""  # in the text, a line above the play's table


@dataclass(frozen=True)
class Chart:
    name: str  # the id of its section in the report
    title: str
    drawing: Callable[[], str]  # gives SVG


@dataclass(frozen=True, kw_only=True)
class Account:
    prepared: Prepared
    headline: str  # the answer; its first word is the verdict
    facts: Sequence[Fact] = ()
    caveats: Sequence[Fact] = ()  # what a reader must know before relying on the headline
    obligations: Mapping[str, int] = field(default_factory=dict)
    plays: Sequence[ShownPlay] = ()
    listings: Sequence[Listing] = ()  # tables, for the text and the report
    charts: Sequence[Chart] = ()
    strategy: Kind | None = None  # the report marks its edges, and shows one of its plays if there is no other
    credit: Credit | None = None  # the credit with which that play starts, in the game's units
    chart_first: bool = False  # whether the result's one picture is its first chart, and not the game

    @property
    def game(self) -> Game:
        return plain_of(self.prepared)
