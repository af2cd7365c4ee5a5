"""The result of `credits` and of `size`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from arena.claim import Amount, Credit, json_amount
from arena.errors import counted, printable
from arena.game import proper_names
from arena.integers import Vector
from arena.prepared import Prepared
from arena.units import game_vector, scale_of, spelled_amount, user_levels, user_vector
from certify.core.prepare import under
from megcert.explain.account import Account, Fact
from megcert.explain.claims import labelled
from megcert.explain.table import amount_text, amounts
from megcert.questions.evidence import covering_of, stated
from megcert.questions.luck import LUCK
from megcert.questions.result import (
    Basis,
    Result,
    account,
    account_of,
    always_true,
    basis_of,
    credit_charts,
    given,
    json_amounts,
)
from megcert.questions.session import Session, written_to
from megcert.strategies.kind import Listing
from megcert.strategies.machines import machine_kind
from megcert.strategies.strategy import Strategy, found_for, kind_of
from megcert.synthesis.brackets import Stores
from megcert.synthesis.fronts import FrontSoFar

if TYPE_CHECKING:
    from megcert.formats.certificates.answers import Stated

_LISTED = 12


@dataclass(frozen=True)
class Sized:
    """A search for the least cap: the stores that are sized, the largest size that loses and the least that wins."""

    stores: Stores
    lower: int | None
    upper: int | None
    dimension: str | None


@dataclass(frozen=True, repr=False, kw_only=True)
class Front(Result):
    """The answer of `credits` and of `size`, which sets `least_cap`.

    Each of `credits` is proved to win, and `complete` says that no minimal credit is missing. Otherwise `doubt` has the
    largest credits that are proved neither to win nor to lose.
    """

    credits: Sequence[tuple[Amount, ...]] = ()
    certified: bool = False
    complete: bool = False
    doubt: Sequence[tuple[Amount | None, ...]] = ()
    strategies: Sequence[Strategy] = ()
    fronts: Mapping[str, Sequence[tuple[Amount, ...]]] | None = None  # with `all_states`, by the name of each state
    least_cap: Amount | None = None
    cap_lower: Amount | None = None  # the largest cap that is proved to lose
    cap_upper: Amount | None = None  # the least cap that is proved to win
    _sized: Sized | None = None
    _answered: bool = False
    _luck: bool = False  # if nothing wins, whether something is proved to win under fair chance

    def __bool__(self) -> bool:
        return always_true(self, not self.credits, ".credits")

    def to_json(self) -> dict[str, Any]:
        def listed(credits: Sequence[Sequence[Amount | None]]) -> list[Any]:
            return list(map(json_amounts, credits))

        entries: dict[str, Any] = {
            "credits": listed(self.credits),
            "certified": self.certified,
            "complete": self.complete,
            "doubt": listed(self.doubt),
        }
        if self.fronts is not None:
            entries["fronts"] = {name: listed(front) for name, front in self.fronts.items()}
        if self._sized:
            caps = {"least_cap": self.least_cap, "cap_lower": self.cap_lower, "cap_upper": self.cap_upper}
            entries |= {key: None if cap is None else json_amount(cap) for key, cap in caps.items()}
            entries["dimension"] = self._sized.dimension
        return entries | given(rests_on_luck=self._luck or None) | super().to_json()


def front_of(game: Prepared, found: FrontSoFar, initial: int, all_states: bool = False) -> Front:
    """The result for what the search has found.

    `initial` is the state of the solver's game that stands for all starts.
    """
    credits, names = found.fronts.get(initial, ()), proper_names(game) if all_states else ()
    is_whole = all(scale_of(game, d) == 1 for d in range(len(game.dimensions)))

    def in_user_units(front: Sequence[Vector]) -> list[tuple[Amount, ...]]:
        return list(front) if is_whole else [user_levels(game, credit) for credit in front]

    every = {names[state]: in_user_units(front) for state, front in found.fronts.items() if state < len(names)}
    return Front(
        Basis(game, found.proved),
        credits=in_user_units(credits),
        certified=found.certified and (found.complete or any(found.fronts.values())),  # an empty front proves nothing
        complete=found.complete,
        doubt=[user_vector(game, credit) for state, credit in found.doubt if state == initial],
        strategies=[
            found_for(machine_kind(game, machine), under(game, credit=credit))
            for credit, machine in zip(credits, found.machines, strict=False)
        ],
        fronts=every if all_states else None,
    )


def concluded(front: Front, answered: bool, reason: str, rests_on_luck: bool) -> Front:
    """`answered` says that the question is settled, and `reason` what stopped the search otherwise."""
    return replace(front, reason=reason, _answered=answered, _luck=rests_on_luck)


def with_bracket(
    front: Front, ends: Sized, least: int | None, never: bool, reason: str, rests_on_luck: bool = False
) -> Front:
    """The answer about a least cap. It is settled if the size `least` is known, or if `never` says that all lose."""
    least_cap, lower, upper = (
        None if size is None else ends.stores.amount(size) for size in (least, ends.lower, ends.upper)
    )
    answered = never or least is not None
    front = replace(front, certified=answered, least_cap=least_cap, cap_lower=lower, cap_upper=upper, _sized=ends)
    return concluded(front, answered, reason, rests_on_luck)


def saved_front(session: Session, front: Front, folder: Path | None) -> Front:
    """Writes a controller for each credit, if there is a folder for them."""
    if folder is None:
        return session.finished(front)
    game = basis_of(front).game
    controllers = [
        ("_".join(map(spelled_amount, credit)), strategy, _from(game, game_vector(game, credit)))
        for credit, strategy in zip(front.credits, front.strategies, strict=False)
    ]
    return session.finished(front, *written_to(folder, session.save_each(folder, "credit", controllers)))


def _from(game: Prepared, credit: Credit) -> Prepared:
    """The game that one controller of the front must win.

    Where overflow loses, it keeps the claim's range of credits.
    """
    highest = game.claim.credit_up_to if game.claim.overflows else None
    return under(
        game,
        credit=credit,
        credit_up_to=highest
        and tuple(low if high is None else high for low, high in zip(credit, highest, strict=True)),
    )


def is_answered(result: Front) -> bool:
    return result._answered


@stated.register(Front)
def _stated(result: Front) -> "Stated | None":
    from megcert.formats.certificates import answers

    if result._sized:
        return _stated_bracket(result, result._sized)
    if not result.certified:
        return None
    covering = covering_of(result)

    def in_game_units(front: Sequence[Sequence[Amount]]) -> list[Vector]:
        return [cast(Vector, game_vector(covering.game, credit)) for credit in front]

    if result.fronts is not None:
        return answers.every_front(covering, list(map(in_game_units, result.fronts.values())), result.complete)
    return answers.front(covering, in_game_units(result.credits), result.complete)


def _stated_bracket(result: Front, sized: Sized) -> "Stated | None":
    from megcert.formats.certificates import answers

    if sized.lower is None and sized.upper is None and not result.certified:
        return None
    stores, covering = sized.stores, covering_of(result)
    ends = [[stores.caps(size)[d] for d in stores.axes] for size in (sized.lower, sized.upper)]
    if all(len(set(end)) <= 1 for end in ends):
        lower, upper = (end[0] if end else size for end, size in zip(ends, (sized.lower, sized.upper), strict=True))
        return answers.least_cap(covering, stores.axes, lower, upper)
    losing = [] if sized.lower is None else ends[:1]  # in the game's units, the stores' caps differ
    winning = [] if sized.upper is None else ends[1:]
    return answers.bounded(covering, "least-cap", answers.Points(stores.axes, True, winning, losing), least=None)


@account_of.register
def _account(result: Front) -> Account:
    title = "The minimal credits" if result.complete else "The credits found"
    return account(
        result,
        _headline(result),
        _facts(result),
        caveats=list(_status(result)),
        strategy=kind_of(result.strategies[0]) if result.strategies else None,
        credit=game_vector(result.game, result.credits[0]) if result.credits else None,
        listings=[_every_state(result, result.fronts)] if result.fronts else [],
        charts=credit_charts(result.game, title, result.credits),
        chart_first=True,
    )


def _headline(result: Front) -> str:
    if not result._answered:
        return f"unknown: {result.reason}"
    if not result.certified:
        return f"not certified: the solver finds {counted(len(result.credits), 'minimal credit')}"
    if result.fronts is not None:
        winning = sum(map(bool, result.fronts.values()))
        return f"some credit wins at {winning:,} of {counted(len(result.fronts), 'state')}"
    found = counted(len(result.credits), "minimal credit" if result.complete else "winning credit")
    store = f" for {printable(result._sized.dimension)}" if result._sized and result._sized.dimension else ""
    if result.least_cap is not None and result.claim.overflows:
        return f"least cap {spelled_amount(result.least_cap)}{store}"
    if result.least_cap is not None:
        return f"least cap {spelled_amount(result.least_cap)}{store}, with {found}"
    if result.credits:
        return found
    if store:
        return f"{'this credit loses' if result.claim.credit else 'no credit wins'}, whatever the cap{store}"
    if result.claim.credit:
        return "this credit loses, whatever the cap"
    return "no credit wins under this cap" if result.claim.cap else "no credit wins"


def _facts(result: Front) -> Iterator[Fact]:
    why = " with this credit" if result.claim.credit else ", whatever the credit"
    if result._luck:
        yield LUCK
    if result.cap_lower is not None:
        yield "too small", f"cap {spelled_amount(result.cap_lower)} is proved to lose{why}"
    if result.cap_upper is not None and result.least_cap is None:
        yield "enough", f"cap {spelled_amount(result.cap_upper)} is proved to win"
    if result.fronts is None:
        yield from labelled(
            "credit" if result.claim.overflows else "credits",
            [amounts(result.game, credit) or "none needed" for credit in result.credits],
        )
    if not result._answered:
        yield from labelled("in doubt", [f"up to {amounts(result.game, doubt)}" for doubt in result.doubt[:_LISTED]])


def _every_state(result: Front, fronts: Mapping[str, Sequence[Sequence[Amount]]]) -> Listing:
    """The table of every state's credits, with a row for each credit."""
    game, rows = result.game, []
    for name, front in fronts.items():
        cells = [list(map(amount_text, credit)) or ["wins"] for credit in front]
        for at, row in enumerate(cells or [["-"] * max(1, len(game.dimensions))]):
            rows.append(["" if at else name, *row])
    note = "- is a state at which no credit " + ("wins" if result.complete else "was found to win")
    header = ["state", *(game.dimensions or ["verdict"])]
    return Listing("The credits of every state", header, rows, "" if all(fronts.values()) else note)


def _status(result: Front) -> Iterator[Fact]:
    if result.claim.overflows:
        return
    if result.credits or any((result.fronts or {}).values()):
        listed = "each is proved to win" if result.certified or result._sized else "not certified"
        if result.complete:
            yield "status", f"{listed}; every other credit is above one of these or proved to lose"
        else:
            yield "status", f"{listed}; that no other credit wins is not proved"
    elif result._answered and not result.claim.credit:
        yield "status", "every credit is proved to lose" if result.complete else "that no credit wins is not proved"
