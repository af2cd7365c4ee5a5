"""`size --controller`: the least cap of a store with which a given controller wins."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from arena.errors import InputError, printable
from arena.game import Game, noted
from arena.prepared import Prepared
from arena.units import spelled_amount, to_user
from certify.core.prepare import under
from certify.judge import with_caps_as_credit
from megcert.explain.account import Account, Fact
from megcert.models.asking import Given, by_dimension, posed
from megcert.questions.check import judged
from megcert.questions.check_result import Check, check_of
from megcert.questions.evidence import stated
from megcert.questions.front import Front, Sized, with_bracket
from megcert.questions.result import Basis, account, account_of, basis_of, rebased
from megcert.questions.session import Session
from megcert.strategies.strategy import Strategy, kind_of
from megcert.synthesis.brackets import Stores
from megcert.synthesis.controller_sizing import ControllerSizing, Fitted

if TYPE_CHECKING:
    from megcert.formats.certificates.answers import Stated


@dataclass(frozen=True, repr=False, kw_only=True)
class ControllerSize(Front):
    """A `Front` whose one credit and strategy are those of the check under `cap_upper`."""

    _store: int
    _fitted: Fitted
    _check: Check | None = None
    _starts_full: bool = False  # whether the store to size has no credit, and starts at each cap that is tried

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"larger_may_fail": self._fitted.reads_store}


def sized_for(session: Session, read: Game, controller: Strategy, given: Given, store: int) -> Front:
    kind, name = kind_of(controller), read.dimensions[store]
    if kind.player == 2 or kind.of_both_players:
        raise InputError("a store is sized for a controller, and this is not one", "give a strategy of player 1")
    caps = {read.dimensions[d]: cap for d, cap in (by_dimension(read, "cap", given.cap) or {}).items()}
    if caps.get(name) is not None or read.asked.caps(len(read.dimensions))[store] is not None:
        read = noted(read, ignored=[f"the cap of {printable(name)} has no effect, since it is what is sought"])
    saved = kind.saved_claims(read)
    empty = session.posed(read, given._replace(cap=caps | {name: 0}), *saved)

    def game_at(size: int) -> Prepared:
        """The question is posed anew, since a sensor error may be a part of the cap."""
        asked = given._replace(cap=caps | {name: to_user(empty, store, size)})
        return posed(read, asked, *saved, keeps_evidence=empty.keeps_evidence)

    outcome = ControllerSizing(kind, store, game_at, lambda game: judged(game, kind)).least_cap(session.budget)
    found, stores = outcome.answer or outcome.partial or Fitted(kind.reads_levels), Stores(empty, [store], empty.caps)
    if found.upper is None or found.ruling is None:
        game = under(empty, cap=stores.caps(None))
        game = with_caps_as_credit(game) if found.starts_full else game
        front = ControllerSize(Basis(game, found.loss), complete=bool(found.never), _store=store, _fitted=found)
    else:
        check = check_of(game_at(found.upper), controller, found.ruling)
        credits = [] if check.credit is None else [check.credit]
        front = ControllerSize(
            basis_of(check), credits=credits, strategies=[controller], _store=store, _fitted=found, _check=check
        )
    has_credit = empty.claim.credit and empty.claim.credit[store] is not None
    front = replace(front, _starts_full=found.starts_full and not has_credit)
    ends = Sized(stores, found.lower, found.upper, name)
    return session.finished(with_bracket(front, ends, found.least, bool(found.never), found.reason or outcome.reason))


@stated.register(ControllerSize)
def _stated(result: ControllerSize) -> "Stated | None":
    """The certificate is that of a check under `cap_upper`. It does not say that this cap is the least."""
    return stated(result._check) if result._check else None


@account_of.register
def _account(result: ControllerSize) -> Account:
    name = printable(result.game.dimensions[result._store])
    headline = f"unknown: {result.reason}"
    if result.least_cap is not None:
        headline = f"least cap {spelled_amount(result.least_cap)} for {name}, with this controller"
    elif result._fitted.never:
        headline = f"this controller loses, whatever the cap for {name}: {result._fitted.never}"
    if result._check is None:
        return account(result, headline, _facts(result))
    told = account_of(rebased(result._check, game=basis_of(result).game))
    warning = f"the controller reads {name}, so a larger cap may fail; `check` the one that you choose"
    return replace(
        told,
        headline=headline,
        facts=[("accepted", told.headline.removeprefix("accepted: ")), *_facts(result), *told.facts],
        caveats=[*[("warning", warning)] * result._fitted.reads_store, *told.caveats],
    )


def _facts(result: ControllerSize) -> Iterator[Fact]:
    if result.cap_lower is not None:
        step = to_user(result.game, result._store, 1)
        steps = "" if step == 1 else f", in steps of {spelled_amount(step)},"
        start = " from a full store" if result._starts_full else ""
        yield "too small", f"every cap up to {spelled_amount(result.cap_lower)}{steps} is proved to lose{start}"
