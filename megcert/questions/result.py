"""What the results of all questions share. `to_json` gives what the command line prints with `--json`."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import singledispatch
from typing import Any, TypeVar

from arena.claim import Amount, Question, json_amount
from arena.errors import printable
from arena.game import Game
from arena.integers import long_numbers
from arena.prepared import Prepared, plain_of
from arena.units import question_of
from certify.parts import Proved
from megcert.explain.account import Account, Chart, Fact
from megcert.explain.claims import claim_facts, never_drains, reading_facts
from megcert.explain.text import described

AnyResult = TypeVar("AnyResult", bound="Result")


@dataclass(frozen=True)
class Basis:
    """What a result rests on, and what was done with it. A result's public fields are in the user's units."""

    game: Prepared
    proved: Proved = field(default_factory=Proved)
    notes: Mapping[str, str] = field(default_factory=dict)  # further lines for the text, such as the files written
    entries: Mapping[str, Any] = field(default_factory=dict)  # further keys for the JSON
    verbose: bool = False


@dataclass(frozen=True, repr=False)
class Result:
    _basis: Basis
    reason: str = field(default="", kw_only=True)  # why there is no full answer

    @property
    def game(self) -> Game:
        return plain_of(self._basis.game)

    @property
    def claim(self) -> Question:
        """The question that was decided."""
        return question_of(self._basis.game)

    @property
    def obligations(self) -> Mapping[str, int]:
        """The number of facts that Z3 proved, by the name of each obligation."""
        return self._basis.proved.facts

    def to_json(self) -> dict[str, Any]:
        game = self._basis.game
        common = {
            "dimensions": list(game.dimensions),
            "initial": game.names[game.initial],
            "claim": self.claim.to_json(),
            "assumed": list(game.origin.assumed),
            "obligations": dict(self.obligations),
        }
        optional = given(
            ignored=game.origin.ignored or None, reason=self.reason or None, warning=never_drains(game) or None
        )
        return common | optional | dict(self._basis.entries)

    def __str__(self) -> str:
        with long_numbers():
            notes = {label: printable(note) for label, note in self._basis.notes.items()}
            return described(account_of(self), notes, self._basis.verbose)

    def __repr__(self) -> str:
        with long_numbers():
            return f"<{type(self).__name__}: {account_of(self).headline}>"

    def _repr_svg_(self) -> str:
        from megcert.explain.report import account_svg

        with long_numbers():
            return account_svg(account_of(self))


def basis_of(result: Result) -> Basis:
    return result._basis


def rebased(result: AnyResult, **changes: Any) -> AnyResult:
    return replace(result, _basis=replace(result._basis, **changes))


@singledispatch
def account_of(result: Result) -> Account:
    """The result as plain data for the text and the report. Each question registers a function for its own result."""
    raise TypeError(result)


def account(result: Result, headline: str, facts: Iterable[Fact], shows_energy: bool = True, **more: Any) -> Account:
    """An account with the parts that every result has: its claim, and what it rests on.

    `more` are fields of `Account`.
    """
    game = result._basis.game
    caveats = [*more.pop("caveats", ()), *reading_facts(game)]
    if game.rounds and game.rounds.formula:
        caveats.append(("trusted", "Spot's translation of the formula"))
    facts = [*facts, *claim_facts(game, result.claim, shows_energy)]
    if warning := never_drains(game):
        headline, facts = f"{headline}, but nothing ever drains", [("warning", warning), *facts]
    return Account(
        prepared=game, headline=headline, facts=facts, caveats=caveats, obligations=result.obligations, **more
    )


def credit_charts(game: Game, title: str, credits: Iterable[Sequence[Amount] | None]) -> list[Chart]:
    points = [credit for credit in credits if credit]

    def drawing() -> str:
        from megcert.explain.charts import front_chart

        return front_chart(game.dimensions, points)

    return [Chart("front", title, drawing)] if points else []


def always_true(result: Result, misleading: bool, instead: str) -> bool:
    """The truth value of a result other than a check, which is always True since released programs may rely on that.

    Where True would mislead, as for a loss, it warns and names what to test instead.
    """
    if misleading:
        warnings.warn(f"{result!r} counts as true, like every {type(result).__name__}; test {instead}", stacklevel=3)
    return True


def given(**entries: Any) -> dict[str, Any]:
    """The entries that have a value, for JSON."""
    present = {key: value for key, value in entries.items() if value is not None}
    return {key: list(value) if isinstance(value, tuple) else value for key, value in present.items()}


def json_amounts(amounts: Iterable[Amount | None] | None) -> list[Any] | None:
    return None if amounts is None else list(map(json_amount, amounts))
